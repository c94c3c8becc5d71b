"""Ride limits on a partial route.

A pickup may be delayed to shorten its ride. That only takes up waiting: if it delayed the newest stop, the ride
would be no shorter. So a label's earliest time is right as it stands, and all that is needed is a test.
"""

from pricing.model.instance cimport Stop, shortest, travel


cdef bint rides_hold(const Problem* problem, vector[Visit]& visits) noexcept nogil:
    cdef int newest = visits[0].time
    if not open_rides_can_hold(problem, visits):
        return False
    while visits[0].node >= problem.trips and delay_pickups(problem, visits):
        if not push_on(problem, visits) or visits[0].time > newest:
            return False
    return True


cdef bint open_rides_can_hold(const Problem* problem, const vector[Visit]& visits) noexcept nogil:
    """Try each rider aboard with the latest pickup and the soonest drop-off that the stops so far allow."""
    cdef const Stop* stops = problem.stops
    cdef int position, node, here = visits[0].node, latest = stops[here].latest, elapsed = 0, leg, direct, arrival
    for position in range(<int>visits.size()):
        node = visits[position].node
        if position:
            leg = stops[node].dwell + travel(problem, node, visits[position - 1].node)
            latest, elapsed = min(stops[node].latest, latest - leg), elapsed + leg
        if node < problem.trips and position_of(visits, node + problem.trips, 0, position) == position:
            direct = stops[here].dwell + shortest(problem, here, node + problem.trips)
            arrival = max(stops[node + problem.trips].earliest, visits[0].time + direct)
            if max(arrival - latest, elapsed + direct) - stops[node].dwell > problem.max_ride[node]:
                return False
    return True


cdef inline int position_of(const vector[Visit]& visits, int node, int position, int end) noexcept nogil:
    while position < end and visits[position].node != node:
        position += 1
    return position


cdef bint delay_pickups(const Problem* problem, vector[Visit]& visits) noexcept nogil:
    """Returns whether any pickup moved."""
    cdef int position, pickup, trip, needed
    cdef bint moved = False
    for position in range(<int>visits.size()):
        trip = visits[position].node - problem.trips
        if trip >= 0:
            pickup = position_of(visits, trip, position, visits.size())
            needed = visits[position].time - problem.max_ride[trip] - problem.stops[trip].dwell
            if needed > visits[pickup].time:
                visits[pickup].time, moved = needed, True
    return moved


cdef bint push_on(const Problem* problem, vector[Visit]& visits) noexcept nogil:
    """Let each stop follow the one before it. Returns whether all keep their windows."""
    cdef int position, node, arrival
    for position in range(<int>visits.size() - 1, 0, -1):
        node = visits[position].node
        if visits[position].time > problem.stops[node].latest:
            return False
        arrival = visits[position].time + problem.stops[node].dwell + travel(problem, node, visits[position - 1].node)
        visits[position - 1].time = max(visits[position - 1].time, arrival)
    return True
