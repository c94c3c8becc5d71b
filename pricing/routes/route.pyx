"""One route of the search, and the summaries that make its tests O(1)."""

from pricing.model.instance cimport FOREVER, Stop, start_at_or_after, start_at_or_before


cdef inline Visit visit_of(const Problem* problem, int node) noexcept nogil:
    cdef const Stop* stop = &problem.stops[node]
    cdef Visit visit
    visit.node, visit.place, visit.dwell = node, stop.place, stop.dwell
    visit.earliest, visit.latest = stop.earliest, stop.latest
    return visit


cdef inline void join(const Problem* problem, Visit* visit) noexcept nogil:
    visit.onward = problem.travel[<Py_ssize_t>visit.place * problem.places + visit[1].place]


cdef void set_stops(const Problem* problem, Route* route, const int* nodes, int length) noexcept nogil:
    cdef int index
    route.visits.resize(length + 2)
    route.visits[0] = visit_of(problem, route.vehicle.depot)
    route.visits[0].latest = route.vehicle.latest_end
    route.visits[0].onward = 0
    route.visits[length + 1] = route.visits[0]
    for index in range(length):
        route.visits[index + 1] = visit_of(problem, nodes[index])
    for index in range(length + 1):
        join(problem, &route.visits[index])


cdef void add_trip(const Problem* problem, Route* route, int trip, int pickup_after, int dropoff_after) noexcept nogil:
    route.visits.insert(route.visits.begin() + dropoff_after + 1, visit_of(problem, problem.trips + trip))
    route.visits.insert(route.visits.begin() + pickup_after + 1, visit_of(problem, trip))
    join(problem, &route.visits[pickup_after])
    join(problem, &route.visits[pickup_after + 1])
    join(problem, &route.visits[dropoff_after + 1])
    join(problem, &route.visits[dropoff_after + 2])


cdef void cut_trip(const Problem* problem, Route* route, int trip) noexcept nogil:
    cdef int index = 1, node = trip, _
    for _ in range(2):
        while route.visits[index].node != node:
            index += 1
        route.visits.erase(route.visits.begin() + index)
        join(problem, &route.visits[index - 1])
        node += problem.trips


cdef void summarise(const Problem* problem, Route* route) noexcept nogil:
    cdef const Vehicle* vehicle = route.vehicle
    cdef Visit* last = &route.visits.back()
    route.valid = summarise_forward(problem, route)
    cdef int last_start = start_at_or_before(vehicle, last.start_by)
    cdef int end_by = min(vehicle.latest_end, last_start + vehicle.max_duration)
    route.valid &= last_start >= vehicle.first_start and max(last.ready, last_start + last.busy) <= end_by
    if stop_count(route) == 0:
        route.valid, route.driving = True, 0
    if route.valid and problem.travel == problem.shortest:
        # More stops can only narrow the choice of shifts, so today's extremes prune insertions early.
        summarise_backward(route, start_at_or_after(vehicle, last.ready - vehicle.max_duration), end_by)
    else:
        summarise_backward(route, vehicle.first_start, vehicle.latest_end)


cdef bint summarise_forward(const Problem* problem, Route* route) noexcept nogil:
    cdef const Vehicle* vehicle = route.vehicle
    cdef Visit* visit = route.visits.data()
    cdef Visit* last = &route.visits.back()
    cdef int ready = vehicle.first_start, busy = 0, start_by = vehicle.last_start
    cdef int seats = 0, wheelchairs = 0, aboard = 0, driving = 0
    cdef bint broken = False
    while True:
        visit.ready, visit.busy, visit.start_by = ready, busy, start_by
        visit.seats, visit.wheelchairs, visit.aboard = seats, wheelchairs, aboard
        if visit == last:
            break
        # The caps keep a hopeless route from overflowing.
        driving = min(driving + visit.onward, 2 * FOREVER)
        ready = min(ready + visit.onward, 2 * FOREVER)
        busy = min(busy + visit.onward, 2 * FOREVER)
        visit += 1
        ready = max(ready, visit.earliest)
        start_by = min(start_by, visit.latest - busy)
        seats += problem.stops[visit.node].seats
        wheelchairs += problem.stops[visit.node].wheelchairs
        aboard += 2 * (visit.node < problem.trips) - 1
        broken |= (ready > visit.latest) | (seats > vehicle.seats) | (wheelchairs > vehicle.wheelchairs)
        ready += visit.dwell
        busy += visit.dwell
    route.driving = driving
    return not broken


cdef void summarise_backward(Route* route, int first_start, int end_by) noexcept nogil:
    cdef Visit* first = route.visits.data()
    cdef Visit* visit = &route.visits.back()
    cdef int arrive_by = end_by, finish = 0, remaining = 0
    while True:
        visit.arrive_by, visit.finish, visit.remaining = arrive_by, finish, remaining
        visit.ready = max(visit.ready, first_start + visit.busy)
        if visit == first:
            break
        visit -= 1
        remaining = min(remaining + visit.dwell + visit.onward, 2 * FOREVER)
        arrive_by = max(-1, min(visit.latest, arrive_by - visit.dwell - visit.onward))
        finish = max(finish, visit.earliest + remaining)
