"""The arc model's breaks."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jrtjax.problem.service import BreakRule
from jrtjax.solver.milp.program import Variables
from jrtjax.solver.milp.routes import Routes, TypeChoices


class BreakChoices(NamedTuple):
    """For a shift's first break, or its second and so on, by trip.

    It is taken at the depot `before` the trip that begins the route, `after` a trip's drop-off, or `at_door` of a
    trip's pickup; or it is `waived` by the late start of the route that the trip begins. All the trips of a route share
    its `start`. By stop, `taken` says that it was over, or waived, before service there.
    """

    before: Variables
    after: Variables
    at_door: Variables
    waived: Variables
    start: Variables
    taken: Variables


def add_breaks(routes: Routes) -> list[BreakChoices]:
    program = routes.program
    breaks = [_add_choices(routes) for _ in range(max(len(own.kind.breaks) for own in routes.types))]
    if not breaks:
        return []
    program.at_least([(1, routes.release), (-1, routes.time)], 0, [np.tile(routes.carried, 2)])
    reached = _add_arrivals(routes)
    for own in routes.types:
        rules = list(zip(own.kind.breaks, breaks, strict=False))
        for rule, choices in rules:
            _add_places(routes, own, rule, choices, reached)
            _add_window(routes, own, rule, choices)
        for (rule, first), (_, second) in pairwise(rules):
            program.at_least([(1, second.start), (-1, first.start)], rule.length, [own.carries])
    return breaks


def _add_arrivals(routes: Routes) -> Variables:
    """By trip: a time by which the vehicle is at its pickup."""
    n, program, tail, head = routes.day.size, routes.program, routes.arcs.tail, routes.arcs.head
    reached, inward = program.variables(n, *routes.hours), head < n
    drive = [(1, reached[head[inward]]), (-1, routes.release[tail[inward]])]
    program.at_least(drive, routes.takes[inward], [routes.driven[inward]])
    program.at_least([(1, routes.time[:n]), (-1, reached)], 0, [routes.carried])
    for own in routes.types:
        program.at_least([(1, reached), (-1, routes.shift_start)], own.outward, [own.begins])
    return reached


def _add_choices(routes: Routes) -> BreakChoices:
    n, program, tail, head = routes.day.size, routes.program, routes.arcs.tail, routes.arcs.head
    rules = [rule for own in routes.types for rule in own.kind.breaks]
    before, after = program.binaries(n), program.binaries(n)
    at_door = program.binaries(n, any(rule.on_the_way for rule in rules))
    waived = program.binaries(n, any(rule.by_clock for rule in rules))
    # Breaks that are not taken come after the day's end, and those that are waived before its start.
    longest = max(sum(rule.length for rule in own.kind.breaks) for own in routes.types)
    start = program.variables(n, routes.hours[0] - longest, routes.hours[1] + longest)
    routes.share(start)
    program.at_least([(-1, routes.aboard[n:])], 0, [after])
    program.at_least([(-1, routes.aboard[:n])], -1, [at_door])
    taken, never = program.variables(2 * n, 0, 1), program.binaries(n, 0)
    leaving, arriving = np.concatenate([never, after]), np.concatenate([at_door, program.binaries(n, 0)])
    handed_on = [(1, taken[tail]), (1, leaving[tail]), (1, arriving[head]), (-1, taken[head])]
    program.at_least(handed_on, 0, [routes.driven])
    trips = np.arange(n)
    program.sums(n, [(trips, -1, before), (trips, -1, waived), *((trips, 1, own.begins) for own in routes.types)], 0, 1)
    return BreakChoices(before, after, at_door, waived, start, taken)


def _add_places(routes: Routes, own: TypeChoices, rule: BreakRule, choices: BreakChoices, reached: Variables) -> None:
    """The time that the break takes, wherever it is."""
    n, program, start = routes.day.size, routes.program, choices.start
    dwell = routes.day.dwell[n : 2 * n]
    at_depot, at_dropoff = [own.begins, choices.before], [own.carries, choices.after]
    program.at_least([(1, start), (-1, routes.shift_start)], 0, at_depot)
    program.at_least([(1, reached), (-1, start)], rule.length + own.outward, at_depot)
    program.at_least([(1, start), (-1, routes.time[n:])], dwell, at_dropoff)
    program.at_least([(1, routes.release[n:]), (-1, start)], rule.length - dwell, at_dropoff)
    if rule.on_the_way:
        program.at_least([(1, start), (-1, reached)], 0, [own.carries, choices.at_door])
        program.at_least([(1, routes.time[:n]), (-1, start)], rule.length, [own.carries, choices.at_door])
    else:
        program.at_least([(-1, own.carries), (-1, choices.at_door)], -1)


def _add_window(routes: Routes, own: TypeChoices, rule: BreakRule, choices: BreakChoices) -> None:
    """A break starts in its window, and a shift without it starts late enough or ends before the window closes."""
    n, program, (before, after, at_door, waived, start, taken) = routes.day.size, routes.program, choices
    origin = 0 if rule.by_clock else 1
    for when in [own.begins, before], [own.carries, after], [own.carries, at_door]:
        program.at_least([(1, start), (-origin, routes.shift_start)], rule.earliest, when)
        program.at_least([(origin, routes.shift_start), (-1, start)], -rule.latest, when)
    if rule.by_clock:
        program.at_least([(1, routes.shift_start)], rule.waived_from, [own.begins, waived])
    else:
        program.at_least([(-1, own.begins), (-1, waived)], -1)
    program.at_least([(1, before), (1, at_door), (1, waived), (-1, taken[:n])], 0, [own.begins])
    gain = max(0, (own.kind.latest_end if rule.by_clock else own.kind.max_duration) - rule.latest)
    time_left = [(origin, routes.shift_start), (-1, routes.release[n:]), (gain, taken[n:]), (gain, after)]
    program.at_least(time_left, own.closing - rule.latest, [own.ends])
