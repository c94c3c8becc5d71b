"""The exact timetable of one route.

Every rule is a lower bound on one time given another: a stop follows the one before it, a pickup is at most a
ride limit before its drop-off, a shift starts at most its length before its end. Raising times until all hold
gives the earliest timetable, and if that misses a window then every timetable does.
"""

from libcpp.algorithm cimport find

from pricing.model.instance cimport Load, Stop, start_at_or_after
from pricing.model.travel cimport arrival, least_time, shortest, travel
from pricing.routes.segments cimport Suffix, extend_backward, fits, least_duration, loaded, next_start, soonest_start


cdef bint time_route(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, const int* release,
    int* scratch, int* times, Shift* shift,
) noexcept nogil:
    cdef int first_start = shift.start, hint = shift.break_at, position, aboard = 0
    if not carries(problem, vehicle, nodes, length):
        return False
    if vehicle.break_length == 0 or hint > length or (hint > 0 and riders_aboard(problem, nodes, hint)):
        hint = NO_BREAK
    if settle(problem, vehicle, nodes, length, release, scratch, times, shift, first_start, hint):
        return True
    if vehicle.break_length == 0:
        return False
    for position in range(NO_BREAK, length + 1):
        if position > 0:
            aboard += 1 if nodes[position - 1] < problem.trips else -1
        if aboard == 0 and position != hint:
            if settle(problem, vehicle, nodes, length, release, scratch, times, shift, first_start, position):
                return True
    return False


cdef int riders_aboard(const Problem* problem, const int* nodes, int position) noexcept nogil:
    cdef int index, aboard = 0
    for index in range(position):
        aboard += 1 if nodes[index] < problem.trips else -1
    return aboard


cdef bint carries(const Problem* problem, const Vehicle* vehicle, const int* nodes, int length) noexcept nogil:
    cdef int position
    cdef Load load = Load(0, 0, 0)
    for position in range(length):
        load = loaded(load, problem.loads[nodes[position]])
        if not fits(load, vehicle.room):
            return False
    return True


cdef bint settle(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, const int* release,
    int* scratch, int* times, Shift* shift, int first_start, int break_at,
) noexcept nogil:
    """Raise the times, with the break in one given position, until every rule holds or one cannot."""
    cdef int position, needed, rounds_with_later_start = 0
    cdef int longest = vehicle.max_duration
    if vehicle.break_length and break_at == NO_BREAK:
        longest = min(longest, vehicle.break_latest)
    shift.start = start_at_or_after(vehicle, first_start)
    shift.break_at = break_at
    for position in range(length):
        times[position] = problem.stops[nodes[position]].earliest
        if release != NULL:
            times[position] = max(times[position], release[nodes[position]])
    while shift.start <= vehicle.last_start and drive(problem, vehicle, nodes, length, scratch, times, shift):
        needed = shift.end - longest
        if break_at != NO_BREAK:
            needed = max(needed, shift.break_start - vehicle.break_latest)
        if needed <= shift.start:
            return True
        # The first delay takes out all the waiting that it can. If that is not enough, the shift itself is too long.
        rounds_with_later_start += 1
        if rounds_with_later_start > 1:
            return False
        shift.start = start_at_or_after(vehicle, needed)
    return False


cdef bint drive(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, int* scratch, int* times, Shift* shift
) noexcept nogil:
    """From the shift's start, through each block of stops that ends with the vehicle empty."""
    cdef int first = 0, last, aboard, here = vehicle.depot, free_at = shift.start
    while True:
        if first == shift.break_at:
            shift.break_start = max(free_at, shift.start + vehicle.break_earliest)
            free_at = shift.break_start + vehicle.break_length
        if first == length:
            break
        last, aboard = first + 1, 1
        while aboard and last < length:
            last, aboard = last + 1, aboard + problem.loads[nodes[last]].trips
        free_at = arrival(problem, &problem.stops[here], free_at, travel(problem, here, nodes[first]))
        times[first] = max(times[first], free_at)
        if not time_block(problem, nodes + first, last - first, scratch, times + first):
            return False
        first, here = last, nodes[last - 1]
        free_at = times[last - 1] + problem.stops[here].dwell
    shift.end = arrival(problem, &problem.stops[here], free_at, travel(problem, here, vehicle.depot))
    return shift.end <= vehicle.latest_end


cdef bint time_block(const Problem* problem, const int* nodes, int length, int* pickup_at, int* times) noexcept nogil:
    cdef int position = 0, node, trip, pickup, needed
    while position < length:
        node, trip = nodes[position], nodes[position] - problem.trips
        if position:
            times[position] = max(times[position], next_start(problem, nodes[position - 1], times[position - 1], node))
        if times[position] > problem.stops[node].latest:
            return False
        if trip < 0:
            pickup_at[node] = position
        elif problem.has_ride_limits:
            pickup, needed = pickup_at[trip], times[position] - problem.max_ride[trip] - problem.stops[trip].dwell
            if needed > times[pickup]:
                # A later pickup shortens the ride only by the waiting in it.
                if not waits(problem, nodes, times, pickup, position):
                    return False
                position, times[pickup] = pickup, needed
                continue
        position += 1
    return True


cdef bint waits(const Problem* problem, const int* nodes, const int* times, int first, int last) noexcept nogil:
    cdef int position
    for position in range(first, last):
        if times[position + 1] > times[position] + least_duration(problem, nodes[position], nodes[position + 1]):
            return True
    return False


cdef bint open_rides_can_hold(const Problem* problem, const int* nodes, int length, const int* times) noexcept nogil:
    """Try each with the latest pickup and the soonest drop-off that the stops so far allow."""
    cdef const Stop* stops = problem.stops
    cdef int position, node, dropoff, here = nodes[length - 1], ride
    cdef Suffix since = Suffix(stops[here].latest, 0, 0)
    for position in range(length - 1, -1, -1):
        node, dropoff = nodes[position], nodes[position] + problem.trips
        if position < length - 1:
            since = extend_backward(problem, &stops[node], travel(problem, node, nodes[position + 1]), since)
        if node < problem.trips and find(nodes + position, nodes + length, dropoff) == nodes + length:
            ride = stops[here].dwell + least_time(problem, &stops[here], shortest(problem, here, dropoff))
            ride = max(since.remaining + ride, soonest_start(problem, here, times[length - 1], dropoff) - since.arrive_by)
            if ride - stops[node].dwell > problem.max_ride[node]:
                return False
    return True
