from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from pricing.model.instance cimport Load, Problem, Stop
from pricing.model.travel cimport Drives
from pricing.routes.route cimport Insertion, Route
from pricing.routes.segments cimport Prefix
from pricing.search.plan cimport Plan


# The trip being placed.
cdef struct Request:
    int trip
    Stop pickup
    Stop dropoff
    Load party
    int direct
    int max_ride
    double blink
    Drives at_pickup
    Drives at_dropoff


# What an earlier scan learnt: this revision of a route has no place for the trip below this cost.
cdef struct Memo:
    unsigned int revision
    float floor


cdef class Inserter:
    cdef Plan plan
    cdef const Problem* problem
    cdef bint symmetric
    cdef double blink       # The chance of overlooking a place, so that rebuilding does not always end alike.
    cdef uint64_t random
    cdef Request request
    cdef Insertion best     # `slot` is UNSERVED while none is found.
    cdef Route trial
    cdef vector[int] nodes, times
    cdef vector[Memo] memos  # trips x MEMOS, by slot modulo MEMOS.
    cdef bint overlooked     # This scan passed over a place that a later one might take.

    cdef void begin(self, int trip) noexcept nogil
    cdef void scan(self, int slot) noexcept nogil
    cdef void scan_pickups(self, int slot) noexcept nogil
    cdef void scan_dropoffs(self, int slot, int pickup_after, double cost) noexcept nogil
    cdef void consider(self, Insertion place, int length, int ride, Prefix alighted, int onward) noexcept nogil
    cdef double lateness_cost(self, Insertion place, Prefix alighted, int onward) noexcept nogil
    cdef double with_rides(self, Insertion place) noexcept nogil
    cdef double move_cost(self, int slot) noexcept nogil
    cdef bint admits(self, int slot, int pickup_after, int dropoff_after) noexcept nogil
    cdef bint block_holds(self, const Route* route, int pickup_after, int dropoff_after) noexcept nogil
