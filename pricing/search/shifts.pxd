from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from pricing.model.instance cimport Problem, Vehicle
from pricing.routes.fleet_timing cimport FleetTiming
from pricing.routes.route cimport Insertion, Route
from pricing.routes.segments cimport Prefix
from pricing.routes.timing cimport Shift
from pricing.search.lateness cimport Forecast, Lateness
from pricing.search.occupancy cimport Interval, Occupancy

cdef enum:
    NO_START = -1


# How exactly wages are worked out.
cpdef enum Wages:
    ESTIMATED  # By the summaries, where the rates only guide the search.
    EXACT      # For each route's shortest shift.
    JOINT      # With starts planned where legs link routes. It can refuse an insertion that would move a linked shift.


# What the search has decided about one route's shift.
cdef struct Duty:
    Interval hours         # Ends before it starts while the route has no stops, or breaks a rule.
    int lead               # The shift should start so long before the latest start that does not delay its end.
    int wanted             # The start that the route came with, until a move touches it; or NO_START.
    double extra_wages     # Beyond those of the shortest shift that the route's summaries allow.
    double late            # The expected number of late stops.
    int too_risky          # The first visit that is too likely to be late, or 0.
    bint confirmed         # The exact test has passed since the route last changed.
    Vehicle pinned         # The route's vehicle, held to `hours` once they are confirmed.
    vector[Forecast] forecasts  # By visit.


cdef class Shifts:
    cdef const Problem* problem
    cdef Route* routes
    cdef FleetTiming timing
    cdef Lateness lateness       # None without random delays.
    cdef Occupancy occupancy     # None without a limit on the vehicles out at once.
    cdef bint paid               # The length of some shift has a true cost.
    cdef bint plans_starts       # Each shift's start is part of the plan.
    cdef bint varies_starts      # No rule of thumb gives the best start, so moves try others.
    cdef bint needs_confirming   # The summaries do not give a shift's hours or its wages exactly.
    cdef bint in_use             # It plans or confirms. If not, nothing here is kept up.
    cdef vector[const Vehicle*] vehicles  # By slot, not pinned.
    cdef vector[Duty] duties, saved
    cdef Interval room           # For `probe`: the interval in which a vehicle is to be had.
    cdef Shift shift             # The last that `probe` found.
    cdef int64_t* steps          # The plan's count of work.

    cdef void attach(self, Route* routes, int slots, int64_t* steps) noexcept
    cdef void save(self, int slot) noexcept nogil
    cdef void restore(self, int slot) noexcept nogil
    cdef void release(self, int slot) noexcept nogil
    cdef void vary_start(self, int slot, uint64_t* random) noexcept nogil
    cdef bint estimate(self, int slot) noexcept nogil
    cdef bint confirm(self, int slot) noexcept nogil
    cdef double late_stops_added(self, int trip, Insertion place, Prefix whole, double most) noexcept nogil
    cdef bint choose_hours(self, int slot, Prefix whole, int first_stop, Interval* hours) noexcept nogil
    cdef void adopt(self, int slot, Interval hours, const Shift* shift) noexcept nogil
    cdef bint find_nearest(self, int slot, int start) noexcept nogil
    cdef bint find_shortest(self, int slot) noexcept nogil
    cdef bint probe(self, int slot, int first_start, int max_duration) noexcept nogil
