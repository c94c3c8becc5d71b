"""The methods by name."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from jrtjax.solver.hybrid.method import solve_hybrid
from jrtjax.solver.hybrid.pacing import HybridSettings
from jrtjax.solver.model.timetable import merit, served
from jrtjax.solver.paper.pricing import PaperSettings
from jrtjax.solver.search.annealing import insert_leftovers
from jrtjax.solver.search.settings import SearchSettings
from jrtjax.solver.task import Outcome, Task

METHODS = ("hybrid", "cg", "paper", "milp")
# Each config section that a method reads, and its parameter class.
SECTIONS: dict[str, type] = {"search": SearchSettings, "hybrid": HybridSettings, "paper_method": PaperSettings}


def run_method(method: str, task: Task, settings: Mapping[str, Any] | None = None) -> Outcome:
    """`settings` holds instances of the classes in SECTIONS. The outcome is never worse than a valid `task.start`."""
    chosen = {name: kind() for name, kind in SECTIONS.items()} | dict(settings or {})
    if task.start:
        task = replace(task, start=insert_leftovers(task.day, task.start, task.seed))
    outcome = _run(method, task, chosen)
    if not task.start or merit(task.day, outcome.tours) >= merit(task.day, task.start):
        return outcome
    cost_bound = outcome.cost_lower_bound if served(task.start) >= served(outcome.tours) else 0.0
    return replace(outcome, tours=task.start, cost_lower_bound=cost_bound)


def _run(method: str, task: Task, settings: Mapping[str, Any]) -> Outcome:
    if method == "milp":
        from jrtjax.solver.milp.method import solve_milp

        return solve_milp(task)
    if method == "cg":
        from jrtjax.solver.cg import solve_cg

        return solve_cg(task)
    if method == "paper":
        from jrtjax.solver.paper.method import solve_paper

        return solve_paper(task, settings["paper_method"])
    return solve_hybrid(task, settings["search"], settings["hybrid"])
