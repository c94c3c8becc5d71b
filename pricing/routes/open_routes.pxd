from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from pricing.model.instance cimport Instance, Problem, Stop
from pricing.routes.route cimport Route

cdef enum:
    MINUTE = 60


cdef struct Request:
    int trip
    int pickup_earliest  # As booked.
    int pickup_latest
    int dropoff_earliest
    int dropoff_latest
    int least_move       # In minutes.
    int most_move
    int not_before       # The rider's served legs: these two do not move.
    int alight_by
    int slot             # Negative for any.
    bint follows         # It starts after the leg before it has ended, and its window opens after that one's.
    bint stays           # It does so on that leg's vehicle.


# A place for a trip, and the moves of its windows, in minutes, that may fit there.
cdef struct Opening:
    int slot
    int pickup_gap
    int dropoff_gap
    int least_move
    int most_move
    int pickup_time
    int dropoff_time


cdef class OpenRoutes:
    cdef Instance instance
    cdef Problem problem  # The instance's, but with stops of its own.
    cdef vector[Stop] stops
    cdef vector[int] vehicles, waits_for, scratch
    cdef vector[int] times  # By position, of the route timed last.
    cdef vector[vector[int]] routes
    cdef vector[Route] summaries
    cdef int64_t steps_left

    cdef vector[Opening] openings_for(self, const Request* request, int only) noexcept nogil
    cdef void scan_dropoffs(self, const Request* request, int slot, int gap, vector[Opening]* found) noexcept nogil
    cdef bint keeps_times(self, int slot) noexcept nogil
    cdef bint keeps_waiting(self, int slot) noexcept nogil
    cdef void pin(self, int node, int time) noexcept nogil
    cdef void insert(self, int trip, const Opening* opening) noexcept nogil
    cdef void remove(self, const Opening* opening) noexcept nogil
    cdef int position(self, int slot, int node) noexcept nogil
    cdef void measure(self, int slot) noexcept nogil


cdef inline int nearest_move(const Opening* opening) noexcept nogil:
    return max(opening.least_move, min(0, opening.most_move))
