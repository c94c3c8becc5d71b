from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from pricing.model.instance cimport Load, Problem, Stop
from pricing.model.travel cimport Drives
from pricing.routes.route cimport Insertion, Route
from pricing.routes.segments cimport Prefix
from pricing.search.gaps cimport GapIndex, OpenGaps
from pricing.search.plan cimport Plan


# What insertion reads of a trip.
cdef struct Request:
    int trip
    Stop pickup
    Stop dropoff
    Load party
    int direct
    int max_ride
    bint linked            # It must share a vehicle with another leg.
    uint64_t pickup_hours  # As in OpenGaps.
    Drives at_pickup
    Drives at_dropoff


# What an earlier scan learnt: this revision of a route has no place for the trip below this cost.
cdef struct Memo:
    unsigned int revision
    float floor


cdef class Inserter:
    cdef Plan plan
    cdef const Problem* problem
    cdef GapIndex index
    cdef double blink       # The chance of overlooking a place, so that rebuilding does not always end alike.
    cdef uint64_t random
    cdef vector[Request] requests
    cdef const Request* request  # The trip being placed.
    cdef Insertion best     # `slot` is UNSERVED while none is found.
    cdef Route trial
    cdef vector[int] nodes, times
    cdef vector[Memo] memos  # trips x MEMOS, by slot modulo MEMOS.
    cdef bint overlooked     # This scan passed over a place that a later one might take.

    cdef void begin(self, int trip) noexcept nogil
    cdef void scan(self, int slot) noexcept nogil
    cdef void scan_pickups(self, int slot, const OpenGaps* entry) noexcept nogil
    cdef void scan_dropoffs(self, int slot, int pickup_after, int approach, int onward) noexcept nogil
    cdef void consider(self, Insertion place, int length, int ride, Prefix alighted, int onward) noexcept nogil
    cdef double lateness_cost(self, Insertion place, Prefix alighted, int onward) noexcept nogil
    cdef double with_rides(self, Insertion place) noexcept nogil
    cdef double move_cost(self, int slot) noexcept nogil
    cdef bint admits(self, int slot, int pickup_after, int dropoff_after) noexcept nogil
    cdef bint block_holds(self, const Route* route, int pickup_after, int dropoff_after) noexcept nogil
