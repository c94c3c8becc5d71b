"""The methods by name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from jrtjax.problem.day import Tour
from jrtjax.solver.hybrid.method import solve_hybrid
from jrtjax.solver.hybrid.pacing import HybridSettings
from jrtjax.solver.incumbent import require_true_bounds
from jrtjax.solver.model.timetable import merit, served
from jrtjax.solver.paper.pricing import PaperSettings
from jrtjax.solver.search.annealing import annealed, insert_leftovers, within_fleet_limits
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.punctuality import times_vary
from jrtjax.solver.search.settings import SearchSettings
from jrtjax.solver.task import Outcome, Task

METHODS = ("hybrid", "cg", "paper", "milp")
# Each config section that a method reads, and its parameter class.
SECTIONS: dict[str, type] = {"search": SearchSettings, "hybrid": HybridSettings, "paper_method": PaperSettings}
# Under random delays: the share of the time for a method that ignores them, the share of the rest in which the search
# serves more trips, and how hot the search starts.
_BEFORE_DELAYS, _SERVING_SHARE, _HEAT = 0.5, 0.8, 0.5


def run_method(method: str, task: Task, settings: Mapping[str, Any] | None = None) -> Outcome:
    """`settings` holds instances of the classes in SECTIONS. The outcome is never worse than a valid `task.start`."""
    chosen = {name: kind() for name, kind in SECTIONS.items()} | dict(settings or {})
    if task.start:
        task = replace(task, start=insert_leftovers(task.day, task.start, task.seed))
    if method == "hybrid":
        outcome = solve_hybrid(task, chosen["search"], chosen["hybrid"])
    elif times_vary(task.day):
        outcome = _made_punctual(method, task, chosen)
    else:
        outcome = _run(method, task, chosen)
        outcome = _with_tours(outcome, within_fleet_limits(task.day, outcome.tours))
    if task.start and merit(task.day, outcome.tours) < merit(task.day, task.start):
        outcome = _with_tours(outcome, task.start)
    require_true_bounds(task.day, outcome)
    return outcome


def _made_punctual(method: str, task: Task, settings: Mapping[str, Any]) -> Outcome:
    """Only the search models random delays. Another method gives it a schedule to start from, and the bounds."""
    undelayed = replace(task.day, service=replace(task.day.service, delays=None))
    first = replace(task, day=undelayed, budget=task.budget.share(_BEFORE_DELAYS))
    outcome = _run(method, replace(first, listener=lambda _, bound: task.listener(None, bound)), settings)
    data, tours = SearchData(task.day, settings["search"]), outcome.tours
    for share, cooling in (_SERVING_SHARE, data.settings.serving(_HEAT)), (1, data.settings.cost_cutting(_HEAT)):
        tours = annealed(data, tours, task.budget.share(share), cooling, task.seed)
    task.listener(tours, None)
    return _with_tours(outcome, tours)


def _with_tours(outcome: Outcome, tours: Sequence[Tour]) -> Outcome:
    """The cost bound holds only for schedules that serve as many trips as the outcome's own."""
    cost_bound = outcome.cost_lower_bound if served(tours) >= served(outcome.tours) else 0.0
    return replace(outcome, tours=tours, cost_lower_bound=cost_bound)


def _run(method: str, task: Task, settings: Mapping[str, Any]) -> Outcome:
    if method == "milp":
        from jrtjax.solver.milp.method import solve_milp

        return solve_milp(task)
    if method == "cg":
        from jrtjax.solver.cg import solve_cg

        return solve_cg(task)
    from jrtjax.solver.paper.method import solve_paper

    return solve_paper(task, settings["paper_method"])
