# The times between all places: a matrix, or on a large day a rule that works each out when it is asked for.

cdef extern from *:
    bint likely(bint) nogil  # Cython's own hint to the compiler.

cdef enum:
    LONGEST = 268435455  # Just below FOREVER, whose own module builds on this one.


cdef struct Times:
    const int* cells  # places x places, or NULL.
    int (*compute)(const void* rule, int origin, int destination) noexcept nogil
    const void* rule


cdef class Table:
    cdef Times times
    cdef int places
    cdef object held  # Owns what `times` points into.


cdef inline int time_in(const Times* times, Py_ssize_t places, int origin, int destination) noexcept nogil:
    if likely(times.cells != NULL):
        return times.cells[origin * places + destination]
    return times.compute(times.rule, origin, destination)
