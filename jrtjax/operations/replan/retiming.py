"""Times for re-planned tours that differ as little as possible from those that riders and drivers were told."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from jrtjax.operations.replan.rest_of_day import with_break_rules
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Route, StopKind
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.part import part_of
from jrtjax.solver.model.timetable import keeps_rules, routes_of

# Narrows a day so that one time stays as it was, if the day allows that time.
_Wish = Callable[[Day], Day]
# Times by trip and kind of stop.
_Told = Mapping[tuple[str, StopKind], int]


def retimed_routes(day: Day, tours: Sequence[Tour], told: _Told, plans: Sequence[Route], budget: Budget) -> list[Route]:
    """`plans[i]` has the start and the breaks that vehicle type i was to have; later types had no plan."""
    routes: dict[Tour, Route] = {}
    for group in _timed_together(day, tours):
        part, renumbered = _part_with(day, group)
        for tour, original in zip(renumbered, group, strict=True):
            plan = plans[original.vehicle] if original.vehicle < len(plans) else None
            part = _granted(part, renumbered, _wishes(part, tour, told, plan), budget)
        routes.update(zip(group, routes_of(part, renumbered), strict=True))
    return [routes[tour] for tour in tours]


def _timed_together(day: Day, tours: Sequence[Tour]) -> list[list[Tour]]:
    """Each tour by itself, but for those with a leg that could run into another."""
    linked = set(day.leg_order.ravel().tolist())
    together = [tour for tour in tours if linked.intersection(tour.nodes)]
    return [[tour] for tour in tours if tour not in together] + ([together] if together else [])


def _part_with(day: Day, tours: Sequence[Tour]) -> tuple[Day, list[Tour]]:
    """The least day that holds the tours, each on a type of its own: it is far quicker to test."""
    trips = [node for tour in tours for node in tour.nodes if node < day.size]
    number = {node: index for index, node in enumerate(trips + [day.size + trip for trip in trips])}
    renumbered = [
        tour._replace(vehicle=k, nodes=tuple(number[node] for node in tour.nodes)) for k, tour in enumerate(tours)
    ]
    return part_of(day, trips, [tour.vehicle for tour in tours]), renumbered


def _wishes(day: Day, tour: Tour, told: _Told, plan: Route | None) -> list[_Wish]:
    """Each pickup, then the shift's start, then all the drop-offs or none, then the breaks."""
    pickups: dict[int, int] = {}
    dropoffs: dict[int, int] = {}
    for node in tour.nodes:
        times = pickups if node < day.size else dropoffs
        time = told.get((day.trips[node % day.size].trip_id, "pickup" if node < day.size else "dropoff"), -1)
        if day.earliest[node] <= time <= day.latest[node]:
            times[node] = time
    start, rest = ([partial(wish, tour.vehicle, plan)] if plan else [] for wish in (_with_start, _with_breaks))
    each_pickup = [partial(_at_times, {node: time}) for node, time in pickups.items()]
    return [*each_pickup, *start, partial(_at_times, dropoffs), *rest]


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


def _at_times(times: Mapping[int, int], day: Day) -> Day:
    earliest, latest = day.earliest.copy(), day.latest.copy()
    for node, time in times.items():
        earliest[node] = latest[node] = time
    return replace(day, earliest=earliest, latest=latest)


def _with_start(vehicle: int, plan: Route, day: Day) -> Day:
    kind, start = day.fleet[vehicle], plan.shift_start
    last = kind.latest_end if kind.latest_start is None else min(kind.latest_start, kind.latest_end)
    if start not in range(kind.earliest_start, last + 1, kind.step or 1):
        return day
    return _with_type(day, vehicle, replace(kind, earliest_start=start, latest_start=start))


def _with_breaks(vehicle: int, plan: Route, day: Day) -> Day:
    kind = day.fleet[vehicle]
    rules = list(kind.breaks)
    for number, (rule, taken) in enumerate(zip(kind.breaks, plan.breaks, strict=False)):
        after = taken.start - kind.earliest_start
        if rule.earliest <= after <= rule.latest:
            rules[number] = BreakRule(rule.length, after, after)
    in_order = all(a.earliest <= b.earliest and a.latest <= b.latest for a, b in pairwise(rules))
    if kind.latest_start != kind.earliest_start or not in_order:
        return day
    return _with_type(day, vehicle, with_break_rules(kind, rules))


def _with_type(day: Day, vehicle: int, kind: VehicleType) -> Day:
    return replace(day, fleet=(*day.fleet[:vehicle], kind, *day.fleet[vehicle + 1 :]))
