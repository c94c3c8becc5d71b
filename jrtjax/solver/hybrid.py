"""The default method: the search on every core, and column generation beside it where that pays."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from jrtjax.problem.errors import require
from jrtjax.solver.arcs import COMPLETE_TRIPS, among, arcs_of, feasible_arcs
from jrtjax.solver.bound import prove
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns import ColumnGeneration
from jrtjax.solver.crew import run_together
from jrtjax.solver.dive import dive
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.milp import solve_milp
from jrtjax.solver.reduce import keep_top
from jrtjax.solver.search import Search, annealed
from jrtjax.solver.search_settings import Regime, SearchSettings
from jrtjax.solver.task import Outcome, Task
from jrtjax.solver.terrain import Terrain
from pricing.annealer import Annealer

# Up to this size the arc model proves the optimum in a moment.
_TINY_DAY = 10
# Seconds for each trip: of the first cooling, and of the first that settles driving.
_OPENING, _SETTLING = 0.001, 0.008
# Driving has settled when so many coolings in a row, each twice as long, save less than this share.
_QUIET_COOLINGS, _SMALL_SAVING = 3, 1e-4
_ROOT_ROUNDS = 40


@dataclass(frozen=True)
class HybridSettings:
    """The `[hybrid]` section. A share is of the time left when that step begins; 0 turns the step off."""

    proof_share: float = 0.4
    dive_share: float = 1.0
    finale_share: float = 0.15
    steer: bool = True
    # Column generation joins in once the limit reaches this many seconds at 100 trips; it grows with their square.
    columns_from: float = 2.0

    def __post_init__(self) -> None:
        for name in "proof_share", "dive_share", "finale_share":
            require(0 <= getattr(self, name) <= 1, f"{name} must be 0 to 1")
        require(self.columns_from >= 0, "columns_from is negative")


def solve_hybrid(task: Task, search: SearchSettings, settings: HybridSettings) -> Outcome:
    return _Hybrid(task, search, settings).solve()


class _Hybrid:
    def __init__(self, task: Task, search: SearchSettings, settings: HybridSettings) -> None:
        self.task, self.day, self.search, self.settings = task, task.day, search, settings
        # Threads race each other, so a run that must repeat exactly has one.
        self.threads = 1 if task.budget.counted else task.threads
        self.terrain = Terrain(task.day, search)
        self.random = np.random.default_rng(task.seed)
        self.contest = task.budget.part(0.97 * task.budget.left)
        self.best = Incumbent(task, self.contest)
        self.dives = 0

    def solve(self) -> Outcome:
        contest = self.contest
        first = Search(self.terrain, self.task.start, self.seed())
        first.fill()
        self.best.offer(first.tours())
        self.cool(contest.part(min(0.1 * contest.left, _OPENING * self.day.size)), self.search.serving())
        if self.day.size <= _TINY_DAY and not contest.exhausted:
            self.solve_exactly()
        columns_from = self.settings.columns_from * (self.day.size / 100) ** 2
        if self.day.size <= COMPLETE_TRIPS and contest.amount >= columns_from:
            beside = contest.part((1 - self.settings.finale_share) * contest.left)
            self.cool(beside, self.search.serving(), self.generate_columns)
            self.cool(contest.part(contest.left), self.search.serving(heat=0.4))
        else:
            self.cool(contest.part(contest.left), self.search.serving())
        self.settle()
        return Outcome(self.best.tours, self.best.bound, {"dives": self.dives})

    def seed(self) -> int:
        return int(self.random.integers(2**63))

    def cool(self, budget: Budget, regime: Regime, errand: Callable[[Budget], None] | None = None) -> None:
        """One cooling from the best schedule, on all threads. One of them runs the errand before it joins in."""
        if budget.exhausted:
            return
        if errand and self.threads == 1:
            self.cool(budget.part(0.3 * budget.left), regime)
            errand(budget.part(0.8 * budget.left))
            self.cool(budget.part(budget.left), self.search.serving(heat=0.6))
            return
        searches = [Search(self.terrain, self.best.tours, self.seed())]
        searches[0].fill()
        jobs = [partial(self.anneal, searches[0], budget, regime)]
        for number in range(1, self.threads):
            if not searches[0].shareable:
                searches.append(Search(self.terrain, self.best.tours, self.seed()))
            jobs.append(partial(self.join, searches[-1], budget, regime, errand if number == 1 else None))
        run_together(jobs, budget)
        for search in searches:
            self.best.offer(search.tours())

    def anneal(self, search: Search, budget: Budget, regime: Regime, lane: Annealer | None = None) -> None:
        told = -1
        for _ in search.anneal(budget, regime, lane):
            if search.score[0] > told:
                told = search.score[0]
                self.best.offer(search.tours())

    def join(self, search: Search, budget: Budget, regime: Regime, errand: Callable[[Budget], None] | None) -> None:
        if errand:
            errand(budget)
        self.anneal(search, budget, regime, search.new_lane())

    def solve_exactly(self) -> None:
        """Some trips fit only together, as when one's stop is another's short cut; insertion cannot find those."""
        budget = self.contest.part(0.5 * self.contest.left)
        outcome = solve_milp(replace(self.task, start=self.best.tours, budget=budget, listener=lambda *_: None))
        self.best.offer(outcome.tours)
        self.best.offer_bound(outcome.upper_bound)
        if outcome.statistics.get("proven"):
            self.contest.stop()

    def generate_columns(self, budget: Budget) -> None:
        """Score the arcs, prove a bound, and dive for schedules."""
        if budget.exhausted:
            return
        day, settings = self.day, self.settings
        arcs = first_arcs = feasible_arcs(day)
        if self.task.tau < 100 and len(arcs):
            scores = self.task.scorer(day, arcs)
            kept = keep_top(day, arcs, scores, self.task.tau)
            first_arcs = arcs.subset(kept | among(arcs, arcs_of(self.best.tours)))
            if settings.steer:
                self.terrain.steer(arcs, scores)
        prove(
            day,
            budget.part(settings.proof_share * budget.left),
            self.best.tours,
            arcs=arcs,
            on_bound=self.best.offer_bound,
        )
        diving = budget.part(settings.dive_share * budget.left)
        if diving.exhausted:
            return
        root = ColumnGeneration(day, first_arcs, seed=self.task.seed)
        root.add(self.best.tours)
        root.run(diving.part(0.1 * diving.left), _ROOT_ROUNDS)
        root.use_arcs(arcs)
        root.run(diving.part(0.15 * diving.left), _ROOT_ROUNDS)
        while not (diving.exhausted or root.finished):
            share = diving.part(diving.left / max(1, int(diving.left / (day.size / 80) ** 2)))
            tours = dive(root, share.part(0.75 * share.left))
            self.dives += 1
            tours = annealed(self.terrain, tours, share.part(share.left), self.search.serving(heat=0.0), self.dives)
            self.best.offer(tours)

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
