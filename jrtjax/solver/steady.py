"""Times for re-planned tours that differ as little as possible from those that riders and drivers were told."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Route
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.solver.budget import Budget
from jrtjax.solver.start import trip_numbers
from jrtjax.solver.timetable import keeps_rules, routes_of

# Narrows a day so that one time stays as it was, if the day allows that time.
_Wish = Callable[[Day], Day]


def steady_routes(day: Day, tours: Sequence[Tour], plans: Sequence[Route], budget: Budget) -> list[Route]:
    """`plans[i]` is what vehicle type i was to drive. Pickups are held first, then starts, drop-offs and breaks."""
    numbers = trip_numbers(day)
    told = {
        numbers[stop.trip_id] + day.size * (stop.kind == "dropoff"): stop.time
        for plan in plans
        for stop in plan.stops
        if stop.trip_id in numbers
    }
    linked = set(day.leg_order.ravel().tolist())
    together = [tour for tour in tours if linked.intersection(tour.nodes)]
    for tour in tours:
        nodes = [node for node in tour.nodes if node in told and day.earliest[node] <= told[node] <= day.latest[node]]
        pickups = [partial(_at_time, node, told[node]) for node in nodes if node < day.size]
        dropoffs = [partial(_at_time, node, told[node]) for node in nodes if node >= day.size]
        wishes: list[_Wish] = [*pickups, *dropoffs]
        if tour.vehicle < len(plans):
            start, rest = (partial(wish, tour.vehicle, plans[tour.vehicle]) for wish in (_with_start, _with_break))
            wishes = [*pickups, start, *dropoffs, rest]
        day = _granted(day, together if tour in together else [tour], wishes, budget)
    return routes_of(day, tours)


def _granted(day: Day, tours: Sequence[Tour], wishes: Sequence[_Wish], budget: Budget) -> Day:
    """Grant each wish that the ones before it leave possible. Halving makes few tests, since most can be granted."""
    narrowed = day
    for wish in wishes:
        narrowed = wish(narrowed)
    if keeps_rules(narrowed, tours):
        return narrowed
    if len(wishes) <= 1 or budget.exhausted:
        return day
    half = len(wishes) // 2
    return _granted(_granted(day, tours, wishes[:half], budget), tours, wishes[half:], budget)


def _at_time(node: int, time: int, day: Day) -> Day:
    earliest, latest = day.earliest.copy(), day.latest.copy()
    earliest[node] = latest[node] = time
    return replace(day, earliest=earliest, latest=latest)


def _with_start(vehicle: int, plan: Route, day: Day) -> Day:
    kind, start = day.fleet[vehicle], plan.shift_start
    last = kind.latest_end if kind.latest_start is None else min(kind.latest_start, kind.latest_end)
    if start not in range(kind.earliest_start, last + 1, kind.step or 1):
        return day
    return _with_type(day, vehicle, replace(kind, earliest_start=start, latest_start=start))


def _with_break(vehicle: int, plan: Route, day: Day) -> Day:
    kind, rule = day.fleet[vehicle], day.fleet[vehicle].driver_break
    if not (rule and plan.driver_break and kind.latest_start == kind.earliest_start):
        return day
    after = plan.driver_break.start - kind.earliest_start
    if not rule.earliest <= after <= rule.latest:
        return day
    return _with_type(day, vehicle, replace(kind, driver_break=BreakRule(rule.length, after, after)))


def _with_type(day: Day, vehicle: int, kind: VehicleType) -> Day:
    return replace(day, fleet=(*day.fleet[:vehicle], kind, *day.fleet[vehicle + 1 :]))
