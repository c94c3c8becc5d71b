from libc.stdint cimport uint64_t
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from pricing.labeling.state_space cimport StateSpace
from pricing.routes.timing cimport Breaks


cdef enum RowKind:
    SHIFTS, ARC, CUT


# A side row: `sign` times the shares of the vans' columns that it counts is at most `limit`.
cdef struct Row:
    RowKind kind
    int[3] terms  # SHIFTS: vehicle type or -1, starts by, ends after. ARC: its index. CUT: its trips.
    int sign
    double limit


cdef struct Column:
    double share
    double profit  # Minus its reduced cost, at the last dual values.
    double bonus   # What its arcs add to its prizes, less its cost.
    double cost
    uint64_t hash
    int first      # Its trips are trips[first:last]; its stops, and the arcs into them, are at twice those positions.
    int last
    int vehicle    # Past the last type for a trip in a taxi.
    int start      # Of its shift; -1 unless the pool is timed.
    int end
    int first_row  # The side rows that count it are counted_in[first_row:last_row].
    int last_row
    Breaks breaks


cdef class Pool:
    cdef StateSpace space
    cdef vector[Column] columns
    cdef vector[Row] rows
    cdef bint timed  # Whether a route at two starts is two columns.
    cdef vector[int] trips, stops, arcs, counted_in, times, scratch
    cdef vector[char] serves  # By trip, for the column that is being added.
    cdef unordered_set[uint64_t] hashes

    cdef bint append(self, Column column, vector[int]& route) except -1 nogil
    cdef int time_column(self, Column* column, vector[int]& route) except -1 nogil
    cdef bint counts(self, const Row& row, const Column& column) noexcept nogil
    cdef int stops_left(self, Column column, const vector[int]& is_open, vector[int]& route) except -1 nogil
