"""Every route and every schedule of a tiny day, from the bookings as they stand."""

import math
from collections import defaultdict
from functools import cache
from itertools import combinations
from typing import NamedTuple

from jrtjax.problem.trips import legs_by_rider
from tests.support.facts import Facts, Plan
from tests.support.plan_cost import cheapest_times, floor, money, objective, value
from tests.support.plan_timing import earliest_times, timed_routes

# Less than any saving, and more than floating-point error.
TIE = 1e-7


class Best(NamedTuple):
    """The schedule with the most must-serve trips, then priority, then trips, and then the least `objective`.

    That is its `cost` with riders' time at its rate or, on a day with no prices, its `driving` with riders' time at its
    weight. In rush hours, riders' time is left out. `most_served` ignores must-serve marks: no true bound is below it.
    """

    must_served: int
    served: int
    driving: int
    routes: list
    most_served: int
    objective: float
    cost: float
    overflow: tuple
    plans: list


def feasible_plans(case, *, leg_order=True):
    """Every single route that keeps the rules, once for each placing of its breaks. `all_or_nothing` plays no part."""
    facts = Facts(case)
    return [
        plan
        for vehicle, kind in enumerate(facts.fleet)
        if kind.count
        for nodes in _orders(facts, vehicle, (), frozenset(), kind.earliest_start)
        if facts.keeps_links(nodes) and facts.within_range(Plan(vehicle, nodes))
        for plan in facts.with_breaks(vehicle, nodes)
        if earliest_times(facts, [plan], leg_order=leg_order)
    ]


def best_route(case, duals, vehicle=None, *, leg_order=True):
    """The largest sum of `duals` (by trip) on one route, of one vehicle type or any; 0 for the empty route."""
    plans = [plan for plan in feasible_plans(case, leg_order=leg_order) if vehicle in (None, plan.vehicle)]
    return max([0, *(sum(duals[node] for node in plan.nodes if node < len(duals)) for plan in plans)])


def best_schedule(case):
    facts = Facts(case)
    rates = objective(facts)._replace(riding=0) if facts.pace else objective(facts)
    covers = _Covers(facts, rates, feasible_plans(case))
    rank = {
        trips: (sum(case.trips[i].must_serve for i in trips), sum(case.trips[i].priority for i in trips), len(trips))
        for trips in _sets_of_riders(case)
        if covers.exist(trips)
    }
    top = max(rank.values())
    total, plans, taxis = covers.cheapest(trips for trips in rank if rank[trips] == top)
    times = covers.timetable(plans)
    cost = value(facts, money(facts), plans, times) + sum(map(facts.fare, taxis))
    driving, overflow = sum(map(facts.driving, plans)), tuple(case.trips[index].trip_id for index in taxis)
    routes = timed_routes(facts, plans, times)
    return Best(top[0], top[2], driving, routes, max(map(len, rank)), float(total), float(cost), overflow, list(plans))


def least_cost(case, served):
    """The least operating cost of any schedule that serves so many trips or more. No true cost bound is above it."""
    facts = Facts(case)
    covers = _Covers(facts, money(facts), feasible_plans(case))
    return float(covers.cheapest(trips for trips in _sets_of_riders(case) if len(trips) >= served)[0])


def _orders(facts, vehicle, nodes, aboard, free_at):
    """Orders that keep the rules on who is aboard and, with no waiting but for windows, the windows."""
    if nodes and not aboard:
        yield nodes
    here = nodes[-1] if nodes else 2 * facts.size + vehicle
    for index in range(facts.size):
        node = index + facts.size * (index in aboard)
        if node not in nodes:
            time = max(facts.windows[node].earliest, facts.arrival(free_at, here, node))
            if time <= facts.windows[node].latest and facts.fits(vehicle, aboard ^ {index}):
                yield from _orders(facts, vehicle, (*nodes, node), aboard ^ {index}, time + facts.dwell[node])


def _sets_of_riders(case):
    tied = case.service.rules.all_or_nothing
    riders = legs_by_rider(case.trips) if tied else [[index] for index in range(len(case.trips))]
    for count in range(len(riders) + 1):
        for chosen in combinations(riders, count):
            yield frozenset(index for own in chosen for index in own)


class _Covers:
    """Ways to serve exactly a given set of trips, by routes and taxis."""

    def __init__(self, facts, rates, plans):
        self._facts, self._rates, self._plans_of = facts, rates, defaultdict(list)
        self._floor = {plan: floor(facts, rates, plan) for plan in plans}
        for plan in sorted(plans, key=self._floor.get):
            self._plans_of[self._trips_of(plan), plan.vehicle].append(plan)
        taxi = facts.service.overflow
        self._taxis = facts.size if taxi is None or taxi.max_trips is None else taxi.max_trips
        self._vans = math.inf if facts.service.max_at_once is None else facts.service.max_at_once
        self._times = cache(lambda plans: cheapest_times(facts, rates, plans))
        self._to_beat = math.inf

    def exist(self, trips):
        self._to_beat = math.inf
        return any(self._covers(trips, (), (), 0, self._floor.get))

    def cheapest(self, sets):
        """(Value, plans, trips in taxis) over all the sets. The value is infinite if none can be served."""
        self._to_beat, best = math.inf, (math.inf, (), ())
        for trips in sets:
            for plans, taxis in self._covers(trips, (), (), 0, self._alone):
                total = value(self._facts, self._rates, plans, self.timetable(plans))
                total += sum(map(self._facts.fare, taxis))
                if total < self._to_beat:
                    self._to_beat, best = total - TIE, (total, plans, taxis)
        return best

    def timetable(self, plans):
        """Each plan's own best times will do, unless they put a rider's legs out of order or need too many vans."""
        facts, times = self._facts, {}
        for number, plan in enumerate(plans):
            for event, time in self._times((plan,)).items():
                times[(event[0], number, *event[2:]) if isinstance(event, tuple) else event] = time
        shifts = [(times["start", number], times["end", number]) for number in range(len(plans))]
        if any(sum(start <= time < end for start, end in shifts) > self._vans for time, _ in shifts):
            return self._times(plans)
        ends = [(facts.size + first, second) for first, second in facts.legs if first in times and second in times]
        return self._times(plans) if any(times[a] + facts.dwell[a] > times[b] for a, b in ends) else times

    def _alone(self, plan):
        return value(self._facts, self._rates, [plan], self._times((plan,)))

    def _trips_of(self, plan):
        return frozenset(node for node in plan.nodes if node < self._facts.size)

    def _covers(self, left, chosen, taxis, spent, price):
        """Those that might cost less than `_to_beat`, which the caller lowers as it goes."""
        facts = self._facts
        if spent >= self._to_beat:
            return
        if not left:
            yield chosen, taxis
            return
        first = min(left)
        if len(taxis) < self._taxis and (fare := facts.fare(first)) is not None:
            yield from self._covers(left - {first}, chosen, (*taxis, first), spent + fare, price)
        for (trips, vehicle), plans in self._plans_of.items():
            in_use = sum(plan.vehicle == vehicle for plan in chosen)
            if first not in trips or not trips <= left or in_use == facts.fleet[vehicle].count:
                continue
            # Only another route can make a costlier order of the same trips worth having, by sharing a rider or a van.
            shared = any((a in trips) != (b in trips) for a, b in facts.legs) or self._vans < math.inf
            least = math.inf
            for plan in plans:
                if self._floor[plan] >= min(least, self._to_beat - spent):
                    break
                if price(plan) < least and (not shared or earliest_times(facts, [*chosen, plan])):
                    least = least if shared else price(plan)
                    yield from self._covers(left - trips, (*chosen, plan), taxis, spent + price(plan), price)
