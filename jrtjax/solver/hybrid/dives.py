"""Column generation's part in the default method: scoring, the proof, and dives whose schedules the search polishes."""

import threading
from collections.abc import Sequence
from functools import cache

from jrtjax.problem.day import Arcs, Floats, Tour
from jrtjax.solver.bounds.cost_certificate import CostCertificate
from jrtjax.solver.bounds.cost_proof import prove_cost
from jrtjax.solver.bounds.proof import prove
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.dive import dive
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.hybrid.pacing import Pacing
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.model.arcs import COMPLETE_TRIPS, among, arcs_of, feasible_arcs
from jrtjax.solver.model.timetable import cost_of
from jrtjax.solver.reduce import keep_top
from jrtjax.solver.search.annealing import annealed, insert_leftovers
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.task import Task
from jrtjax.solver.threads import unless_expired

# On each new set of arcs.
_ROOT_ROUNDS = 35
_SECONDS_AN_ARC = 4e-6


class Dives:
    """Any number of threads may use it at once. Schedules and bounds go to the incumbent."""

    def __init__(self, task: Task, data: SearchData, best: Incumbent, pacing: Pacing) -> None:
        self._task, self._data, self._best, self._pacing = task, data, best, pacing
        self._lock = threading.Lock()
        self._scored: tuple[Arcs, Floats | None] | None = None
        self._feasible = cache(lambda: feasible_arcs(task.day, budget=task.budget))
        self.count = 0

    def prove(self, budget: Budget, least_gain: float) -> None:
        day, best = self._task.day, self._best

        def offer(tours: Sequence[Tour]) -> None:
            best.offer(insert_leftovers(day, tours, self._task.seed))

        arcs = self._feasible()
        prove(day, budget, best.tours, arcs=arcs, least_gain=least_gain, on_bound=best.offer_bound, on_tours=offer)

    def prove_cost(self, budget: Budget) -> None:
        """With no budget it still gives the quick bound."""
        day, best = self._task.day, self._best
        arcs = self._feasible() if day.size <= COMPLETE_TRIPS and not self._task.budget.exhausted else None
        certificate = CostCertificate(day, arcs)

        def offer() -> None:
            trips = best.served[1]
            best.offer_cost_bound(trips, certificate.at(trips))

        offer()
        if arcs is not None and best.cost_bound < cost_of(day, best.tours) - 0.005:
            prove_cost(day, budget, best.tours, arcs, certificate, on_proof=offer)

    def dive_through(self, budget: Budget, seed: int) -> None:
        """Price the best-scored arcs first. Widen after the first rounds, and whenever a dive gains nothing."""
        if budget.exhausted:
            return
        day, tau, (feasible, _) = self._task.day, self._task.tau, self.score(budget)
        root = ColumnGeneration(day, self._top_arcs(tau, budget), seed=seed)
        root.add(self._best.tours)
        root.run(self._pacing.root(budget), _ROOT_ROUNDS)
        wanted = 100 * self._pacing.arcs_a_stop(budget.left) * 2 * day.size / max(1, len(feasible))
        length = self._pacing.dive_length(budget)
        while not budget.exhausted:
            if tau < min(wanted, 100):
                tau = wanted
                root.use_arcs(self._top_arcs(tau, budget))
                root.run(self._pacing.root(budget), _ROOT_ROUNDS)
            before = self._best.served
            self._dive(root, self._pacing.one_dive(budget, length), seed)
            wanted = tau if self._best.served > before else 2 * tau

    def score(self, budget: Budget) -> tuple[Arcs, Floats | None]:
        """The feasible arcs, and their scores unless tau keeps them all.

        The first call scores them, and points the search to the neighbours that they favour.
        """
        with self._lock:
            if self._scored is None:
                feasible, scores = self._feasible(), None
                if self._task.tau < 100 and len(feasible):
                    scores = unless_expired(lambda: self._task.scorer(self._task.day, feasible), self._task.budget)
                    budget.charge(_SECONDS_AN_ARC * len(feasible))
                if self._pacing.settings.steer and scores is not None:
                    self._data.steer(feasible, scores)
                self._scored = feasible, scores
            return self._scored

    def _top_arcs(self, tau: float, budget: Budget) -> Arcs:
        """The best `tau` percent, and those of the best schedule."""
        feasible, scores = self.score(budget)
        if scores is None or tau >= 100:
            return feasible
        used = among(feasible, arcs_of(self._best.tours))
        return feasible.subset(keep_top(self._task.day, feasible, scores, tau) | used)

    def _dive(self, root: ColumnGeneration, budget: Budget, seed: int) -> None:
        tours = dive(root, self._pacing.before_polish(budget))
        self.count += 1
        cooling = self._data.settings.serving(heat=0)
        self._best.offer(annealed(self._data, tours, budget.share(1), cooling, seed + self.count))
