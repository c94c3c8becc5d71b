from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from pricing.model.instance cimport Problem
from pricing.routes.route cimport Route
from pricing.search.plan cimport Plan


# Between a visit and the next one.
cdef struct Gap:
    int position   # Of the visit before it.
    int ready      # When the vehicle is free to leave that visit.
    int arrive_by  # With a new rider aboard, the next visit must be reached by then.
    int place
    int next_place


# The gaps of one revision of a route that have the slack for some trip's pickup, in the route's order.
cdef struct OpenGaps:
    unsigned int revision
    uint64_t hours  # The parts of the day in which such a pickup could start.
    vector[Gap] gaps


cdef class GapIndex:
    cdef Plan plan
    cdef const Problem* problem
    cdef int least_boarding, least_alighting
    cdef int first_time, part_bits  # The day is cut into 64 parts, each of 2 ** part_bits seconds.
    cdef vector[OpenGaps] entries   # Two for each slot, so that undoing a move finds the former one still there.

    cdef void rebuild(self, int slot, OpenGaps* entry) noexcept nogil


cdef inline uint64_t hours_between(GapIndex index, int first, int last) noexcept nogil:
    """One bit for each part of the day that these times touch."""
    first = min(63, max(0, first - index.first_time) >> index.part_bits)
    last = min(63, max(0, last - index.first_time) >> index.part_bits)
    return (~<uint64_t>0 << first) & (~<uint64_t>0 >> (63 - last))


cdef inline const OpenGaps* open_gaps(GapIndex index, const Route* route, int slot, bint touched) noexcept nogil:
    cdef OpenGaps* entry = &index.entries[2 * slot + touched]
    if entry.revision != route.revision:
        index.rebuild(slot, entry)
    return entry
