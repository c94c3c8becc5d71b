"""The default method: search first, then dives that the search polishes, then the search again from the best."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from jrtjax.problem.day import Tour
from jrtjax.problem.errors import require
from jrtjax.solver.budget import Budget
from jrtjax.solver.hybrid.dives import Dives
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.milp.method import solve_milp
from jrtjax.solver.model.arcs import COMPLETE_TRIPS
from jrtjax.solver.search.annealing import Search
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.settings import Cooling, SearchSettings
from jrtjax.solver.task import Outcome, Task
from jrtjax.solver.threads import run_together
from pricing.search.annealer import Annealer

# Up to this size the arc model proves the optimum in a moment.
_TINY_DAY = 10
# Seconds for each trip: of the first cooling, of the first that settles driving, and of the shortest worth steering.
_OPENING, _SETTLING, _STEERING = 0.001, 0.008, 0.007
# The powers of the day's size with which the time of a dive, and of a proof, grows.
_DIVE_GROWTH, _PROOF_GROWTH = 1.5, 3
# Driving has settled when so many coolings in a row, each twice as long, save less than this share.
_QUIET_COOLINGS, _SMALL_SAVING = 3, 1e-4


@dataclass(frozen=True)
class HybridSettings:
    """The `[hybrid]` section; docs/method.md explains each key. `*_from` is seconds for 100 trips."""

    dives_from: float = 0.6
    proof_from: float = 0.75
    proof_share: float = 0.5
    search_share: float = 0.15
    finale_share: float = 0.12
    settling_share: float = 0.03
    steer: bool = True

    def __post_init__(self) -> None:
        for name in "proof_share", "search_share", "finale_share", "settling_share":
            require(0 <= getattr(self, name) <= 1, f"{name} must be 0 to 1")
        require(min(self.dives_from, self.proof_from) >= 0, "dives_from and proof_from cannot be negative")


def solve_hybrid(task: Task, search: SearchSettings, settings: HybridSettings) -> Outcome:
    return _Hybrid(task, search, settings).solve()


class _Hybrid:
    def __init__(self, task: Task, search: SearchSettings, settings: HybridSettings) -> None:
        self.task, self.day, self.search, self.settings = task, task.day, search, settings
        self.threads = task.thread_count
        self.data = SearchData(task.day, search)
        self.random = np.random.default_rng(task.seed)
        self.serving = task.budget.part((1 - settings.settling_share) * task.budget.left)
        self.best = Incumbent(task, self.serving)
        self.dives = Dives(task, self.data, self.best, steer=settings.steer)

    def solve(self) -> Outcome:
        serving = self.serving
        self.best.offer(self.search_from(self.task.start).tours())
        self.cool(serving.part(min(0.1 * serving.left, _OPENING * self.day.size)), self.search.serving())
        if self.day.size <= _TINY_DAY and not serving.exhausted:
            self.solve_exactly()
        if self.day.size <= COMPLETE_TRIPS and self.affords(serving.left, self.settings.dives_from, _DIVE_GROWTH):
            self.prove_and_dive(serving.part((1 - self.settings.finale_share) * serving.left))
            self.cool(serving.part(serving.left), self.search.serving(heat=0))
        else:
            steer = self.settings.steer and self.task.tau < 100 and serving.left > _STEERING * self.day.size
            self.cool(serving.part(serving.left), self.search.serving(), steer=steer)
        self.settle()
        return Outcome(self.best.tours, self.best.bound, {"dives": self.dives.dives})

    def affords(self, seconds: float, at_100_trips: float, growth: float) -> bool:
        return seconds > at_100_trips * (self.day.size / 100) ** growth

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

    def solve_exactly(self) -> None:
        """Some trips fit only together, as when one's stop is another's short cut; insertion cannot find those."""
        budget = self.serving.part(0.5 * self.serving.left)
        outcome = solve_milp(replace(self.task, start=self.best.tours, budget=budget, listener=lambda *_: None))
        self.best.offer(outcome.tours)
        self.best.offer_bound(outcome.upper_bound)
        if outcome.statistics["proven"]:
            self.serving.stop()

    def prove_and_dive(self, budget: Budget) -> None:
        """One thread searches and one proves, and then all dive. A lone thread takes these in turn."""
        settings, seconds = self.settings, budget.left
        if budget.exhausted:
            return
        # A thread that would have no time left for a dive searches throughout.
        after_search = (1 - settings.search_share) * seconds
        room = self.threads == 1 or self.affords(after_search, 1.5 * settings.dives_from, _DIVE_GROWTH)
        searching = (settings.search_share if room else 1) * seconds
        proving = settings.proof_share * seconds / (2 if self.threads == 1 else 1)
        search = self.search_from(self.best.tours)

        def run_search() -> None:
            self.anneal(search, budget.part(searching), self.search.serving())

        def run_proof() -> None:
            self.dives.score(budget)
            if self.affords(seconds, settings.proof_from, _PROOF_GROWTH):
                self.dives.prove(budget.part(proving))

        def run_in_turn(errands: list[Callable[[], None]], seed: int) -> None:
            for errand in errands:
                errand()
            self.dives.dive_through(budget, seed)

        errands = [run_search, run_proof] if self.threads > 1 else [run_proof, run_search]
        jobs = [partial(run_in_turn, errands[thread :: self.threads], self.seed()) for thread in range(self.threads)]
        run_together(jobs, budget)

    def settle(self) -> None:
        """Cut driving, in ever longer coolings, until that no longer pays or the time is up."""
        budget, length, quiet = self.task.budget, _SETTLING * self.day.size, 0
        while self.best.tours and quiet < _QUIET_COOLINGS and not budget.exhausted:
            before = self.best.merit
            # With little time, a hot start would not get back down to where it began.
            heat = 1.0 if budget.left >= length / 4 else 0.5
            self.cool(budget.part(length if budget.left >= 3 * length else budget.left), self.search.settling(heat))
            saved = self.best.merit[:2] > before[:2] or self.best.merit[2] - before[2] > _SMALL_SAVING * -before[2]
            length, quiet = 2 * length, 0 if saved else quiet + 1
