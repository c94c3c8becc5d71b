"""A shift's hours, breaks and range, judged from its written times and stops."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import pairwise, zip_longest

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.clock import shown_clock
from jrtjax.problem.geography.distances import meters_of
from jrtjax.problem.geography.travel import DISTANCE_UNITS, TravelTimes
from jrtjax.problem.schedule import Break, Route
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.problem.trips import Trip
from jrtjax.problem.words import in_words


def shift_faults(route: Route, kind: VehicleType, clock_hours: int) -> Iterator[Fault]:
    start, end = route.shift_start, route.shift_end
    clock = partial(shown_clock, clock_hours=clock_hours, exact=True)
    if (size := kind.earliest_start - start) > 0:
        yield Fault("hours", f"the shift starts {in_words(size)} before {clock(kind.earliest_start)}", size=size)
    elif kind.step and (size := (start - kind.earliest_start) % kind.step):
        yield Fault("grid", f"the shift starts {in_words(size)} off the grid of shift starts", size=size)
    if kind.latest_start is not None and (size := start - kind.latest_start) > 0:
        yield Fault("hours", f"the shift starts {in_words(size)} after {clock(kind.latest_start)}", size=size)
    if (size := end - kind.latest_end) > 0:
        yield Fault("hours", f"the shift ends {in_words(size)} after {clock(kind.latest_end)}", size=size)
    if (size := end - start - kind.max_duration) > 0:
        yield Fault("shift_length", f"the shift is {in_words(size)} too long", size=size)
    for number, (rule, taken) in enumerate(zip_longest(kind.breaks_due(start), route.breaks), 1):
        yield from _break_faults(route, rule, taken, break_name(number, route, kind))


def range_faults(
    route: Route, kind: VehicleType, booked: Mapping[str, Trip], travel: TravelTimes, unit: str
) -> Iterator[Fault]:
    if kind.max_meters is None:
        return
    places = [getattr(booked[stop.trip_id], stop.kind) for stop in route.stops if stop.trip_id in booked]
    driven = sum(meters_of(list(pairwise([kind.depot, *places, kind.last_depot])), travel))
    if (size := driven - kind.max_meters) > 0:
        lengths = (f"{meters / DISTANCE_UNITS[unit]:,.2f} {unit}" for meters in (driven, kind.max_meters))
        yield Fault("range", "it drives {}, and its range is {}".format(*lengths), size=size)


def break_name(number: int, route: Route, kind: VehicleType | None) -> str:
    return f"break {number}" if route.later_breaks or (kind and kind.later_breaks) else "the break"


def _break_faults(route: Route, rule: BreakRule | None, taken: Break | None, name: str) -> Iterator[Fault]:
    if taken and (size := taken.start - taken.end) > 0:
        yield Fault("break", f"{name} ends {in_words(size)} before it starts", size=size)
    if rule is None:
        return
    opens, closes = rule.window(route.shift_start)
    if (overtime := route.shift_end - closes) <= 0:
        return
    if taken is None:
        excess = (
            f"ends {in_words(overtime)} after it is due"
            if rule.by_clock
            else f"is {in_words(overtime)} too long for that"
        )
        message = f"the shift has no {name.removeprefix('the ')}, and {excess}"
        yield Fault("break", message, size=overtime)
        return
    if (size := rule.length - (taken.end - taken.start)) > 0:
        yield Fault("break", f"{name} is {in_words(size)} too short", size=size)
    if (size := opens - taken.start) > 0:
        yield Fault("break", f"{name} starts {in_words(size)} early", size=size)
    if (size := taken.start - closes) > 0:
        yield Fault("break", f"{name} starts {in_words(size)} late", size=size)
