from libc.stdint cimport uint64_t
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from pricing.labeling.state_space cimport StateSpace
from pricing.routes.timing cimport Breaks


cdef struct Column:
    double share
    double profit  # At the last prices.
    double bonus   # What its arcs add to its prizes, less its cost.
    double cost
    uint64_t hash
    int first      # Its trips are trips[first:last]; its stops, and the arcs into them, are at twice those positions.
    int last
    int vehicle    # Past the last type for a trip in a taxi.
    Breaks breaks


cdef class Pool:
    cdef StateSpace space
    cdef vector[Column] columns
    cdef vector[int] trips, stops, arcs, times, scratch
    cdef unordered_set[uint64_t] hashes

    cdef bint append(self, Column column, vector[int]& route) except -1 nogil
    cdef double cost_of(self, const Column* column, vector[int]& route) noexcept nogil
    cdef int stops_left(self, Column column, const vector[int]& is_open, vector[int]& route) except -1 nogil
