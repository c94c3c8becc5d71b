from libc.stdint cimport uint64_t
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from pricing.labeling.state_space cimport StateSpace


cdef struct Column:
    double share
    double profit  # At the last prices.
    double bonus   # What its arcs add to its prizes.
    uint64_t hash
    int first      # Its trips are trips[first:last]; its stops, and the arcs into them, are at twice those positions.
    int last
    int vehicle
    int break_at


cdef class Pool:
    cdef StateSpace space
    cdef vector[Column] columns
    cdef vector[int] trips, stops, arcs
    cdef unordered_set[uint64_t] hashes

    cdef bint append(self, Column column, vector[int]& route) except -1 nogil
    cdef int stops_left(self, Column column, const vector[int]& is_open, vector[int]& route) except -1 nogil
