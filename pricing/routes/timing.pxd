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


# Raises `times` until these stops, each but the last of which leaves someone aboard, keep their order and their ride
# limits. Returns whether they then keep their windows.
cdef bint time_block(const Problem* problem, const int* nodes, int length, int* scratch, int* times) noexcept nogil

# Whether those who are aboard after such stops, at these earliest times, can yet keep their ride limits.
cdef bint open_rides_can_hold(const Problem* problem, const int* nodes, int length, const int* times) noexcept nogil
