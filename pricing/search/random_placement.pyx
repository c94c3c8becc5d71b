"""A search move that ignores costs, and tests feasibility only once all its trips are placed.

Cheapest insertion cannot reach every schedule. A trip may fit only beside another, whose stop is a short cut or makes
room for a break; and the best schedule may hold several trips that are not in their cheapest places. This move reaches
any schedule with some chance, which on a day of a few trips is a fair one.
"""

from libcpp.algorithm cimport find

from pricing.model.instance cimport Stop, may_take
from pricing.model.random_numbers cimport below, uniform
from pricing.routes.fleet_timing cimport linked_slot
from pricing.routes.route cimport Route, add_trip, stop_count
from pricing.search.plan cimport TAXI, UNSERVED, may_assign, taxi_can_take

# The chances that one more trip is placed, and that it goes to the same vehicle as the trip before.
cdef double ONE_MORE = 0.65, SAME_SLOT = 0.5


cdef void place_at_random(Plan plan, uint64_t* random, vector[int]* removed) noexcept nogil:
    cdef vector[int] chosen
    cdef int trip, slot = UNSERVED
    choose(plan, below(random, plan.problem.trips), &chosen)
    while uniform(random) < ONE_MORE:
        choose(plan, below(random, plan.problem.trips), &chosen)
    for trip in chosen:
        if plan.slot_of[trip] != UNSERVED:
            plan.remove(trip)
        removed.push_back(trip)
    for trip in chosen:
        if slot == UNSERVED or uniform(random) > SAME_SLOT:
            slot = below(random, plan.routes.size() + (plan.problem.taxis > 0))
        if slot == <int>plan.routes.size():
            if taxi_can_take(plan, trip):
                plan.assign(trip, TAXI)
        else:
            place_on(plan, random, trip, linked_slot(plan.problem, plan.slot_of.data(), trip, slot))


cdef void choose(Plan plan, int trip, vector[int]* chosen) noexcept nogil:
    """Add the trip, and its rider's unserved trips."""
    cdef int leg, rider = plan.problem.rider[trip]
    if plan.rider_weight[rider] < 0:
        return
    for leg in plan.legs[rider]:
        if (leg == trip or plan.slot_of[leg] == UNSERVED) and not plan.pinned[leg]:
            if find(chosen.begin(), chosen.end(), leg) == chosen.end():
                chosen.push_back(leg)


cdef void place_on(Plan plan, uint64_t* random, int trip, int slot) noexcept nogil:
    cdef Route* route = &plan.routes[slot]
    if not (may_take(plan.problem, route.vehicle, trip) and may_assign(plan, trip, slot)):
        return
    cdef int pickup_after = random_gap(route, route.locked, &plan.problem.stops[trip], random)
    cdef int dropoff_after = random_gap(route, pickup_after, &plan.problem.stops[plan.problem.trips + trip], random)
    plan.touch(slot)
    plan.assign(trip, slot)
    add_trip(plan.problem, route, trip, pickup_after, dropoff_after)


cdef int random_gap(const Route* route, int first, const Stop* stop, uint64_t* random) noexcept nogil:
    """A visit, from `first` on, that the stop could follow as far as the order of the windows decides."""
    cdef int index, last = first
    while last < stop_count(route) and route.visits[last + 1].stop.earliest <= stop.latest:
        last += 1
    for index in range(first + 1, last + 1):
        if route.visits[index].stop.latest < stop.earliest:
            first = index
    return first + below(random, last - first + 1)
