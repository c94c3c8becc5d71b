"""The exact timetable of one route.

Every rule is a lower bound on one time given another: a stop follows the one before it, a pickup is at most a
ride limit before its drop-off, a shift starts at most its length before its end. Raising times until all hold
gives the earliest timetable, and if that misses a window then every timetable does.
"""

from pricing.model.instance cimport FOREVER, Stop, start_at_or_after, travel


cdef bint time_route(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, const int* release,
    int* scratch, int* times, Shift* shift,
) noexcept nogil:
    cdef int first_start = shift.start, hint = shift.break_at, position, aboard = 0
    if not fits(problem, vehicle, nodes, length):
        return False
    if problem.has_ride_limits and not rides_can_hold(problem, nodes, length, scratch):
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


cdef bint fits(const Problem* problem, const Vehicle* vehicle, const int* nodes, int length) noexcept nogil:
    cdef int position, seats = 0, wheelchairs = 0
    for position in range(length):
        seats += problem.stops[nodes[position]].seats
        wheelchairs += problem.stops[nodes[position]].wheelchairs
        if seats > vehicle.seats or wheelchairs > vehicle.wheelchairs:
            return False
    return True


cdef bint rides_can_hold(const Problem* problem, const int* nodes, int length, int* boarded) noexcept nogil:
    """Whether each ride keeps its limit with no waiting. If one cannot, delaying its pickup would never end."""
    cdef int position, node, clock = 0
    for position in range(length):
        node = nodes[position]
        if position > 0:
            clock += travel(problem, nodes[position - 1], node)
        if node >= problem.trips and clock - boarded[node - problem.trips] > problem.max_ride[node - problem.trips]:
            return False
        clock += problem.stops[node].dwell
        if clock > 2 * FOREVER:
            return False
        if node < problem.trips:
            boarded[node] = clock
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
    while shift.start <= vehicle.last_start and drive_through(problem, vehicle, nodes, length, times, shift):
        if problem.has_ride_limits and delay_pickups(problem, nodes, length, scratch, times):
            continue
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


cdef bint drive_through(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, int* times, Shift* shift,
) noexcept nogil:
    cdef int position, here = vehicle.depot, free_at = shift.start
    cdef const Stop* stop
    for position in range(length + 1):
        if position == shift.break_at:
            shift.break_start = max(free_at, shift.start + vehicle.break_earliest)
            free_at = shift.break_start + vehicle.break_length
        if position == length:
            break
        stop = &problem.stops[nodes[position]]
        times[position] = max(times[position], free_at + travel(problem, here, nodes[position]))
        if times[position] > stop.latest:
            return False
        here, free_at = nodes[position], times[position] + stop.dwell
    shift.end = free_at + travel(problem, here, vehicle.depot)
    return shift.end <= vehicle.latest_end


cdef bint delay_pickups(
    const Problem* problem, const int* nodes, int length, int* pickup_at, int* times
) noexcept nogil:
    """Move each pickup late enough for its ride limit. Returns whether any moved."""
    cdef int position, trip, needed
    cdef bint moved = False
    for position in range(length):
        trip = nodes[position] - problem.trips
        if trip < 0:
            pickup_at[nodes[position]] = position
            continue
        needed = times[position] - problem.max_ride[trip] - problem.stops[trip].dwell
        if needed > times[pickup_at[trip]]:
            times[pickup_at[trip]] = needed
            moved = True
    return moved
