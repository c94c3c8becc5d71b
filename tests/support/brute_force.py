"""Every route and every schedule of a tiny day, from the bookings as they stand."""

import math
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from jrtjax.problem.trips import legs_by_rider
from tests.support.plan_timing import Facts, earliest_times, timed_routes


class Best(NamedTuple):
    """The schedule with the most must-serve trips, then the most trips, then the least driving.

    `most_served` ignores must-serve marks. No true bound is below it.
    """

    must_served: int
    served: int
    driving: int
    routes: list
    most_served: int


def feasible_plans(case, *, leg_order=True):
    """Every single route that keeps the rules, once for each place its break can go. Rider ties play no part."""
    facts = Facts(case)
    return [
        plan
        for vehicle, kind in enumerate(facts.fleet)
        if kind.count
        for nodes in _orders(facts, vehicle, (), frozenset(), kind.earliest_start)
        for plan in facts.with_breaks(vehicle, nodes)
        if earliest_times(facts, [plan], leg_order=leg_order)
    ]


def best_route(case, duals, vehicle=None, *, leg_order=True):
    """The largest sum of `duals` (by trip) on one route, of one vehicle type or any; 0 for the empty route."""
    plans = [plan for plan in feasible_plans(case, leg_order=leg_order) if vehicle in (None, plan.vehicle)]
    return max([0, *(sum(duals[node] for node in plan.nodes if node < len(duals)) for plan in plans)])


def best_schedule(case):
    facts, plans_of = Facts(case), defaultdict(list)
    for plan in sorted(feasible_plans(case), key=facts.driving):
        plans_of[frozenset(node for node in plan.nodes if node < facts.size), plan.vehicle].append(plan)
    found = []
    for trips in _sets_of_riders(case):
        driving, plans = _cheapest_cover(facts, plans_of, trips, [], math.inf)
        if plans is not None:
            found.append((sum(case.trips[index].must_serve for index in trips), len(trips), -driving, plans))
    must_served, served, saving, plans = max(found)
    return Best(must_served, served, -saving, timed_routes(facts, plans), max(row[1] for row in found))


def _orders(facts, vehicle, nodes, aboard, free_at):
    """Orders that keep the capacities and, with no waiting but for windows, the windows."""
    if nodes and not aboard:
        yield nodes
    here = nodes[-1] if nodes else 2 * facts.size + vehicle
    for index in range(facts.size):
        node = index + facts.size * (index in aboard)
        time = max(facts.windows[node].earliest, free_at + facts.drive[here][node])
        if node not in nodes and time <= facts.windows[node].latest and facts.fits(vehicle, aboard ^ {index}):
            yield from _orders(facts, vehicle, (*nodes, node), aboard ^ {index}, time + facts.dwell[node])


def _sets_of_riders(case):
    tied = case.service.rules.all_or_nothing
    riders = legs_by_rider(case.trips) if tied else [[index] for index in range(len(case.trips))]
    for count in range(len(riders) + 1):
        for chosen in combinations(riders, count):
            yield frozenset(index for own in chosen for index in own)


def _cheapest_cover(facts, plans_of, left, chosen, to_beat):
    """Add routes to `chosen` that serve exactly the trips `left`, driving less in all than `to_beat`."""
    driving, best = sum(map(facts.driving, chosen)), None
    if not left:
        return driving, chosen
    for (trips, vehicle), plans in plans_of.items():
        in_use = sum(plan.vehicle == vehicle for plan in chosen)
        if min(left) not in trips or not trips <= left or in_use == facts.fleet[vehicle].count:
            continue
        # Only a leg on another vehicle can make a dearer order of the same trips worth having.
        linked = any((first in trips) != (second in trips) for first, second in facts.legs)
        for plan in plans if linked else plans[:1]:
            if driving + facts.driving(plan) < to_beat and (not linked or earliest_times(facts, [*chosen, plan])):
                total, cover = _cheapest_cover(facts, plans_of, left - trips, [*chosen, plan], to_beat)
                if cover is not None:
                    to_beat, best = total, cover
    return to_beat, best
