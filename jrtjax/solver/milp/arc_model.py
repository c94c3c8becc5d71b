"""The whole arc model of a day: its program and objectives, and the tours that a solution stands for."""

from collections.abc import Sequence
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.clock import HOUR
from jrtjax.problem.day import AFTER_DRIVE, WAIVED, Arcs, Day, Flags, Tour
from jrtjax.solver.milp import objectives
from jrtjax.solver.milp.aboard import add_aboard_rules
from jrtjax.solver.milp.breaks import BreakChoices, add_breaks
from jrtjax.solver.milp.limits import add_vehicle_limits
from jrtjax.solver.milp.riders import add_rider_rules, add_taxis
from jrtjax.solver.milp.routes import Routes

_NOT_TAKEN = -1


class ArcModel:
    """A two-index formulation of dial-a-ride (Ropke, Cordeau and Laporte 2007), with every rule but rush hours."""

    def __init__(self, day: Day, arcs: Arcs) -> None:
        self._day, service = day, day.service
        routes = self._routes = Routes(day, arcs)
        add_aboard_rules(routes)
        self._by_taxi = add_taxis(routes)
        add_rider_rules(routes, self._by_taxi)
        self._breaks = add_breaks(routes)
        add_vehicle_limits(routes)
        self._riding = objectives.riding(routes) if service.priced or service.rules.ride_weight else []
        self._cost = objectives.operating_cost(routes, self._by_taxi) if service.priced else []

    def arrays(self) -> dict[str, NDArray]:
        """The program and its objectives. `objective` ranks schedules that serve as many trips; the least is best."""
        day, routes, program = self._day, self._routes, self._routes.program
        driving, riding = program.objective(objectives.driving(routes)), program.objective(self._riding)
        arrays = program.arrays() | {
            "served": program.objective([(1, routes.carried), (1, self._by_taxi)]),
            "precedence": program.objective([(day.precedence, routes.carried), (day.precedence, self._by_taxi)]),
            "shift_starts": routes.shift_start,
        }
        if not day.service.priced:
            return arrays | {"objective": driving + day.service.rules.ride_weight * riding}
        cost = program.objective(self._cost)
        objective = cost + day.service.per_rider_hour / HOUR * riding
        return arrays | {"cost": cost, "objective": objective, "tie_break": driving + riding}

    def tours(self, ones: Sequence[int], starts: Sequence[int]) -> list[Tour]:
        """The routes and taxi rides of a solution, given the integer variables above zero and the shift starts."""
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
                places = (self._position(choices, nodes, chosen) for choices in self._breaks[: len(own.kind.breaks)])
                breaks = tuple(takewhile(lambda position: position != _NOT_TAKEN, places))
                tours.append(
                    Tour(number, tuple(nodes), breaks, starts[first] if day.max_at_once < day.vehicles else -1)
                )
        taxis = np.flatnonzero(chosen[self._by_taxi]).tolist()
        return tours + [Tour(day.taxi, (trip, day.size + trip)) for trip in taxis]

    def _position(self, choices: BreakChoices, nodes: list[int], chosen: Flags) -> int:
        """Where the break is, as in `Tour.breaks`."""
        n = self._day.size
        places = {WAIVED: choices.waived[nodes[0]], 0: choices.before[nodes[0]]}
        for position, node in enumerate(nodes):
            if node < n:
                places[position + AFTER_DRIVE] = choices.at_door[node]
            else:
                places[position + 1] = choices.after[node - n]
        return next((place for place, variable in places.items() if chosen[variable]), _NOT_TAKEN)
