"""Column generation's part in the default method: scoring, the proof, and dives whose schedules the search polishes."""

import threading

from jrtjax.problem.day import Arcs
from jrtjax.solver.arcs import among, arcs_of, feasible_arcs
from jrtjax.solver.bound import prove
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns import ColumnGeneration
from jrtjax.solver.dive import dive
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.reduce import keep_top
from jrtjax.solver.search import annealed
from jrtjax.solver.task import Task
from jrtjax.solver.terrain import Terrain

# Rounds at the root: on the kept arcs, and then on all. Neither takes more than this share of the time.
_KEPT_ROUNDS, _WIDE_ROUNDS, _ROOT_SHARE = 25, 45, 0.15
# A dive and its polish take at least so many seconds at 100 trips, growing with their square.
_SHORTEST_DIVE = 0.9
# With time to spare, a thread makes about so many dives; longer ones do better.
_DIVES = 6
_POLISH_SHARE = 0.3
_SECONDS_AN_ARC = 4e-6


class Diver:
    """Any number of threads may use it at once. Schedules and bounds go to the incumbent."""

    def __init__(self, task: Task, terrain: Terrain, best: Incumbent, *, steer: bool) -> None:
        self._task, self._terrain, self._best, self._steer = task, terrain, best, steer
        self._lock = threading.Lock()
        self._arcs: tuple[Arcs, Arcs] | None = None
        self.dives = 0

    def prove(self, budget: Budget) -> None:
        prove(self._task.day, budget, self._best.tours, on_bound=self._best.offer_bound)

    def dive_through(self, budget: Budget, seed: int) -> None:
        if budget.exhausted:
            return
        root = self._root(budget, seed)
        length = max(_SHORTEST_DIVE * (self._task.day.size / 100) ** 2, budget.left / _DIVES)
        while not budget.exhausted:
            turn = budget.part(budget.left / max(1, int(budget.left / length)))
            tours = dive(root, turn.part((1 - _POLISH_SHARE) * turn.left))
            self.dives += 1
            regime = self._terrain.settings.serving(heat=0)
            self._best.offer(annealed(self._terrain, tours, turn.part(turn.left), regime, seed + self.dives))

    def _root(self, budget: Budget, seed: int) -> ColumnGeneration:
        """Start on the best-scored arcs, where rounds are cheap, and widen once the duals have taken shape."""
        kept, feasible = self.score(budget)
        root = ColumnGeneration(self._task.day, kept, seed=seed)
        root.add(self._best.tours)
        root.run(budget.part(_ROOT_SHARE * budget.left), _KEPT_ROUNDS)
        if len(kept) < len(feasible):
            root.use_arcs(feasible)
        root.run(budget.part(_ROOT_SHARE * budget.left), _WIDE_ROUNDS)
        return root

    def score(self, budget: Budget) -> tuple[Arcs, Arcs]:
        """The arcs that tau keeps or the best schedule uses, and all feasible ones.

        The first call scores them, and points the search to the neighbours that they favour.
        """
        with self._lock:
            if self._arcs is None:
                day = self._task.day
                kept = feasible = feasible_arcs(day)
                if self._task.tau < 100 and len(feasible):
                    scores = self._task.scorer(day, feasible)
                    budget.charge(_SECONDS_AN_ARC * len(feasible))
                    used = among(feasible, arcs_of(self._best.tours))
                    kept = feasible.subset(keep_top(day, feasible, scores, self._task.tau) | used)
                    if self._steer:
                        self._terrain.steer(feasible, scores)
                self._arcs = kept, feasible
            return self._arcs
