"""`--method cg`: column generation and dives alone, on exactly the arcs that tau keeps."""

from concurrent.futures import ThreadPoolExecutor

from jrtjax.problem.day import Arcs
from jrtjax.solver.bounds.certificate import Certificate
from jrtjax.solver.bounds.cost_certificate import CostCertificate
from jrtjax.solver.bounds.cost_proof import prove_cost
from jrtjax.solver.bounds.proof import prove
from jrtjax.solver.bounds.relaxation import usable_arcs
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.costing import Costing
from jrtjax.solver.columns.dive import dive
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.model.arcs import COMPLETE_TRIPS, feasible_arcs
from jrtjax.solver.reduce import kept_arcs
from jrtjax.solver.search.annealing import insert_leftovers
from jrtjax.solver.task import Outcome, Task

_ROOT_ROUNDS = 80
_ROOT_SHARE = 0.2
_MAX_DIVES = 12
_MAX_THREADS = 4
_MENDING_SECONDS_PER_TRIP = 3e-4
# A larger day's proof would take more than this method can spare.
_PROOF_TRIPS = 300
_PROOF_SHARE = 0.2


def solve_cg(task: Task) -> Outcome:
    """Each thread dives on its own. The bound is for the whole day, and takes a share of the budget on small ones."""
    day, budget = task.day, task.budget
    # A city's dive takes too long to mend once the run is stopped, so such a day first gets a schedule to fall back on.
    fallback = insert_leftovers(day, task.start, task.seed) if day.size > COMPLETE_TRIPS else []
    feasible = feasible_arcs(day, budget=budget)
    arcs = kept_arcs(task, feasible)
    spare = budget.left - _MENDING_SECONDS_PER_TRIP * day.size
    serving = budget.part(spare * (1 - _PROOF_SHARE if day.size <= _PROOF_TRIPS else 1))
    # On a priced day the dives go on when no more trips can be served.
    best = Incumbent(task, Budget(0) if day.service.priced else serving)
    best.offer(fallback)
    best.offer_bound(Certificate(day, feasible).bound)
    statistics: dict[str, float] = {}
    if serving.exhausted:
        best.offer(fallback or insert_leftovers(day, task.start, task.seed))
    else:
        threads = min(task.thread_count, _MAX_THREADS)
        with ThreadPoolExecutor(threads) as pool:
            statistics, *_ = pool.map(lambda thread: _dive_in_turn(task, arcs, serving, thread, best), range(threads))
    if not best.proven:
        best.offer_bound(prove(day, budget, best.tours, arcs=feasible, threads=task.thread_count).bound)
    if day.service.priced:
        certificate = CostCertificate(day, feasible)
        prove_cost(day, budget, best.tours, feasible, certificate, threads=task.thread_count)
        best.offer_cost_bound(best.served[1], certificate.at(best.served[1]))
    return best.outcome({"feasible_arcs": len(feasible), "kept_arcs": len(arcs), **statistics})


def _dive_in_turn(task: Task, arcs: Arcs, budget: Budget, thread: int, best: Incumbent) -> dict[str, float]:
    """Dive until a schedule meets the bound, or too little is left for a dive as long as the last."""
    seed = task.seed * _MAX_THREADS + thread
    costing = Costing.of(task.day, best.bound) if task.day.service.priced else None
    root = ColumnGeneration(task.day, usable_arcs(task.day, arcs), seed=seed, costing=costing)
    root.add(task.start)
    root.run(budget.part(_ROOT_SHARE * budget.left), _ROOT_ROUNDS)
    dives = 0
    while dives < _MAX_DIVES:
        before, dives = budget.left, dives + 1
        tours = dive(root, budget)
        if task.day.size > COMPLETE_TRIPS and task.budget.exhausted:
            break
        best.offer(insert_leftovers(task.day, tours, seed))
        if budget.left <= (before - budget.left) / 3:
            break
    return {"root_lp": root.value, "root_columns": len(root.pool), "dives": dives}
