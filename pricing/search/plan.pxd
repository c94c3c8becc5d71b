from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from pricing.model.instance cimport Instance, Problem, Vehicle
from pricing.routes.fleet_timing cimport FleetTiming
from pricing.routes.route cimport Insertion, Route
from pricing.search.shifts cimport Shifts

cdef enum:
    UNSERVED = -1
    TAXI = -2


cdef struct Totals:
    int64_t weight   # Of the riders who are served whole.
    double cost      # Of the routes and taxis, and the price of trips that left their home slot.
    int partial      # Trips served whose riders are not served whole.
    int taxis
    int moves        # Trips served away from their home slot.
    int in_vans      # Trips.
    double late      # The expected number of late stops.
    double penalty   # Of the trips served. Only its changes mean anything.


cdef class Plan:
    cdef Instance instance
    cdef const Problem* problem
    cdef bint timed_always             # Some rule spans a route, so each change to one takes the exact test.
    cdef bint timed_at_last            # Or else: the quick tests miss little, and `is_valid` catches that.
    cdef FleetTiming timing
    cdef Shifts shifts
    cdef double late_price             # Of one expected late stop, in the unit of the costs.
    cdef vector[Route] routes          # One slot for each vehicle.
    cdef vector[int] slot_of           # By trip, or UNSERVED, or TAXI.
    cdef vector[int] home              # By trip: the slot that it should stay on, or UNSERVED.
    cdef bint has_homes
    cdef vector[char] stays            # By trip: it may be served by its home slot only.
    cdef int64_t move_cost
    cdef int max_moves
    cdef vector[Vehicle] fixed         # By slot: its vehicle, where its shift's start is fixed.
    cdef vector[char] pinned           # By trip: its pickup is locked.
    cdef vector[vector[int]] legs      # By rider.
    cdef vector[int64_t] rider_weight  # Negative for a rider who can never be served.
    cdef vector[int] missing           # By rider: legs not served.
    cdef vector[int] waiting           # Riders with a leg missing, who might be served.
    cdef vector[int] waiting_at        # By rider: the index in `waiting`.
    cdef vector[double] penalty        # By trip: weight that the search adds for a while.
    cdef Totals totals
    cdef unsigned int revisions
    cdef vector[char] is_empty         # By slot, as of its last refresh.
    cdef int empty_slots
    cdef int64_t steps                 # A count of work done, for repeatable budgets.

    # The change since the last commit.
    cdef vector[int] touched           # Slots.
    cdef vector[char] is_touched
    cdef vector[Route] saved           # By slot: the route before it was touched.
    cdef vector[int] moved             # Pairs of trip and former slot.

    cdef void touch(self, int slot) noexcept nogil
    cdef void assign(self, int trip, int slot) noexcept nogil
    cdef void account(self, int trip, int slot) noexcept nogil
    cdef void insert(self, int trip, const Insertion* insertion) noexcept nogil
    cdef void remove(self, int trip) noexcept nogil
    cdef bint drop_rider(self, int rider) noexcept nogil
    cdef void remove_forbidden_moves(self, int slot, vector[int]* removed) noexcept nogil
    cdef void clear_route(self, int slot) noexcept nogil
    cdef void fill_route(self, int slot, const int* nodes, int length) noexcept nogil
    cdef bint refresh(self, int slot) noexcept nogil
    cdef bint holds(self, int slot) noexcept nogil
    cdef void count(self, int slot, int sign) noexcept nogil
    cdef bint is_on_time(self, int slot) noexcept nogil
    cdef void note_emptiness(self, int slot) noexcept nogil
    cdef void refresh_summaries(self, int slot) noexcept nogil
    cdef bint is_valid(self) noexcept nogil
    cdef double late_excess(self) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef void roll_back(self) noexcept nogil


cdef inline bint is_move(Plan plan, int trip, int slot) noexcept nogil:
    return plan.home[trip] != UNSERVED and slot != UNSERVED and slot != plan.home[trip]


cdef inline bint may_assign(Plan plan, int trip, int slot) noexcept nogil:
    """Whether the locks and the limit on moves let this slot take a trip that is now unserved."""
    return not is_move(plan, trip, slot) or (not plan.stays[trip] and plan.totals.moves < plan.max_moves)


cdef inline bint taxi_can_take(Plan plan, int trip) noexcept nogil:
    cdef const Problem* problem = plan.problem
    return plan.totals.taxis < problem.taxis and problem.fare[trip] < INFINITY and may_assign(plan, trip, TAXI)
