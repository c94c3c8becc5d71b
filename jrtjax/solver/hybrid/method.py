"""The default method: search first, then dives that the search polishes, then the search again from the best."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.hybrid.dives import Dives
from jrtjax.solver.hybrid.pacing import HybridSettings, Pacing
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.milp.method import solve_milp
from jrtjax.solver.search.annealing import Search
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.settings import Cooling, SearchSettings
from jrtjax.solver.task import Outcome, Task
from jrtjax.solver.threads import run_together
from pricing.search.annealer import Annealer

# Driving has settled when so many coolings in a row, each twice as long, save less than this share.
_QUIET_COOLINGS, _SMALL_SAVING = 3, 1e-4


def solve_hybrid(task: Task, search: SearchSettings, settings: HybridSettings) -> Outcome:
    return _Hybrid(task, search, settings).solve()


class _Hybrid:
    def __init__(self, task: Task, search: SearchSettings, settings: HybridSettings) -> None:
        self.task, self.search, self.threads = task, search, task.thread_count
        self.pacing = Pacing(settings, task.day.size, self.threads)
        self.data = SearchData(task.day, search)
        self.random = np.random.default_rng(task.seed)
        self.serving = self.pacing.serving(task.budget)
        self.best = Incumbent(task, self.serving)
        self.dives = Dives(task, self.data, self.best, self.pacing)

    def solve(self) -> Outcome:
        budget, pacing = self.serving, self.pacing
        self.best.offer(self.search_from(self.task.start).tours())
        self.cool(pacing.first_cooling(budget), self.search.serving())
        self.solve_exactly(pacing.arc_model(budget))
        if pacing.affords_dives(budget.left):
            self.prove_and_dive(pacing.proof_and_dives(budget))
            self.cool(budget.share(1), self.search.serving(heat=0))
        else:
            steer = self.task.tau < 100 and pacing.affords_steering(budget)
            self.cool(budget.share(1), self.search.serving(), steer=steer)
        self.settle()
        return Outcome(self.best.tours, self.best.bound, {"dives": self.dives.count})

    def seed(self) -> int:
        return int(self.random.integers(2**63))

    def search_from(self, tours: Sequence[Tour]) -> Search:
        search = Search(self.data, tours, self.seed())
        search.fill()
        return search

    def cool(self, budget: Budget, cooling: Cooling, *, steer: bool = False) -> None:
        """One cooling from the best schedule, on all threads. To steer it, the last one first scores the arcs."""
        if budget.exhausted:
            return
        searches = [self.search_from(self.best.tours)]
        while len(searches) < self.threads:
            searches.append(searches[0] if searches[0].shareable else self.search_from(self.best.tours))

        def join(thread: int) -> None:
            if steer and thread == self.threads - 1:
                self.dives.score(budget)
            self.anneal(searches[thread], budget, cooling, searches[thread].new_annealer())

        run_together([partial(join, thread) for thread in range(self.threads)], budget)

    def anneal(self, search: Search, budget: Budget, cooling: Cooling, annealer: Annealer | None = None) -> None:
        offered = -1
        for _ in search.anneal(budget, cooling, annealer):
            if search.score[0] > offered:
                offered = search.score[0]
                self.best.offer(search.tours())
        self.best.offer(search.tours())

    def solve_exactly(self, budget: Budget) -> None:
        """Some trips fit only together, as when one's stop is another's short cut; insertion cannot find those."""
        if budget.exhausted or self.task.day.periods:
            return
        outcome = solve_milp(replace(self.task, start=self.best.tours, budget=budget, listener=lambda *_: None))
        self.best.offer(outcome.tours)
        self.best.offer_bound(outcome.upper_bound)
        if outcome.statistics["proven"]:
            self.serving.stop()

    def prove_and_dive(self, budget: Budget) -> None:
        """One thread searches and one proves, and then all dive. A lone thread takes these in turn."""
        if budget.exhausted:
            return
        seconds, search = budget.left, self.search_from(self.best.tours)

        def run_search() -> None:
            self.anneal(search, budget.part(self.pacing.search_seconds(seconds)), self.search.serving())

        def run_proof() -> None:
            self.dives.score(budget)
            self.dives.prove(budget.part(self.pacing.proof_seconds(seconds)))

        def run_in_turn(steps: list[Callable[[], None]], seed: int) -> None:
            for step in steps:
                step()
            self.dives.dive_through(budget, seed)

        steps = [run_search, run_proof] if self.threads > 1 else [run_proof, run_search]
        jobs = [partial(run_in_turn, steps[thread :: self.threads], self.seed()) for thread in range(self.threads)]
        run_together(jobs, budget)

    def settle(self) -> None:
        """Cut driving, in ever longer coolings, until that no longer pays or the time is up."""
        budget, done, quiet = self.task.budget, 0, 0
        while self.best.tours and quiet < _QUIET_COOLINGS and not budget.exhausted:
            before, (part, heat) = self.best.merit, self.pacing.settling(budget, done)
            self.cool(part, self.search.settling(heat))
            saved = self.best.merit[:2] > before[:2] or self.best.merit[2] - before[2] > _SMALL_SAVING * -before[2]
            done, quiet = done + 1, 0 if saved else quiet + 1
