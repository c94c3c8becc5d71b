"""From a remainder's new tours to whole routes, whose times differ as little as possible from those that were told."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from jrtjax.operations.progress.driving import breaks_of, items_of, with_items
from jrtjax.operations.progress.vehicles import Vehicle
from jrtjax.operations.remainder.day import Remainder
from jrtjax.operations.remainder.fleet import counted_from, with_break_rules
from jrtjax.problem.clock import FOREVER, MINUTE
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Route, StopKind
from jrtjax.problem.service import VehicleType
from jrtjax.problem.will_call import is_continuation
from jrtjax.solver.model.part import part_of
from jrtjax.solver.model.timetable import keeps_rules, routes_of, shifts_of

_PROMPT_STEP = 5 * MINUTE

# A preferred time: it narrows a day so that one stop, start or break stays where it was, if the day allows that.
_Preference = Callable[[Day], Day]
# The time that was told for a trip's stop, if any.
Told = Callable[[str, StopKind], int | None]


def new_routes(rest: Remainder, tours: Sequence[Tour], also: Collection[str], told: Told | None) -> dict[str, Route]:
    """By run: for those whose tours have changed or that are named in `also`, and those that wait on their riders."""
    day, own = rest.day, tours[: len(rest.vehicles)]
    changed = {
        number
        for number, (old, new) in enumerate(zip(rest.tours, own, strict=False))
        if old.nodes != new.nodes or new.start not in (-1, old.start) or rest.vehicles[number].name in also
    }
    used = [tour for tour in own if tour.nodes]
    shifts = (
        dict(zip((t.vehicle for t in used), shifts_of(day, used), strict=True)) if day.max_at_once < FOREVER else {}
    )
    for number in shifts.keys() - changed:
        shifts[number] = shifts[number][0], rest.vehicles[number].run.route.shift_end
    routes = {rest.vehicles[n].name: _sent_home(rest, rest.vehicles[n]) for n in changed if not own[n].nodes}
    for group in _timed_together(day, used):
        if changed.isdisjoint(numbers := [tour.vehicle for tour in group]):
            continue
        others = tuple(shift for number, shift in shifts.items() if number not in numbers)
        part, renumbered = _part_with(replace(day, busy=day.busy + others), group)
        if shifts and not keeps_rules(part, renumbered):
            # The written times of other runs leave no van free. The caller's check then rejects these routes.
            part = replace(part, max_at_once=FOREVER)
        for tour, number in zip(renumbered, numbers, strict=True):
            kept = _preferences(part, tour, told, rest.vehicles[number]) if told else []
            part = _preferring(part, renumbered, [*kept, *_promptly(rest, part, tour)])
        for number, route in zip(numbers, routes_of(part, renumbered), strict=True):
            routes[rest.vehicles[number].name] = _whole(rest.vehicles[number], route)
            shifts |= {number: (route.shift_start, route.shift_end)} if shifts else {}
    return routes


def _sent_home(rest: Remainder, at: Vehicle) -> Route:
    return at.run.unscheduled().route if at.state == "waiting" else rest.tracker.projected(at, ())


def _whole(at: Vehicle, ahead: Route) -> Route:
    start = ahead.shift_start if at.state == "waiting" else at.run.route.shift_start
    items = items_of(replace(ahead, stops=ahead.stops[len(at.aboard) :]))
    return with_items(replace(at.run.route, shift_start=start, shift_end=ahead.shift_end), [*at.fixed, *items])


def _timed_together(day: Day, tours: Sequence[Tour]) -> list[list[Tour]]:
    """The connected groups of tours in which one rider's legs could run into each other."""
    group_of = {tour.vehicle: [tour] for tour in tours}
    vehicle_of = {node: tour.vehicle for tour in tours for node in tour.nodes} if len(day.leg_order) else {}
    for earlier, later in day.leg_order.tolist():
        if earlier in vehicle_of and later in vehicle_of:
            first, second = group_of[vehicle_of[earlier]], group_of[vehicle_of[later]]
            if first is not second:
                first += second
                group_of |= dict.fromkeys((tour.vehicle for tour in second), first)
    return list({id(group): group for group in group_of.values()}.values())


def _part_with(day: Day, tours: Sequence[Tour]) -> tuple[Day, list[Tour]]:
    """The least day that holds the tours, which is far quicker to test."""
    trips = [node for tour in tours for node in tour.nodes if node < day.size]
    number = {node: index for index, node in enumerate(trips + [day.size + trip for trip in trips])}
    renumbered = [
        tour._replace(vehicle=k, nodes=tuple(number[node] for node in tour.nodes)) for k, tour in enumerate(tours)
    ]
    return part_of(day, trips, [tour.vehicle for tour in tours]), renumbered


def _preferences(day: Day, tour: Tour, told: Told, at: Vehicle) -> list[_Preference]:
    """Each pickup, then the shift's start, then all the drop-offs or none, then the breaks."""
    times: Mapping[StopKind, dict[int, int]] = {"pickup": {}, "dropoff": {}}
    for node in tour.nodes:
        kind: StopKind = "pickup" if node < day.size else "dropoff"
        time = told(day.trips[node % day.size].trip_id, kind)
        if time is not None and day.earliest[node] <= time <= day.latest[node]:
            times[kind][node] = time
    pickups = [partial(_at_times, {node: time}) for node, time in times["pickup"].items()]
    start = [partial(_with_start, tour.vehicle, at)] if at.run.scheduled and tour.start < 0 else []
    return [*pickups, *start, partial(_at_times, times["dropoff"]), partial(_with_breaks, tour.vehicle, at)]


def _promptly(rest: Remainder, day: Day, tour: Tour) -> list[_Preference]:
    """A rider who is waiting already, after a will-call or a breakdown, is picked up as early as can be."""
    bookings = rest.workday.state.bookings
    names = {node: day.trips[node].trip_id for node in tour.nodes if node < day.size}
    waiting = [
        n for n, name in names.items() if bookings[name].called_at is not None or is_continuation(name, bookings)
    ]
    return [
        partial(_no_later, node, time)
        for node in waiting
        for time in reversed(range(day.earliest[node], day.latest[node], _PROMPT_STEP))
    ]


def _preferring(day: Day, tours: Sequence[Tour], preferences: Sequence[_Preference]) -> Day:
    """With each preference that those before it leave possible. Most can be met, so bisection needs few tests."""
    if not preferences:
        return day
    narrowed = day
    for preference in preferences:
        narrowed = preference(narrowed)
    if keeps_rules(narrowed, tours):
        return narrowed
    if len(preferences) == 1:
        return day
    half = len(preferences) // 2
    return _preferring(_preferring(day, tours, preferences[:half]), tours, preferences[half:])


def _at_times(times: Mapping[int, int], day: Day) -> Day:
    earliest, latest = day.earliest.copy(), day.latest.copy()
    for node, time in times.items():
        earliest[node] = latest[node] = time
    return replace(day, earliest=earliest, latest=latest)


def _no_later(node: int, time: int, day: Day) -> Day:
    latest = day.latest.copy()
    latest[node] = min(latest[node], time)
    return replace(day, latest=latest)


def _with_start(vehicle: int, at: Vehicle, day: Day) -> Day:
    kind, start = day.fleet[vehicle], at.run.route.shift_start
    last = kind.latest_end if kind.latest_start is None else min(kind.latest_start, kind.latest_end)
    if start not in range(kind.earliest_start, last + 1, kind.step or 1):
        return day
    return _with_type(day, vehicle, replace(kind, earliest_start=start, latest_start=start))


def _with_breaks(vehicle: int, at: Vehicle, day: Day) -> Day:
    kind = day.fleet[vehicle]
    if kind.latest_start != kind.earliest_start or not kind.breaks:
        return day
    start = kind.earliest_start
    rules = [counted_from(start, rule, start) for rule in kind.breaks_due(start)]
    for number, (rule, taken) in enumerate(zip(rules, breaks_of(at.ahead), strict=False)):
        if rule.earliest <= (after := taken.start - start) <= rule.latest:
            rules[number] = replace(rule, earliest=after, latest=after)
    in_order = all(a.earliest <= b.earliest and a.latest <= b.latest for a, b in pairwise(rules))
    return _with_type(day, vehicle, with_break_rules(kind, rules)) if in_order else day


def _with_type(day: Day, vehicle: int, kind: VehicleType) -> Day:
    return replace(day, fleet=(*day.fleet[:vehicle], kind, *day.fleet[vehicle + 1 :]))
