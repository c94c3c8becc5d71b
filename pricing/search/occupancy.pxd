from libcpp.pair cimport pair
from libcpp.vector cimport vector


# From `start` up to `end`, which is not included.
cdef struct Interval:
    int start
    int end


cdef class Occupancy:
    cdef int most
    cdef vector[pair[int, int]] changes  # (time, +1 or -1), in order.

    cdef void add(self, Interval shift) noexcept nogil
    cdef void remove(self, Interval shift) noexcept nogil
    cdef Interval free_from(self, int time, Interval own) noexcept nogil
