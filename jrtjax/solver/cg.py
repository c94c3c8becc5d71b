"""`--method cg`: column generation and dives alone, on exactly the arcs that tau keeps."""

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from jrtjax.problem.day import Arcs, Tour
from jrtjax.solver.arcs import feasible_arcs
from jrtjax.solver.bound import prove
from jrtjax.solver.budget import Budget
from jrtjax.solver.certificate import Certificate
from jrtjax.solver.columns import ColumnGeneration
from jrtjax.solver.dive import dive
from jrtjax.solver.reduce import kept_arcs
from jrtjax.solver.search import insert_leftovers
from jrtjax.solver.task import Outcome, Task
from jrtjax.solver.timetable import merit, served

_ROOT_ROUNDS = 80
_ROOT_SHARE = 0.2
_MAX_DIVES = 12
_MAX_DIVERS = 4
_MENDING_SECONDS_PER_TRIP = 3e-4
# A larger day's proof would take more than this method can spare.
_PROOF_TRIPS = 300
_PROOF_SHARE = 0.2


class _Best:
    """The best schedule of any thread. Ties go to the lower tours, so the threads' timing does not matter."""

    def __init__(self, task: Task) -> None:
        self._task, self._lock = task, threading.Lock()
        self.tours: Sequence[Tour] = []

    def offer(self, tours: Sequence[Tour]) -> None:
        day = self._task.day
        with self._lock:
            if (merit(day, tours), list(self.tours)) > (merit(day, self.tours), list(tours)):
                self.tours = tours
                self._task.listener(tours, None)


def solve_cg(task: Task) -> Outcome:
    """Each thread dives on its own. The bound is for the whole day, and takes a share of the budget on small ones."""
    day, budget, best = task.day, task.budget, _Best(task)
    feasible = feasible_arcs(day, budget=budget)
    arcs = feasible if budget.exhausted else kept_arcs(task, feasible)
    bound = Certificate(day, feasible).bound
    spare = budget.left - _MENDING_SECONDS_PER_TRIP * day.size
    diving = spare * (1 - _PROOF_SHARE if day.size <= _PROOF_TRIPS else 1)
    divers = min(task.threads, _MAX_DIVERS)
    parts = [budget.part(diving / divers if budget.counted else diving) for _ in range(divers)]
    with ThreadPoolExecutor(divers) as pool:
        jobs = [pool.submit(_dive_in_turn, task, arcs, part, index, bound, best) for index, part in enumerate(parts)]
        statistics, *_ = [job.result() for job in jobs]
    if served(best.tours) < bound:
        bound = min(bound, prove(day, budget, best.tours, arcs=feasible, threads=task.threads).bound)
    task.listener(None, bound)
    return Outcome(best.tours, bound, {"feasible_arcs": len(feasible), "kept_arcs": len(arcs), **statistics})


def _dive_in_turn(task: Task, arcs: Arcs, budget: Budget, diver: int, bound: int, best: _Best) -> dict[str, float]:
    """Dive until a schedule meets the bound, or too little is left for a dive as long as the last."""
    seed = task.seed * _MAX_DIVERS + diver
    root = ColumnGeneration(task.day, arcs, seed=seed)
    root.add(task.start)
    root.run(budget.part(_ROOT_SHARE * budget.left), _ROOT_ROUNDS)
    dives = 0
    while dives < _MAX_DIVES:
        before, dives = budget.left, dives + 1
        tours = insert_leftovers(task.day, dive(root, budget), seed)
        best.offer(tours)
        if served(tours) >= bound or budget.left <= (before - budget.left) / 3:
            break
    return {"root_lp": root.value, "root_columns": len(root.pool), "dives": dives}
