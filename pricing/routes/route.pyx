"""One route of the search, and the summaries that make its tests O(1)."""

from pricing.model.instance cimport FOREVER, Load, start_at_or_after, start_at_or_before
from pricing.model.travel cimport arrival, departure, drive_between, meters
from pricing.routes.segments cimport (
    Prefix, Suffix, extend_backward, extend_forward, fits, has_room, loaded, on_time, wages
)


cdef inline Visit visit_of(const Problem* problem, int node) noexcept nogil:
    cdef Visit visit
    visit.node, visit.stop = node, problem.stops[node]
    return visit


cdef inline void link(const Problem* problem, Visit* visit) noexcept nogil:
    visit.onward = drive_between(problem, visit.stop.place, visit[1].stop.place)


cdef void set_stops(const Problem* problem, Route* route, const int* nodes, int length) noexcept nogil:
    cdef int index
    route.visits.resize(length + 2)
    route.visits[0] = visit_of(problem, route.vehicle.depot)
    route.visits[length + 1] = visit_of(problem, route.vehicle.end_depot)
    route.visits[0].stop.latest = route.visits[length + 1].stop.latest = route.vehicle.latest_end
    route.visits[length + 1].onward = 0
    for index in range(length):
        route.visits[index + 1] = visit_of(problem, nodes[index])
    for index in range(length + 1):
        link(problem, &route.visits[index])


cdef void add_trip(const Problem* problem, Route* route, int trip, int pickup_after, int dropoff_after) noexcept nogil:
    route.visits.insert(route.visits.begin() + dropoff_after + 1, visit_of(problem, problem.trips + trip))
    route.visits.insert(route.visits.begin() + pickup_after + 1, visit_of(problem, trip))
    link(problem, &route.visits[pickup_after])
    link(problem, &route.visits[pickup_after + 1])
    link(problem, &route.visits[dropoff_after + 1])
    link(problem, &route.visits[dropoff_after + 2])


cdef void cut_trip(const Problem* problem, Route* route, int trip) noexcept nogil:
    cdef int index = 1, node = trip, _
    for _ in range(2):
        while route.visits[index].node != node:
            index += 1
        route.visits.erase(route.visits.begin() + index)
        link(problem, &route.visits[index - 1])
        node += problem.trips


cdef void summarise(const Problem* problem, Route* route) noexcept nogil:
    cdef const Vehicle* vehicle = route.vehicle
    route.valid = summarise_forward(problem, route)
    if vehicle.layout_count or vehicle.max_meters < FOREVER:
        route.valid &= keeps_layouts_and_range(problem, route)
    cdef Prefix whole = route.visits.back().prefix
    cdef int last_start = start_at_or_before(vehicle, whole.start_by)
    cdef int end_by = min(vehicle.latest_end, last_start + vehicle.max_duration)
    cdef int first_start, end = max(whole.ready, last_start + whole.busy)
    route.valid &= last_start >= vehicle.first_start and end <= end_by
    # A route that is too long or too late is about to be repaired, and must not seem costlier than it will be.
    route.wages = wages(vehicle, end - last_start if route.valid else 0)
    if stop_count(route) == 0:
        route.valid, route.cost, route.wages = True, 0, 0
    if route.valid and problem.metric:
        # More stops can only narrow the choice of shifts, so the present extremes prune insertions early.
        first_start = start_at_or_after(vehicle, whole.ready - vehicle.max_duration)
        summarise_backward(problem, route, first_start, end_by)
        if problem.pace.count and stop_count(route):
            route.valid = narrow_to_shifts(problem, route, first_start)
    else:
        summarise_backward(problem, route, vehicle.first_start, vehicle.latest_end)
    if problem.ride_rate and route.valid:
        route.cost += problem.ride_rate * (moving_aboard(problem, route) + waiting_aboard(route))
    route.cost = summable(route.cost + route.wages)


cdef bint summarise_forward(const Problem* problem, Route* route) noexcept nogil:
    cdef Visit* visit = route.visits.data()
    cdef Visit* last = &route.visits.back()
    cdef Prefix prefix = Prefix(route.vehicle.first_start, 0, route.vehicle.last_start)
    cdef Load load = Load(0, 0, 0), room = route.vehicle.room
    cdef int driving = 0
    cdef bint holds = True
    visit.prefix, visit.load = prefix, load
    while visit != last:
        prefix = extend_forward(problem, prefix, &visit.stop, visit.onward, &visit[1].stop)
        # The caps keep an infeasible route from overflowing.
        prefix.ready, prefix.busy = min(prefix.ready, 2 * FOREVER), min(prefix.busy, 2 * FOREVER)
        driving = min(driving + visit.onward, 2 * FOREVER)
        visit += 1
        load = loaded(load, problem.loads[visit.node])
        holds &= on_time(prefix, &visit.stop) & fits(load, room)
        visit.prefix, visit.load = prefix, load
    route.cost = route.vehicle.rates.driving * driving
    return holds


cdef bint keeps_layouts_and_range(const Problem* problem, const Route* route) noexcept nogil:
    cdef int index, driven = 0
    for index in range(stop_count(route) + 1):
        if route.vehicle.max_meters < FOREVER:
            driven += meters(problem, route.visits[index].node, route.visits[index + 1].node)
        if driven > route.vehicle.max_meters or not has_room(route.vehicle, route.visits[index].load):
            return False
    return True


cdef void summarise_backward(const Problem* problem, Route* route, int first_start, int end_by) noexcept nogil:
    cdef Visit* first = route.visits.data()
    cdef Visit* visit = &route.visits.back()
    cdef Suffix suffix = Suffix(end_by, 0, 0)
    while True:
        visit.suffix = suffix
        visit.prefix.ready = max(visit.prefix.ready, first_start + visit.prefix.busy)
        if visit == first:
            break
        visit -= 1
        suffix = extend_backward(problem, &visit.stop, visit.onward, suffix)
        suffix.arrive_by, suffix.remaining = max(-1, suffix.arrive_by), min(suffix.remaining, 2 * FOREVER)


cdef bint narrow_to_shifts(const Problem* problem, Route* route, int first_start) noexcept nogil:
    """Under rush hours `busy` is a weak bound, so tighten times from the earliest and the latest possible shift."""
    cdef const Vehicle* vehicle = route.vehicle
    cdef Visit* first = route.visits.data()
    cdef Visit* last = &route.visits.back()
    cdef Visit* visit = first
    cdef int time = first_start, last_start = start_at_or_before(vehicle, first.suffix.arrive_by)
    while visit != last and time >= visit.prefix.ready:
        visit.prefix.ready = time
        time = arrival(problem, &visit.stop, time, visit.onward) + visit[1].stop.dwell
        visit += 1
    visit, time = last, last_start + vehicle.max_duration
    while visit != first and time < visit.suffix.arrive_by:
        visit.suffix.arrive_by = time
        visit -= 1
        time = departure(problem, &visit.stop, time, visit.onward) - visit.stop.dwell
    return first_start <= last_start


cdef double moving_aboard(const Problem* problem, const Route* route) noexcept nogil:
    """The sum of the rides, if the vehicle never waited."""
    cdef const Visit* visit
    cdef int index
    cdef double total = 0
    for index in range(1, stop_count(route) + 1):
        visit = &route.visits[index]
        total += visit.prefix.busy - visit.stop.dwell if visit.node >= problem.trips else -visit.prefix.busy
    return total


cdef double waiting_aboard(const Route* route) noexcept nogil:
    """The least that waiting adds to the rides.

    The windows put a floor and a ceiling on the waiting before each stop. So each second of it falls between the last
    stop that cannot bear it and the first that needs it, and is spent where the fewest are aboard.
    """
    cdef const Visit* visits = route.visits.data()
    cdef int last = stop_count(route), after = 1, before = 1, until, index, fewest
    cdef int waited = most_waiting(&visits[1])
    cdef double total = 0
    while True:
        while before <= last and least_waiting(&visits[before]) <= waited:
            before += 1
        if before > last:
            return total
        while after + 1 < before and most_waiting(&visits[after + 1]) <= waited:
            after += 1
        until, fewest = least_waiting(&visits[before]), visits[after].load.trips
        if after + 1 < before:
            until = min(until, most_waiting(&visits[after + 1]))
        for index in range(after + 1, before):
            fewest = min(fewest, visits[index].load.trips)
        total, waited = total + <double>fewest * (until - waited), until


cdef inline int least_waiting(const Visit* visit) noexcept nogil:
    return visit.prefix.ready - visit.prefix.busy


cdef inline int most_waiting(const Visit* visit) noexcept nogil:
    return visit.suffix.arrive_by + visit.stop.dwell - visit.prefix.busy
