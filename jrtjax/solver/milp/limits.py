"""The arc model's limits on the vehicles: each one's range, and how many are on the road at once."""

import numpy as np

from jrtjax.problem.geography.travel import Table
from jrtjax.solver.milp.routes import Routes


def add_vehicle_limits(routes: Routes) -> None:
    if routes.day.distance is not None:
        _add_ranges(routes, routes.day.distance)
    if routes.day.max_at_once < routes.day.vehicles:
        _add_handovers(routes)


def _add_ranges(routes: Routes, distance: Table) -> None:
    """The meters driven so far are carried along each route."""
    day, n, program, tail, head = routes.day, routes.day.size, routes.program, routes.arcs.tail, routes.arcs.head
    longest = max(own.kind.max_meters or 0 for own in routes.types)
    driven = program.variables(2 * n, 0, longest)
    limited = program.binaries(n)
    step = [(1, driven[head]), (-1, driven[tail])]
    program.at_least(step, distance[day.place[tail], day.place[head]], [routes.driven, limited[tail % n]])
    for number, own in enumerate(routes.types):
        if own.kind.max_meters is not None:
            outward = distance[day.place[2 * n + number], day.place[:n]]
            homeward = distance[day.place[n : 2 * n], day.last_place[number]]
            program.at_least([(1, limited), (-1, own.carries)], 0)
            program.at_least([(1, driven[:n])], outward, [own.begins])
            program.at_least([(-1, driven[n:])], homeward - own.kind.max_meters, [own.ends])


def _add_handovers(routes: Routes) -> None:
    """A shift may take over the van of one that has ended. Each shift that does not needs a van of its own."""
    day, n, program = routes.day, routes.day.size, routes.program
    last, first = np.nonzero(day.earliest[n : 2 * n, None] <= day.latest[:n])
    handover, trips = program.binaries(len(last)), np.arange(n)
    program.sums(n, [(last, -1, handover), *((trips, 1, own.ends) for own in routes.types)], 0, 1)
    program.sums(n, [(first, -1, handover), *((trips, 1, own.begins) for own in routes.types)], 0, 1)
    program.sums(1, [(0, -1, handover), *((0, 1, own.begins) for own in routes.types)], 0, day.max_at_once)
    for own in routes.types:
        gap = [(1, routes.shift_start[first]), (-1, routes.release[n + last])]
        program.at_least(gap, own.closing[last], [handover, own.ends[last]])
