"""The arc model's breaks."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jrtjax.problem.service import BreakRule
from jrtjax.solver.milp.program import Variables
from jrtjax.solver.milp.routes import Routes, TypeChoices


class BreakChoices(NamedTuple):
    """For a shift's first break, or its second and so on, by trip.

    It is taken at the depot `before` the trip that begins the route, or `after` a trip's drop-off. All the trips of a
    route share its `start`. By stop, `taken` says that it was over before the vehicle arrived.
    """

    before: Variables
    after: Variables
    start: Variables
    taken: Variables


def add_breaks(routes: Routes) -> list[BreakChoices]:
    program = routes.program
    breaks = [_add_choices(routes) for _ in range(max(len(own.kind.breaks) for own in routes.types))]
    if breaks:
        program.at_least([(1, routes.release), (-1, routes.time)], 0, [np.tile(routes.carried, 2)])
    for own in routes.types:
        rules = list(zip(own.kind.breaks, breaks, strict=False))
        for rule, choices in rules:
            _add_rule(routes, own, rule, choices)
        for (rule, first), (_, second) in pairwise(rules):
            program.at_least([(1, second.start), (-1, first.start)], rule.length, [own.carries])
    return breaks


def _add_choices(routes: Routes) -> BreakChoices:
    n, program, tail, head = routes.day.size, routes.program, routes.arcs.tail, routes.arcs.head
    before, after = program.binaries(n), program.binaries(n)
    # Breaks that are not taken come after the day's end.
    longest = max(sum(rule.length for rule in own.kind.breaks) for own in routes.types)
    start = program.variables(n, routes.hours[0], routes.hours[1] + longest)
    routes.share(start)
    program.at_least([(-1, routes.aboard[n:])], 0, [after])
    taken, rests = program.variables(2 * n, 0, 1), np.concatenate([program.binaries(n, 0), after])
    program.at_least([(1, taken[tail]), (1, rests[tail]), (-1, taken[head])], 0, [routes.driven])
    trips = np.arange(n)
    program.sums(n, [(trips, -1, before), *((trips, 1, own.begins) for own in routes.types)], 0, 1)
    return BreakChoices(before, after, start, taken)


def _add_rule(routes: Routes, own: TypeChoices, rule: BreakRule, choices: BreakChoices) -> None:
    n, program, (before, after, start, taken) = routes.day.size, routes.program, choices
    release, dwell = routes.release[n:], routes.day.dwell[n : 2 * n]
    at_depot, at_dropoff = [own.begins, before], [own.carries, after]
    for when in at_depot, at_dropoff:
        program.at_least([(1, start), (-1, routes.shift_start)], rule.earliest, when)
        program.at_least([(1, routes.shift_start), (-1, start)], -rule.latest, when)
    program.at_least([(1, routes.time[:n]), (-1, start)], rule.length + own.outward, at_depot)
    program.at_least([(1, start), (-1, routes.time[n:])], dwell, at_dropoff)
    program.at_least([(1, release), (-1, start)], rule.length - dwell, at_dropoff)
    program.at_least([(1, before), (-1, taken[:n])], 0, [own.begins])
    gain = max(0, own.kind.max_duration - rule.latest)
    length_left = [(1, routes.shift_start), (-1, release), (gain, taken[n:]), (gain, after)]
    program.at_least(length_left, own.closing - rule.latest, [own.ends])
