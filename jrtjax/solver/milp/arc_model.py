"""The whole arc model of a day: its program and objectives, and the tours that a solution stands for."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.clock import HOUR
from jrtjax.problem.day import Arcs, Day, Flags, Tour
from jrtjax.solver.milp import objectives
from jrtjax.solver.milp.aboard import add_aboard_rules
from jrtjax.solver.milp.breaks import BreakChoices, add_breaks
from jrtjax.solver.milp.riders import add_rider_rules, add_taxis
from jrtjax.solver.milp.routes import Routes


class ArcModel:
    """It keeps every rule but rush hours."""

    def __init__(self, day: Day, arcs: Arcs) -> None:
        self._day, service = day, day.service
        routes = self._routes = Routes(day, arcs)
        add_aboard_rules(routes)
        self._by_taxi = add_taxis(routes)
        add_rider_rules(routes, self._by_taxi)
        self._breaks = add_breaks(routes)
        self._riding = objectives.riding(routes) if service.priced or service.rules.ride_weight else []
        self._cost = objectives.operating_cost(routes, self._by_taxi) if service.priced else []

    def arrays(self) -> dict[str, NDArray]:
        """The program and its objectives. `burden` ranks schedules that serve as many trips; the least is best."""
        day, routes, program = self._day, self._routes, self._routes.program
        driving, riding = program.objective(objectives.driving(routes)), program.objective(self._riding)
        arrays = program.arrays() | {
            "served": program.objective([(1, routes.carried), (1, self._by_taxi)]),
            "must_served": program.objective([(day.must_serve, routes.carried), (day.must_serve, self._by_taxi)]),
        }
        if not day.service.priced:
            return arrays | {"burden": driving + day.service.rules.ride_weight * riding}
        cost = program.objective(self._cost)
        burden = cost + day.service.per_rider_hour / HOUR * riding
        return arrays | {"cost": cost, "burden": burden, "tie_break": driving + riding}

    def tours(self, ones: Sequence[int]) -> list[Tour]:
        """The routes and taxi rides of a solution, given the integer variables that are above zero in it."""
        day, routes = self._day, self._routes
        chosen = np.zeros(routes.program.size, dtype=bool)
        chosen[list(ones)] = True
        driven = chosen[routes.driven]
        following = dict(zip(routes.arcs.tail[driven].tolist(), routes.arcs.head[driven].tolist(), strict=True))
        tours = []
        for number, own in enumerate(routes.types):
            for first in np.flatnonzero(chosen[own.begins]).tolist():
                nodes = [first]
                while nodes[-1] in following:
                    nodes.append(following.pop(nodes[-1]))
                places = (self._position(rest, nodes, chosen) for rest in self._breaks[: len(own.kind.breaks)])
                breaks = tuple(takewhile(lambda position: position >= 0, places))
                tours.append(Tour(number, tuple(nodes), breaks))
        taxis = np.flatnonzero(chosen[self._by_taxi]).tolist()
        return tours + [Tour(day.taxi, (trip, day.size + trip)) for trip in taxis]

    def _position(self, rest: BreakChoices, nodes: list[int], chosen: Flags) -> int:
        """How many stops come before the break, or -1 if it is not taken."""
        n = self._day.size
        here = [chosen[rest.before[nodes[0]]], *(node >= n and chosen[rest.after[node - n]] for node in nodes)]
        return here.index(True) if any(here) else -1
