from pricing.model.instance cimport Problem, Vehicle

cdef enum:
    NO_BREAK = -1


cdef struct Shift:
    int start
    int end
    int break_at     # The break comes before this stop; the route's length means after the last. Or NO_BREAK.
    int break_start


# Whether a route keeps its windows, capacities, ride limits, shift rules and break: an exact test.
# On entry `shift.start` is the earliest start to consider, and `shift.break_at` the break to try first.
# On success `shift` and `times` (by position) hold the earliest timetable with the break that was found.
# `release` (by node, or NULL) holds further earliest times. `nodes` may end with riders still aboard.
# `scratch` has room for one int a trip.
cdef bint time_route(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, const int* release,
    int* scratch, int* times, Shift* shift,
) noexcept nogil
