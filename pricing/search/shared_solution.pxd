from libc.stdint cimport int64_t
from libcpp.atomic cimport atomic
from libcpp.vector cimport vector

from pricing.routes.timing cimport Breaks
from pricing.search.plan cimport Plan, Totals


cdef struct SharedRoute:
    vector[int] nodes
    Breaks breaks
    int start        # Of the shift, where that is part of the plan; or else NO_START.


cdef class SharedSolution:
    cdef atomic[int] busy         # A spin lock: it is held for a microsecond at a time.
    cdef atomic[int64_t] version
    cdef vector[SharedRoute] current   # By slot.
    cdef vector[int64_t] route_version  # By slot: the version in which its route in `current` last changed.
    cdef vector[SharedRoute] best
    cdef vector[int64_t] best_version   # By slot: the route_version that `best` is a copy of, or -1.
    cdef Totals best_totals
    cdef vector[int] slot_of      # By trip, in `current`.
    cdef vector[int64_t] moved_at  # By trip: the version in which its slot last changed.
    cdef vector[int] best_slot_of  # Kept only where there are taxis.
    cdef int taxis
    cdef double late_price        # Of one expected late stop, in typical trips. Read and write it under the lock.
    cdef vector[int] nodes

    cdef void lock(self) noexcept nogil
    cdef void catch_up(self, Plan plan, int64_t* seen) noexcept nogil
    cdef void fetch(self, Plan plan, int64_t* seen) noexcept nogil
    cdef void fetch_taxis(self, Plan plan, int64_t seen) noexcept nogil
    cdef bint post(self, Plan plan, int64_t* seen) noexcept nogil
    cdef bint clashes(self, Plan plan, int64_t seen) noexcept nogil
    cdef void write(self, Plan plan, int slot, int64_t version) noexcept nogil
    cdef void keep_if_best(self, Plan plan) noexcept nogil
