"""The default method."""

from jrtjax.solver.arcs import servable
from jrtjax.solver.search import Search, SearchSettings
from jrtjax.solver.task import Outcome, Task


def solve_hybrid(task: Task, settings: SearchSettings) -> Outcome:
    search = Search(task.day, task.start, seed=task.seed, settings=settings)
    search.fill(task.budget)
    for _ in search.anneal(task.budget):
        task.listener(search.tours(), None)
    return Outcome(search.tours(), int(servable(task.day).sum()))
