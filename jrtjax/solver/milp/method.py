"""`--method milp`: the arc model in HiGHS, exact on small days."""

import math
from typing import Any

import numpy as np

from jrtjax.problem.day import Arcs, Day, Tour
from jrtjax.problem.errors import InputError, require
from jrtjax.solver.milp.arc_model import ArcModel
from jrtjax.solver.milp.open_arcs import open_arcs
from jrtjax.solver.milp.process import solve_apart
from jrtjax.solver.milp.stages import solve_in_stages
from jrtjax.solver.model.arcs import servable
from jrtjax.solver.model.timetable import keeps_rules, merit, served
from jrtjax.solver.search.annealing import insert_leftovers
from jrtjax.solver.task import Outcome, Task

MOST_TRIPS, MOST_ARCS = 250, 60_000
# Up to this size no step of HiGHS is long, and starting a process would take longer than the solve.
ARCS_IN_PROCESS = 200
# A counted budget is a limit on branch-and-bound nodes, whose cost is about proportional to the number of arcs.
ARC_NODES_PER_SECOND = 30_000
MOST_NODES = 2**31 - 1
_OTHERWISE = "Use the default method, hybrid"


def solve_milp(task: Task) -> Outcome:
    """The model's best schedule and bound. If it is cut short, the riders who still fit are inserted."""
    day, budget = task.day, task.budget
    require(not day.periods, f"the milp method does not model rush hours ([[travel.periods]]). {_OTHERWISE}")
    arcs = _arcs_within_limits(day)
    if not (day.taxis or (day.vehicles and len(arcs))):
        return Outcome([], 0, {"arcs": 0, "nodes": 0, "proven": True})
    model = ArcModel(day, arcs)
    found = _Findings(task, model)
    nodes_a_second = ARC_NODES_PER_SECOND / max(1, len(arcs))
    limits = {
        "seconds": math.inf if budget.counted else budget.left,
        "nodes": math.ceil(min(MOST_NODES, budget.left * nodes_a_second)) if budget.counted else MOST_NODES,
        "seed": task.seed,
    }
    if not budget.exhausted:
        run = solve_in_stages if len(arcs) <= ARCS_IN_PROCESS else solve_apart
        run(model.arrays() | {name: np.array(v) for name, v in limits.items()}, found.record, budget.deadline.reached)
    budget.charge(found.nodes / nodes_a_second)
    return found.outcome(len(arcs))


def _arcs_within_limits(day: Day) -> Arcs:
    if day.size > MOST_TRIPS:
        size = f"{day.size:,} trips, and it takes at most {MOST_TRIPS}"
    elif len(arcs := open_arcs(day)) > MOST_ARCS:
        size = f"{len(arcs):,} arcs between stops, and it takes at most {MOST_ARCS:,}"
    else:
        return arcs
    raise InputError(f"the milp method is for small days: this one has {size}. {_OTHERWISE}")


class _Findings:
    def __init__(self, task: Task, model: ArcModel) -> None:
        self._task, self._model = task, model
        self._tours: list[Tour] = []
        self._bound = int((servable(task.day) | np.isfinite(task.day.fare)).sum())
        self._cost_bound = 0, 0.0
        self._proven, self._valid = False, True
        self.nodes = 0

    def record(self, what: str, value: Any) -> None:
        if what == "solution":
            self._consider(self._model.tours(*value))
        elif what == "bound":
            self._bound = min(self._bound, value)
        elif what == "cost_bound":
            self._cost_bound = value
        elif what == "nodes":
            self.nodes += value
        else:
            self._proven = value

    def _consider(self, tours: list[Tour]) -> None:
        day = self._task.day
        # HiGHS works to a tolerance, so a route may be a moment late.
        self._valid = keeps_rules(day, tours)
        if self._valid and merit(day, tours) > merit(day, self._tours):
            self._tours = tours
            self._task.listener(tours, None)

    def outcome(self, arcs: int) -> Outcome:
        task, tours, proven = self._task, self._tours, self._proven and self._valid
        if not proven:
            filled = [insert_leftovers(task.day, start, task.seed) for start in (tours, task.start)]
            tours = max(filled, key=lambda candidate: merit(task.day, candidate))
        if self._bound < served(tours):
            raise RuntimeError(
                f"the model's bound, {self._bound}, is below a schedule of {served(tours)} trips. This is a bug"
            )
        task.listener(tours, self._bound)
        count, least_cost = self._cost_bound
        statistics = {"arcs": arcs, "nodes": self.nodes, "proven": proven}
        return Outcome(tours, self._bound, statistics, max(0.0, least_cost) if served(tours) >= count else 0.0)
