from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from pricing.model.instance cimport Problem
from pricing.routes.route cimport Route, Visit
from pricing.search.plan cimport Plan


cdef struct RuinSettings:
    int most_routes       # Routes that lose a string around one trip.
    int longest_string    # In stops.
    double waiting_share  # How often the ruin centres on a rider who is not served.
    double swap_share     # How often two routes swap a stretch.
    double ends_share     # How often a route loses its first or last stops, so that its shift can move.


# A place in each of two routes, as the number of stops before it.
cdef struct Cut:
    int first
    int second


cdef class Ruin:
    cdef Plan plan
    cdef const Problem* problem
    cdef RuinSettings settings
    cdef uint64_t random
    cdef vector[int] neighbours  # trips x width.
    cdef int width
    cdef vector[int] removed     # The trips taken out.
    cdef vector[int] centres     # The trips that the ruin centred on.
    cdef int target_rider        # The unserved rider that the ruin centred on, or UNSERVED.
    cdef bint explores           # This move is to stray far from the cheapest places.
    cdef vector[int] seen, nodes, first, second

    cdef bint apply(self) noexcept nogil
    cdef bint finish(self) noexcept nogil
    cdef bint scatter(self, int trip, int routes) noexcept nogil
    cdef void free_a_taxi(self) noexcept nogil
    cdef void around(self, int trip, int routes) noexcept nogil
    cdef void remove_string(self, int slot, int position) noexcept nogil
    cdef void remove_stops(self, int slot, int first, int last) noexcept nogil
    cdef void remove(self, int trip) noexcept nogil
    cdef void open_end(self, int slot) noexcept nogil
    cdef void swap_stretches(self, int trip) noexcept nogil
    cdef int nearby_slot(self, int trip) noexcept nogil
    cdef Cut meeting(self, const Route* first, const Route* second, Cut near) noexcept nogil
    cdef double crossing(self, const Visit* tail, const Visit* head, double cutoff) noexcept nogil
    cdef int cut_at(self, int slot, int time) noexcept nogil
    cdef void trim(self, int slot) noexcept nogil
    cdef int position_of(self, int slot, int node) noexcept nogil
