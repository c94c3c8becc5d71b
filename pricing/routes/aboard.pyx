"""The rules on what a vehicle carries: capacity, range, who may ride with whom, and limits on rides and idling."""

from libcpp.algorithm cimport find

from pricing.model.instance cimport FOREVER, NO_LEG, Load, Stop, Terms, may_take
from pricing.model.pace cimport quickens_between
from pricing.model.travel cimport arrival, departure, least_time, meters, shortest, travel
from pricing.routes.segments cimport Suffix, extend_backward, has_room, loaded, may_join, soonest_start


cdef bint carries(const Problem* problem, const Vehicle* vehicle, const int* nodes, int length) noexcept nogil:
    cdef int position
    cdef Load load = Load(0, 0, 0)
    for position in range(length):
        load = loaded(load, problem.loads[nodes[position]])
        if not has_room(vehicle, load):
            return False
    if vehicle.max_meters < FOREVER and not within_range(problem, vehicle, nodes, length):
        return False
    return not problem.has_terms or keeps_terms(problem, vehicle, nodes, length)


cdef bint within_range(const Problem* problem, const Vehicle* vehicle, const int* nodes, int length) noexcept nogil:
    """Stops that end with riders aboard are the first part of a route, so they are not charged the drive home."""
    cdef int position, here = vehicle.depot, driven = 0, aboard = 0
    for position in range(length):
        driven += meters(problem, here, nodes[position])
        here, aboard = nodes[position], aboard + problem.loads[nodes[position]].trips
        if driven > vehicle.max_meters:
            return False
    return aboard > 0 or driven + meters(problem, here, vehicle.end_depot) <= vehicle.max_meters


cdef bint keeps_terms(const Problem* problem, const Vehicle* vehicle, const int* nodes, int length) noexcept nogil:
    cdef int position, node, aboard = 0, members = 0, group = 0
    cdef Terms terms
    for position in range(length):
        node = nodes[position]
        if node >= problem.trips:
            aboard, members = aboard - 1, members - (problem.terms[node - problem.trips].group != 0)
            group = group if members else 0
            continue
        terms = problem.terms[node]
        if not (may_take(problem, vehicle, node) and may_join(terms.group, group, aboard)):
            return False
        if terms.leg_before != NO_LEG and not follows_its_leg(problem, nodes, length, position):
            return False
        aboard, members, group = aboard + 1, members + (terms.group != 0), terms.group or group
    return True


cdef bint follows_its_leg(const Problem* problem, const int* nodes, int length, int position) noexcept nogil:
    """The search places linked legs one at a time, so the earlier one may be missing."""
    cdef int leg = problem.terms[nodes[position]].leg_before
    cdef int ended = find(nodes, nodes + length, problem.trips + leg) - nodes
    return ended == length or (ended == position - 1 if problem.terms[leg].waits else ended < position)


cdef bint time_block(const Problem* problem, const int* nodes, int length, int* pickup_at, int* times) noexcept nogil:
    cdef const Stop* before = NULL
    cdef int position = 0, node, trip, pickup, needed, drive = 0, reached
    while position < length:
        node, trip, reached = nodes[position], nodes[position] - problem.trips, times[position]
        if position:
            before, drive = &problem.stops[nodes[position - 1]], travel(problem, nodes[position - 1], node)
            reached = arrival(problem, before, times[position - 1] + before.dwell, drive)
            times[position] = max(times[position], reached)
        if times[position] > problem.stops[node].latest:
            return False
        if times[position] - reached > problem.max_idle:
            needed = departure(problem, before, times[position] - problem.max_idle - 1, drive) + 1 - before.dwell
            position -= 1
            times[position] = max(needed, times[position] + 1)
            continue
        if trip < 0:
            pickup_at[node] = position
        elif problem.has_ride_limits:
            pickup, needed = pickup_at[trip], times[position] - problem.max_ride[trip] - problem.stops[trip].dwell
            if needed > times[pickup]:
                if not can_shorten(problem, nodes, times, pickup, position):
                    return False
                position, times[pickup] = pickup, needed
                continue
        position += 1
    return True


cdef bint can_shorten(const Problem* problem, const int* nodes, const int* times, int first, int last) noexcept nogil:
    """A later pickup shortens a ride only by the waiting in it, or by reaching a quicker hour."""
    cdef const Stop* stop
    cdef int position, drive
    for position in range(first, last):
        stop, drive = &problem.stops[nodes[position]], travel(problem, nodes[position], nodes[position + 1])
        if times[position + 1] > arrival(problem, stop, times[position] + stop.dwell, drive):
            return True
    return quickens_between(&problem.pace, times[first], problem.stops[nodes[last]].latest)


cdef bint open_rides_can_hold(const Problem* problem, const int* nodes, int length, const int* times) noexcept nogil:
    """Try each rider with the latest pickup and the soonest drop-off that the stops so far allow."""
    cdef const Stop* stops = problem.stops
    cdef int position, node, dropoff, here = nodes[length - 1], ride, soonest
    cdef Suffix since = Suffix(stops[here].latest, 0, 0)
    for position in range(length - 1, -1, -1):
        node, dropoff = nodes[position], nodes[position] + problem.trips
        if position < length - 1:
            since = extend_backward(problem, &stops[node], travel(problem, node, nodes[position + 1]), since)
        if node < problem.trips and find(nodes + position, nodes + length, dropoff) == nodes + length:
            ride = stops[here].dwell + least_time(problem, &stops[here], shortest(problem, here, dropoff))
            soonest = soonest_start(problem, here, times[length - 1], dropoff)
            if max(since.remaining + ride, soonest - since.arrive_by) - stops[node].dwell > problem.max_ride[node]:
                return False
    return True
