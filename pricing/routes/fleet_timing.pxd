from libcpp.pair cimport pair
from libcpp.vector cimport vector

from pricing.model.instance cimport NO_LEG, Instance, Problem, Terms
from pricing.routes.route cimport Route
from pricing.routes.timing cimport Breaks, Shift


cdef class FleetTiming:
    cdef Instance instance
    cdef const Problem* problem
    cdef const Route* routes
    cdef const int* slot_of            # By trip; negative when it is not served.
    cdef vector[vector[int]] earlier   # By trip: the legs that must end before it starts.
    cdef vector[vector[int]] later
    cdef vector[int] state             # Each stop's time by node, then each slot's breaks.
    cdef vector[pair[int, int]] trail  # (index in state, former value), for undoing.
    cdef vector[int] pending           # Slots that wait to be timed again.
    cdef vector[int] nodes, own_nodes, times, release, scratch
    cdef Shift shift                   # Of the route timed last.

    cdef void attach(self, const Route* routes, int slots, const int* slot_of) noexcept
    cdef bint retime(self, int slot, const int* nodes, int length) noexcept nogil
    cdef bint retime_as_it_is(self, int slot) noexcept nogil
    cdef bint time_one(self, int slot, const int* nodes, int length) noexcept nogil
    cdef void keep_times(self, const int* nodes, int length) noexcept nogil
    cdef int shift_length(self, int slot) noexcept nogil
    cdef Breaks* breaks_of(self, int slot) noexcept nogil
    cdef void record(self, int* cell, int value) noexcept nogil
    cdef void undo(self, size_t mark) noexcept nogil


cdef inline int linked_slot(const Problem* problem, const int* slot_of, int trip, int slot) noexcept nogil:
    """The slot of a leg that is linked to this trip, if it is on another route; or else `slot`."""
    cdef Terms terms = problem.terms[trip]
    if terms.leg_before != NO_LEG and 0 <= slot_of[terms.leg_before] != slot:
        return slot_of[terms.leg_before]
    if terms.leg_after != NO_LEG and 0 <= slot_of[terms.leg_after] != slot:
        return slot_of[terms.leg_after]
    return slot
