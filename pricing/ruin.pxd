from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from pricing.instance cimport Problem
from pricing.plan cimport Plan


cdef struct RuinSettings:
    int most_routes      # Routes that lose a string around one trip.
    int longest_string   # In stops.
    double waiting_share  # How often the ruin centres on a rider who is not served.
    double swap_share     # How often two routes swap their tails first.
    double ends_share     # How often a route loses its first or last stops, so that its shift can move.
    double legs_share


cdef class Ruin:
    cdef Plan plan
    cdef const Problem* problem
    cdef RuinSettings settings
    cdef uint64_t chance
    cdef vector[int] neighbours  # trips x width.
    cdef int width
    cdef vector[int] removed     # The trips taken out.
    cdef vector[int] centres     # The trips that the ruin centred on.
    cdef int invited             # The waiting rider that room was made for, or a negative number.
    cdef vector[int] struck, doomed, first, second

    cdef void apply(self) noexcept nogil
    cdef void around(self, int trip, int routes) noexcept nogil
    cdef void remove_string(self, int slot, int position) noexcept nogil
    cdef void remove_stops(self, int slot, int first, int last) noexcept nogil
    cdef void remove(self, int trip) noexcept nogil
    cdef void open_end(self, int slot) noexcept nogil
    cdef void swap_tails(self, int trip) noexcept nogil
    cdef int cut_at(self, int slot, int time) noexcept nogil
    cdef void trim(self, int slot) noexcept nogil
    cdef int position_of(self, int slot, int node) noexcept nogil
