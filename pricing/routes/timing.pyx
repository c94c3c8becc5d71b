"""The exact timetable of one route.

Every rule is a lower bound on one time given another: a stop follows the one before it, a pickup is at most a
ride limit before its drop-off, a shift starts at most its length before its end. Raising times until all hold
gives the earliest timetable, and if that misses a window then every timetable does. The places of the
driver's breaks are found by enumeration.
"""

from pricing.model.instance cimport (
    FOREVER, BreakRule, Stop, break_closes, break_opens, start_at_or_after, start_at_or_before
)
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
    cdef int placed = breaks_taken(&shift.breaks)
    if not carries(problem, vehicle, nodes, length):
        return False
    if placed and breaks_are_legal(&trial, placed) and raise_times(&trial, placed, True):
        return True
    shift.breaks = shift_from(0).breaks
    return place_breaks(&trial, 0)


cdef bint breaks_are_legal(const Trial* trial, int placed) noexcept nogil:
    """Whether the suggested breaks stand in order, and where nobody is aboard."""
    cdef int number, at, position = 0, aboard = 0
    for number in range(placed):
        at = trial.shift.breaks.at[number]
        while position < min(trial.length, break_position(at)):
            position, aboard = position + 1, aboard + trial.problem.loads[trial.nodes[position]].trips
        if aboard or position != break_position(at) or number == trial.vehicle.break_count:
            return False
        if not may_place(trial, number, at):
            return False
    return True


cdef inline bint may_place(const Trial* trial, int number, int at) noexcept nogil:
    """Whether break `number` may follow the one before it at this place, which is at no earlier position."""
    cdef int previous = trial.shift.breaks.at[number - 1] if number else WAIVED
    cdef const BreakRule* rule = &trial.vehicle.breaks[number]
    if at < 0:
        return at == previous == WAIVED and rule.waived_from <= trial.vehicle.last_start
    if at < AFTER_DRIVE:
        return previous != at + AFTER_DRIVE
    return rule.on_the_way and at - AFTER_DRIVE < trial.length


cdef bint place_breaks(const Trial* trial, int placed) noexcept nogil:
    """Try the route with the breaks that are placed, and then with the next one in each place that follows them."""
    cdef const Vehicle* vehicle = trial.vehicle
    cdef const Stop* stops = trial.problem.stops
    if raise_times(trial, placed, True):
        return True
    # A further break can repair nothing but a shift that lasts too long without it.
    if placed == vehicle.break_count or not raise_times(trial, placed, False):
        return False
    cdef const BreakRule* rule = &vehicle.breaks[placed]
    cdef int last_start = min(vehicle.last_start, stops[trial.nodes[0]].latest) if trial.length else vehicle.last_start
    cdef int over_from = break_opens(rule, trial.shift.start) + rule.length, closes = break_closes(rule, last_start)
    cdef int position, node, aboard = 0
    for position in range(break_position(trial.shift.breaks.at[placed - 1]) if placed else 0, trial.length + 1):
        node = trial.nodes[position] if position < trial.length else vehicle.end_depot
        if aboard == 0 and (position == trial.length or stops[node].latest >= over_from):
            if try_break(trial, placed, position) or try_break(trial, placed, position + AFTER_DRIVE):
                return True
        if stops[node].earliest > closes:
            break
        aboard += trial.problem.loads[node].trips
    if try_break(trial, placed, WAIVED):
        return True
    trial.shift.breaks.at[placed] = NO_BREAK
    return False


cdef bint try_break(const Trial* trial, int number, int at) noexcept nogil:
    if not may_place(trial, number, at):
        return False
    trial.shift.breaks.at[number] = at
    return place_breaks(trial, number + 1)


cdef bint raise_times(const Trial* trial, int placed, bint no_more) noexcept nogil:
    """Raise the times, with the first breaks where they are, until every rule holds or one cannot.

    With `no_more`, the shift must end before its next break is overdue.
    """
    cdef const Vehicle* vehicle = trial.vehicle
    cdef Shift* shift = trial.shift
    cdef int position, needed, number, first_start = trial.first_start
    cdef bint delayed = False
    for number in range(placed):
        if shift.breaks.at[number] == WAIVED:
            first_start = max(first_start, vehicle.breaks[number].waived_from)
    shift.start = start_at_or_after(vehicle, first_start)
    for position in range(trial.length):
        trial.times[position] = trial.problem.stops[trial.nodes[position]].earliest
        if trial.release != NULL:
            trial.times[position] = max(trial.times[position], trial.release[trial.nodes[position]])
    while shift.start <= vehicle.last_start and drive(trial, placed):
        needed = shift.end - vehicle.max_duration
        for number in range(placed):
            needed = max(needed, start_needed(&vehicle.breaks[number], shift.break_start[number]))
        if no_more and placed < vehicle.break_count:
            needed = max(needed, start_needed(&vehicle.breaks[placed], shift.end))
        if needed <= shift.start:
            return True
        # The first delay takes out all the waiting that it can. After that only a quicker hour can help.
        if delayed and not quickens_between(&trial.problem.pace, shift.start, vehicle.latest_end):
            return False
        shift.start, delayed = start_at_or_after(vehicle, needed), True
    return False


cdef inline int start_needed(const BreakRule* rule, int time) noexcept nogil:
    """The earliest shift start with which the break's window is still open at this time."""
    if rule.by_clock:
        return 0 if time <= rule.latest else FOREVER
    return time - rule.latest


cdef bint drive(const Trial* trial, int placed) noexcept nogil:
    """From the shift's start, through each block of stops that ends with the vehicle empty."""
    cdef const Problem* problem = trial.problem
    cdef const Vehicle* vehicle = trial.vehicle
    cdef const int* nodes = trial.nodes
    cdef Shift* shift = trial.shift
    cdef int first = 0, last, aboard, taken = 0, here = vehicle.depot, free_at = shift.start
    while taken < placed and shift.breaks.at[taken] == WAIVED:
        shift.break_start[taken], taken = NO_BREAK, taken + 1
    while True:
        while taken < placed and shift.breaks.at[taken] == first:
            free_at, taken = take_break(trial, taken, free_at), taken + 1
        if first == trial.length:
            break
        free_at = arrival(problem, &problem.stops[here], free_at, travel(problem, here, nodes[first]))
        while taken < placed and shift.breaks.at[taken] == first + AFTER_DRIVE:
            free_at, taken = take_break(trial, taken, free_at), taken + 1
        last, aboard = first + 1, 1
        while aboard and last < trial.length:
            last, aboard = last + 1, aboard + problem.loads[nodes[last]].trips
        trial.times[first] = max(trial.times[first], free_at)
        if not time_block(problem, nodes + first, last - first, trial.scratch, trial.times + first):
            return False
        first, here = last, nodes[last - 1]
        free_at = trial.times[last - 1] + problem.stops[here].dwell
    shift.end = arrival(problem, &problem.stops[here], free_at, travel(problem, here, vehicle.end_depot))
    return shift.end <= vehicle.latest_end


cdef inline int take_break(const Trial* trial, int number, int free_at) noexcept nogil:
    """Returns when it is over. The cap keeps the times of an infeasible route within 32 bits."""
    cdef const BreakRule* rule = &trial.vehicle.breaks[number]
    trial.shift.break_start[number] = max(free_at, break_opens(rule, trial.shift.start))
    return min(FOREVER, trial.shift.break_start[number] + rule.length)


cdef int paid_length(
    const Problem* problem, const Vehicle* vehicle, const int* nodes, int length, int* scratch, int* times, Shift shift
) noexcept nogil:
    cdef Trial trial = Trial(problem, vehicle, nodes, length, NULL, scratch, times, &shift, 0)
    cdef int shortest = length_if_delayed(&trial)
    # Other places for the breaks may give a shorter shift. Under rush hours, finding one would try every start.
    if vehicle.break_count == 0 or problem.pace.count:
        return shortest
    cdef Vehicle limited = vehicle[0]
    trial.vehicle = &limited
    while True:
        limited.max_duration = shortest - 1
        trial.first_start, shift = 0, shift_from(0)
        if not place_breaks(&trial, 0):
            return shortest
        shortest = length_if_delayed(&trial)


cdef int length_if_delayed(Trial* trial) noexcept nogil:
    """The length of the trial's shift, or of the latest one with the same breaks if that is shorter."""
    cdef int placed = breaks_taken(&trial.shift.breaks), found = trial.shift.end - trial.shift.start
    trial.first_start = latest_start(trial, placed)
    return min(found, trial.shift.end - trial.shift.start) if raise_times(trial, placed, True) else found


cdef int latest_start(const Trial* trial, int placed) noexcept nogil:
    """Limits on rides and on idling hold pickups back, and never hurry them, so they play no part."""
    cdef const Problem* problem = trial.problem
    cdef const Vehicle* vehicle = trial.vehicle
    cdef const int* at = trial.shift.breaks.at
    cdef int position, tail, head = vehicle.end_depot, by = vehicle.latest_end, start = vehicle.last_start
    if placed < vehicle.break_count and vehicle.breaks[placed].by_clock:
        by = min(by, vehicle.breaks[placed].latest)
    for position in range(trial.length, -1, -1):
        tail = trial.nodes[position - 1] if position else vehicle.depot
        while placed and at[placed - 1] == position + AFTER_DRIVE:
            placed, by = placed - 1, latest_break(&vehicle.breaks[placed - 1], by, &start)
        by = departure(problem, &problem.stops[tail], by, travel(problem, tail, head))
        while placed and at[placed - 1] == position:
            placed, by = placed - 1, latest_break(&vehicle.breaks[placed - 1], by, &start)
        head, by = tail, min(problem.stops[tail].latest, by - problem.stops[tail].dwell)
    return start_at_or_before(vehicle, min(start, by))


cdef inline int latest_break(const BreakRule* rule, int over_by, int* shift_start) noexcept nogil:
    """The latest start of a break that is over by this time. It lowers `shift_start` so that the window has opened."""
    if rule.by_clock:
        return min(rule.latest, over_by - rule.length)
    shift_start[0] = min(shift_start[0], over_by - rule.length - rule.earliest)
    return over_by - rule.length


cdef Breaks breaks_from(positions) except *:
    cdef Breaks breaks = shift_from(0).breaks
    cdef int number
    for number in range(min(len(positions), MAX_BREAKS)):
        breaks.at[number] = positions[number]
    return breaks


cdef tuple positions_of(Breaks breaks):
    return tuple([breaks.at[number] for number in range(breaks_taken(&breaks))])
