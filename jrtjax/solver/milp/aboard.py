"""The arc model's rules on who is in the vehicle: its capacities, who may ride with whom, and idling."""

import numpy as np

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import ALONE
from jrtjax.problem.service import Layout
from jrtjax.solver.milp.program import Variables
from jrtjax.solver.milp.routes import Routes


def add_aboard_rules(routes: Routes) -> None:
    day = routes.day
    _add_capacities(routes)
    if (day.group == ALONE).any():
        _add_riding_alone(routes)
    if len(np.unique(day.group[day.group > 0])) > 1:
        _add_groups(routes)
    if day.max_idle < FOREVER:
        _add_idling(routes)


def _add_capacities(routes: Routes) -> None:
    """With folding seats, one layout is chosen at each pickup."""
    n, program = routes.day.size, routes.program
    options: list[tuple[Layout, Variables]] = []
    for own in routes.types:
        chosen = [program.binaries(n) for _ in own.kind.layouts]
        if chosen:
            program.equal([(-1, own.carries), *((1, one) for one in chosen)], 0)
        options += zip(own.kind.layouts, chosen, strict=True)
        options.append((Layout(own.kind.seats, own.kind.wheelchairs), own.carries))
    for name in Layout._fields:
        party, limits = getattr(routes.day, name), [getattr(layout, name) for layout, _ in options]
        if party.sum() > min(limits):
            load = routes.load(party, max(limits))
            for (_, in_use), limit in zip(options, limits, strict=True):
                program.at_least([(-1, load[:n])], -limit, [in_use])


def _add_riding_alone(routes: Routes) -> None:
    """Nobody else is aboard at the pickup, and the next stop is the drop-off."""
    alone, tail, head = np.flatnonzero(routes.day.group == ALONE), routes.arcs.tail, routes.arcs.head
    routes.program.at_least([(-1, routes.aboard[alone])], -1)
    routes.program.forbid(routes.driven[np.isin(tail, alone) & (head != tail + routes.day.size)])


def _add_groups(routes: Routes) -> None:
    """The vehicle's group is handed from stop to stop for as long as anyone of a group is aboard."""
    group, tail, head = np.tile(routes.day.group, 2), routes.arcs.tail, routes.arcs.head
    current = routes.program.variables(len(group), np.maximum(group, 1), np.where(group > 0, group, group.max()))
    held = _above_zero(routes, routes.load((routes.day.group > 0).astype(np.int32), routes.day.size))
    routes.program.equal([(1, current[tail]), (-1, current[head])], 0, [routes.driven, held[tail]])


def _add_idling(routes: Routes) -> None:
    tail, head, occupied = routes.arcs.tail, routes.arcs.head, _above_zero(routes, routes.aboard)
    gap = [(1, routes.time[tail]), (-1, routes.time[head])]
    routes.program.at_least(gap, -routes.takes - routes.day.max_idle, [routes.driven, occupied[tail]])


def _above_zero(routes: Routes, count: Variables) -> Variables:
    """Binaries that are 1 wherever the count of trips is above zero."""
    flags = routes.program.binaries(len(count))
    routes.program.at_least([(routes.day.size, flags), (-1, count)], 0)
    return flags
