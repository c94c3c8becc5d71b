"""A shift's hours and breaks, judged from its written times."""

from collections.abc import Iterator
from itertools import zip_longest

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.clock import format_clock
from jrtjax.problem.schedule import Break, Route
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.problem.words import in_words


def shift_faults(route: Route, kind: VehicleType) -> Iterator[Fault]:
    start, end = route.shift_start, route.shift_end
    if (size := kind.earliest_start - start) > 0:
        yield Fault("hours", f"the shift starts {in_words(size)} before {format_clock(kind.earliest_start)}", size=size)
    elif kind.step and (size := (start - kind.earliest_start) % kind.step):
        yield Fault("grid", f"the shift starts {in_words(size)} off the grid of shift starts", size=size)
    if kind.latest_start is not None and (size := start - kind.latest_start) > 0:
        yield Fault("hours", f"the shift starts {in_words(size)} after {format_clock(kind.latest_start)}", size=size)
    if (size := end - kind.latest_end) > 0:
        yield Fault("hours", f"the shift ends {in_words(size)} after {format_clock(kind.latest_end)}", size=size)
    if (size := end - start - kind.max_duration) > 0:
        yield Fault("shift_length", f"the shift is {in_words(size)} too long", size=size)
    for number, (rule, taken) in enumerate(zip_longest(kind.breaks, route.breaks), 1):
        yield from _break_faults(route, rule, taken, break_name(number, route, kind))


def break_name(number: int, route: Route, kind: VehicleType | None) -> str:
    return f"break {number}" if route.later_breaks or (kind and kind.later_breaks) else "the break"


def _break_faults(route: Route, rule: BreakRule | None, taken: Break | None, name: str) -> Iterator[Fault]:
    if taken and (size := taken.start - taken.end) > 0:
        yield Fault("break", f"{name} ends {in_words(size)} before it starts", size=size)
    if rule is None or (overtime := route.shift_end - route.shift_start - rule.latest) <= 0:
        return
    if taken is None:
        message = f"the shift has no {name.removeprefix('the ')}, and is {in_words(overtime)} too long for that"
        yield Fault("break", message, size=overtime)
        return
    if (size := rule.length - (taken.end - taken.start)) > 0:
        yield Fault("break", f"{name} is {in_words(size)} too short", size=size)
    if (size := route.shift_start + rule.earliest - taken.start) > 0:
        yield Fault("break", f"{name} starts {in_words(size)} early", size=size)
    if (size := taken.start - route.shift_start - rule.latest) > 0:
        yield Fault("break", f"{name} starts {in_words(size)} late", size=size)
