# Time-window segments (Vidal, Crainic, Gendreau and Prins 2013): extend forward, extend backward, join, and cost.
# Each takes constant time.
# Under rush hours `ready` and `arrive_by` stay exact; the other fields are optimistic, so no valid route is refused.

from pricing.model.instance cimport ALONE, Load, Problem, Stop, Vehicle, start_at_or_before
from pricing.model.pace cimport fastest_between
from pricing.model.travel cimport arrival, departure, least_time, shortest, travel

cdef enum:
    NO_SHIFT = -1


# A route as far as some stop. For a shift that starts at s <= start_by, it is free there at max(ready, s + busy).
cdef struct Prefix:
    int ready
    int busy
    int start_by


# A route from some stop on. If it gets there at t <= arrive_by, it ends at max(finish, t + remaining).
cdef struct Suffix:
    int arrive_by
    int finish
    int remaining


cdef inline Load loaded(Load load, Load change) noexcept nogil:
    return Load(load.seats + change.seats, load.wheelchairs + change.wheelchairs, load.trips + change.trips)


cdef inline bint fits(Load load, Load room) noexcept nogil:
    return (load.seats <= room.seats) & (load.wheelchairs <= room.wheelchairs)


cdef inline bint has_room(const Vehicle* vehicle, Load load) noexcept nogil:
    """Whether the load fits the vehicle, with its seats folded or not."""
    cdef int number
    for number in range(vehicle.layout_count):
        if fits(load, vehicle.layouts[number]):
            return True
    return vehicle.layout_count == 0 and fits(load, vehicle.room)


cdef inline bint may_join(int group, int group_aboard, int aboard) noexcept nogil:
    if group == ALONE or group_aboard == ALONE:
        return aboard == 0
    return group == 0 or group_aboard == 0 or group == group_aboard


cdef inline int next_start(const Problem* problem, int tail, int time, int head) noexcept nogil:
    """The earliest start of service at `head`, straight after service at `tail` has started at `time`."""
    cdef const Stop* stop = &problem.stops[tail]
    return max(problem.stops[head].earliest, arrival(problem, stop, time + stop.dwell, travel(problem, tail, head)))


cdef inline int soonest_start(const Problem* problem, int tail, int time, int head) noexcept nogil:
    """A lower bound on the same, whatever stops come between."""
    cdef const Stop* stop = &problem.stops[tail]
    return max(problem.stops[head].earliest, arrival(problem, stop, time + stop.dwell, shortest(problem, tail, head)))


cdef inline int least_duration(const Problem* problem, int tail, int head) noexcept nogil:
    """From the start of service at `tail` to arriving at `head`, at the best hour that their windows allow."""
    cdef const Stop* stop = &problem.stops[tail]
    cdef int drive = travel(problem, tail, head)
    if problem.plain_drives or drive == 0:
        return stop.dwell + drive
    cdef double fastest = fastest_between(&problem.pace, stop.earliest, problem.stops[head].latest)
    return stop.dwell + stop.door + <int>(drive * fastest)


cdef inline bint must_follow(const Problem* problem, int earlier, int later) noexcept nogil:
    """Whether two legs' order in time fixes their order on a route. It does unless both stops fit in one instant."""
    cdef int dropoff = earlier + problem.trips
    return problem.stops[later].dwell + shortest(problem, later, dropoff) + problem.stops[dropoff].dwell > 0


cdef inline Prefix extend_forward(
    const Problem* problem, Prefix prefix, const Stop* tail, int drive, const Stop* head
) noexcept nogil:
    cdef int busy = prefix.busy + least_time(problem, tail, drive)
    cdef int start = max(arrival(problem, tail, prefix.ready, drive), head.earliest)
    return Prefix(start + head.dwell, busy + head.dwell, min(prefix.start_by, head.latest - busy))


cdef inline bint on_time(Prefix prefix, const Stop* last) noexcept nogil:
    return prefix.ready - last.dwell <= last.latest


cdef inline Suffix extend_backward(const Problem* problem, const Stop* tail, int drive, Suffix suffix) noexcept nogil:
    cdef int remaining = tail.dwell + least_time(problem, tail, drive) + suffix.remaining
    cdef int arrive_by = min(tail.latest, departure(problem, tail, suffix.arrive_by, drive) - tail.dwell)
    return Suffix(arrive_by, max(suffix.finish, tail.earliest + remaining), remaining)


cdef inline int join(
    const Problem* problem, const Vehicle* vehicle, Prefix prefix, const Stop* tail, int drive, Suffix suffix
) noexcept nogil:
    """The length of the shortest shift that drives both parts, or NO_SHIFT."""
    cdef int ready = arrival(problem, tail, prefix.ready, drive), busy = prefix.busy + least_time(problem, tail, drive)
    if ready > suffix.arrive_by:
        return NO_SHIFT
    cdef int start = start_at_or_before(vehicle, min(prefix.start_by, suffix.arrive_by - busy))
    cdef int length = max(suffix.finish, max(ready, start + busy) + suffix.remaining) - start
    return length if start >= vehicle.first_start and length <= vehicle.max_duration else NO_SHIFT


cdef inline double wages(const Vehicle* vehicle, int length) noexcept nogil:
    """What a shift costs apart from its driving."""
    return vehicle.rates.shift + vehicle.rates.paid * max(length, vehicle.rates.least_paid)
