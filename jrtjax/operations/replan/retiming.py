"""Times for re-planned tours that differ as little as possible from those that riders and drivers were told."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Route
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.part import part_of
from jrtjax.solver.model.timetable import keeps_rules, routes_of

# Narrows a day so that one time stays as it was, if the day allows that time.
_Wish = Callable[[Day], Day]


def retimed_routes(day: Day, tours: Sequence[Tour], plans: Sequence[Route], budget: Budget) -> list[Route]:
    """`plans[i]` is what vehicle type i was to drive; later types had no plan."""
    told: dict[tuple[str, str], int] = {(stop.trip_id, stop.kind): stop.time for plan in plans for stop in plan.stops}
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
    renumbered = [Tour(k, tuple(number[node] for node in tour.nodes), tour.break_at) for k, tour in enumerate(tours)]
    return part_of(day, trips, [tour.vehicle for tour in tours]), renumbered


def _wishes(day: Day, tour: Tour, told: Mapping[tuple[str, str], int], plan: Route | None) -> list[_Wish]:
    """Each pickup, then the shift's start, then all the drop-offs or none, then the break."""
    pickups: dict[int, int] = {}
    dropoffs: dict[int, int] = {}
    for node in tour.nodes:
        kind, times = ("pickup", pickups) if node < day.size else ("dropoff", dropoffs)
        time = told.get((day.trips[node % day.size].trip_id, kind), -1)
        if day.earliest[node] <= time <= day.latest[node]:
            times[node] = time
    start, rest = ([partial(wish, tour.vehicle, plan)] if plan else [] for wish in (_with_start, _with_break))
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
