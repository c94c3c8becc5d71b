"""The exact timetable of one route.

Every rule is a lower bound on one time given another: a stop follows the one before it, a pickup is at most a
ride limit before its drop-off, a shift starts at most its length before its end. Raising times until all hold
gives the earliest timetable, and if that misses a window then every timetable does.
"""

from pricing.model.instance cimport FOREVER, BreakRule, start_at_or_after, start_at_or_before
from pricing.model.pace cimport quickens_between
from pricing.model.travel cimport arrival, departure, travel
from pricing.routes.aboard cimport carries, time_block


# The arguments of `time_route`.
cdef struct Trial:
    const Problem* problem
    const Vehicle* vehicle
    const int* nodes
    int length
    const int* release
    int* scratch
    int* times
    Shift* shift
    int first_start


cdef bint time_route(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, const int* release,
    int* scratch, int* times, Shift* shift,
) noexcept nogil:
    cdef Trial trial = Trial(problem, vehicle, nodes, length, release, scratch, times, shift, shift.start)
    cdef int taken = breaks_taken(&shift.breaks)
    if not carries(problem, vehicle, nodes, length):
        return False
    if taken and may_rest(&trial, taken) and settle(&trial, taken, longest_with(vehicle, taken)):
        return True
    shift.breaks = shift_from(0).breaks
    return place_breaks(&trial, 0, 0)


cdef inline int longest_with(const Vehicle* vehicle, int taken) noexcept nogil:
    """A shift must end before its next break is overdue."""
    return min(vehicle.max_duration, vehicle.breaks[taken].latest if taken < vehicle.break_count else FOREVER)


cdef bint may_rest(const Trial* trial, int taken) noexcept nogil:
    """Whether the shift's breaks stand in order, and where nobody is aboard."""
    cdef int number, position = 0, aboard = 0
    for number in range(taken):
        while position < min(trial.length, trial.shift.breaks.at[number]):
            position, aboard = position + 1, aboard + trial.problem.loads[trial.nodes[position]].trips
        if aboard or position != trial.shift.breaks.at[number]:
            return False
    return taken <= trial.vehicle.break_count


cdef bint place_breaks(const Trial* trial, int taken, int first) noexcept nogil:
    """Try the route with the breaks that are placed, and then with the next one in each position from `first` on."""
    cdef const Vehicle* vehicle = trial.vehicle
    cdef int position, aboard = 0
    if settle(trial, taken, longest_with(vehicle, taken)):
        return True
    # A further break can mend nothing but a shift that is too long without it.
    if taken == vehicle.break_count or not settle(trial, taken, vehicle.max_duration):
        return False
    for position in range(first, trial.length + 1):
        if aboard == 0:
            trial.shift.breaks.at[taken] = position
            if place_breaks(trial, taken + 1, position):
                return True
        if position < trial.length:
            aboard += trial.problem.loads[trial.nodes[position]].trips
    trial.shift.breaks.at[taken] = NO_BREAK
    return False


cdef bint settle(const Trial* trial, int taken, int longest) noexcept nogil:
    """Raise the times, with the breaks where they are, until every rule holds or one cannot."""
    cdef const Vehicle* vehicle = trial.vehicle
    cdef Shift* shift = trial.shift
    cdef int position, needed, number
    cdef bint delayed = False
    shift.start = start_at_or_after(vehicle, trial.first_start)
    for position in range(trial.length):
        trial.times[position] = trial.problem.stops[trial.nodes[position]].earliest
        if trial.release != NULL:
            trial.times[position] = max(trial.times[position], trial.release[trial.nodes[position]])
    while shift.start <= vehicle.last_start and drive(trial, taken):
        needed = shift.end - longest
        for number in range(taken):
            needed = max(needed, shift.break_start[number] - vehicle.breaks[number].latest)
        if needed <= shift.start:
            return True
        # The first delay takes out all the waiting that it can. After that only a quicker hour can help.
        if delayed and not quickens_between(&trial.problem.pace, shift.start, vehicle.latest_end):
            return False
        shift.start, delayed = start_at_or_after(vehicle, needed), True
    return False


cdef bint drive(const Trial* trial, int taken) noexcept nogil:
    """From the shift's start, through each block of stops that ends with the vehicle empty."""
    cdef const Problem* problem = trial.problem
    cdef const Vehicle* vehicle = trial.vehicle
    cdef const int* nodes = trial.nodes
    cdef Shift* shift = trial.shift
    cdef int first = 0, last, aboard, rested = 0, here = vehicle.depot, free_at = shift.start
    while True:
        while rested < taken and first == shift.breaks.at[rested]:
            shift.break_start[rested] = max(free_at, shift.start + vehicle.breaks[rested].earliest)
            free_at, rested = shift.break_start[rested] + vehicle.breaks[rested].length, rested + 1
            if free_at > vehicle.latest_end:
                return False
        if first == trial.length:
            break
        last, aboard = first + 1, 1
        while aboard and last < trial.length:
            last, aboard = last + 1, aboard + problem.loads[nodes[last]].trips
        free_at = arrival(problem, &problem.stops[here], free_at, travel(problem, here, nodes[first]))
        trial.times[first] = max(trial.times[first], free_at)
        if not time_block(problem, nodes + first, last - first, trial.scratch, trial.times + first):
            return False
        first, here = last, nodes[last - 1]
        free_at = trial.times[last - 1] + problem.stops[here].dwell
    shift.end = arrival(problem, &problem.stops[here], free_at, travel(problem, here, vehicle.end_depot))
    return shift.end <= vehicle.latest_end


cdef int paid_length(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, int* scratch, int* times, Shift shift
) noexcept nogil:
    cdef Trial trial = Trial(problem, vehicle, nodes, length, NULL, scratch, times, &shift, 0)
    cdef int taken = breaks_taken(&shift.breaks), found = shift.end - shift.start
    trial.first_start = latest_start(&trial, taken)
    return min(found, shift.end - shift.start) if settle(&trial, taken, longest_with(vehicle, taken)) else found


cdef int latest_start(const Trial* trial, int taken) noexcept nogil:
    """Limits on rides and on idling hold pickups back, and never hurry them, so they play no part."""
    cdef const Problem* problem = trial.problem
    cdef const Vehicle* vehicle = trial.vehicle
    cdef BreakRule rule
    cdef int position, tail, head = vehicle.end_depot, by = vehicle.latest_end, start = vehicle.last_start
    for position in range(trial.length, -1, -1):
        tail = trial.nodes[position - 1] if position else vehicle.depot
        by = departure(problem, &problem.stops[tail], by, travel(problem, tail, head))
        while taken and trial.shift.breaks.at[taken - 1] == position:
            taken, rule = taken - 1, vehicle.breaks[taken - 1]
            by, start = by - rule.length, min(start, by - rule.length - rule.earliest)
        head, by = tail, min(problem.stops[tail].latest, by - problem.stops[tail].dwell)
    return start_at_or_before(vehicle, min(start, by))


cdef Breaks breaks_from(positions) except *:
    cdef Breaks breaks = shift_from(0).breaks
    cdef int number
    for number in range(min(len(positions), MAX_BREAKS)):
        breaks.at[number] = positions[number]
    return breaks


cdef tuple positions_of(Breaks breaks):
    return tuple([breaks.at[number] for number in range(breaks_taken(&breaks))])
