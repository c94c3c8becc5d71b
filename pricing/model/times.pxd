# The times between all places: a matrix, or on a large day a rule that works each out when it is asked for.

cdef struct Times:
    const int* cells  # places x places, or NULL.
    int (*compute)(const void* rule, int origin, int destination) noexcept nogil
    const void* rule


cdef class Table:
    cdef Times times
    cdef int places
    cdef object held  # Owns what `times` points into.
