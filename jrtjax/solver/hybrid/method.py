"""The default method. The search and column generation serve as many trips as they can, and then cut the objective."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from jrtjax.solver.budget import Budget
from jrtjax.solver.hybrid.coolings import Coolings
from jrtjax.solver.hybrid.dives import Dives
from jrtjax.solver.hybrid.pacing import HybridSettings, Pacing
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.milp.method import solve_milp
from jrtjax.solver.model.arcs import COMPLETE_TRIPS
from jrtjax.solver.model.timetable import served
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.objectives import time_surcharge
from jrtjax.solver.search.punctuality import times_vary
from jrtjax.solver.search.settings import SearchSettings, Stage
from jrtjax.solver.task import Outcome, Task
from jrtjax.solver.threads import run_together

# The objective has converged when so many coolings in a row, each twice as long, save less than this share.
_QUIET_COOLINGS, _SMALL_SAVING = 3, 1e-4
_PROOF_SHARE_UNDER_DELAYS = 0.3


def solve_hybrid(task: Task, search: SearchSettings, settings: HybridSettings, *, arc_model: bool = True) -> Outcome:
    """Without `arc_model`, even the smallest day is left to the search and column generation."""
    return _Hybrid(task, search, settings, arc_model).solve()


class _Hybrid:
    def __init__(self, task: Task, search: SearchSettings, settings: HybridSettings, arc_model: bool) -> None:
        self.task, self.search, self.threads = task, search, task.thread_count
        self.pacing = Pacing(settings, task.day.size, self.threads, task.day.service.priced)
        data = SearchData(task.day, search)
        self.serving = self.pacing.serving(task.budget)
        self.best = Incumbent(task, self.serving)
        self.coolings = Coolings(data, self.best, self.threads, task.seed)
        self.dives = Dives(task, data, self.best, self.pacing)
        # Whether the arc model may still find something.
        self.arc_model = arc_model and not task.day.periods

    def solve(self) -> Outcome:
        self.serve()
        if self.task.day.service.priced:
            self.cut_costs()
        self.lower_objective(self.task.budget)
        return self.best.outcome({"dives": self.dives.count})

    def serve(self) -> None:
        budget, pacing, cool = self.serving, self.pacing, self.coolings.cool
        self.coolings.begin(self.task.start)
        # A city's day needs all the time for one long cooling.
        if self.task.day.size <= COMPLETE_TRIPS:
            cool(pacing.first_cooling(budget), self.search.serving())
        self.solve_exactly(pacing.arc_model(budget))
        if times_vary(self.task.day):
            # Dives pack their stops against the ends of the windows, so only the proof is of use.
            cool(budget.share(1), self.search.serving(), beside=lambda: self.steer_and_prove(budget))
        elif pacing.affords_dives(budget.left):
            self.prove_and_dive(budget)
            cool(budget.share(1), self.search.serving(heat=0))
        else:
            last = budget.share(1)
            cool(last, self.search.serving(), beside=lambda: self.steer(last))

    def steer(self, budget: Budget) -> None:
        """Score the arcs, so that the search tries the likeliest neighbours first."""
        if self.task.tau < 100 and self.pacing.affords_steering(budget):
            self.dives.score(budget)

    def steer_and_prove(self, budget: Budget) -> None:
        self.steer(budget)
        proof = budget.share(_PROOF_SHARE_UNDER_DELAYS)
        self.dives.prove(*self.pacing.proof(proof, proof.left))

    def solve_exactly(self, budget: Budget) -> None:
        """Some trips fit only together, as when one's stop is another's short cut; insertion cannot find those."""
        if budget.exhausted or not self.arc_model:
            return
        outcome = solve_milp(replace(self.task, start=self.best.tours, budget=budget, listener=lambda *_: None))
        self.best.offer(outcome.tours)
        self.best.offer_bound(outcome.upper_bound)
        self.best.offer_cost_bound(served(outcome.tours), outcome.cost_lower_bound)
        if outcome.statistics["proven"]:
            self.arc_model = False
            # Under random delays, which the arc model ignores, the search has yet to do its part.
            if not times_vary(self.task.day):
                self.serving.stop()

    def prove_and_dive(self, whole: Budget) -> None:
        """One thread searches and one proves, and then all dive. A lone thread takes these in turn.

        A proof that is short of time runs on to the end, so the threads then make the last search each on its own.
        """
        if (budget := self.pacing.proof_and_dives(whole)).exhausted:
            return
        seconds, search = budget.left, self.coolings.search_from(self.best.tours)
        outer = whole.share(1) if self.pacing.time_is_short(seconds) else budget

        def run_search() -> None:
            self.coolings.anneal(search, budget.part(self.pacing.search_seconds(seconds)), self.search.serving())

        def run_proof() -> None:
            self.dives.score(budget)
            self.dives.prove(*self.pacing.proof(outer, seconds))

        def run_in_turn(steps: list[Callable[[], None]], seed: int) -> None:
            for step in steps:
                step()
            self.dives.dive_through(budget, seed)
            if not outer.exhausted:
                last = self.coolings.search_from(self.best.tours)
                self.coolings.anneal(last, outer.share(1), self.search.serving(heat=0))

        steps = [run_search, run_proof] if self.threads > 1 else [run_proof, run_search]
        seeds = [self.coolings.seed() for _ in range(self.threads)]
        run_together([partial(run_in_turn, steps[k :: self.threads], seed) for k, seed in enumerate(seeds)], outer)

    def cut_costs(self) -> None:
        """A short cooling gives the proof a schedule to start from. Then one thread proves, and joins a long one."""
        budget, pacing = self.task.budget, self.pacing
        self.cool_costs(pacing.first_cooling(budget))
        self.solve_exactly(pacing.arc_model(budget))
        proof = pacing.cost_proof(budget)
        if self.threads > 1 and not proof.exhausted:
            self.cool_costs(budget.part(proof.left), beside=lambda: self.dives.prove_cost(proof))
        else:
            self.dives.prove_cost(proof)

    def cool_costs(self, budget: Budget, heat: float = 1.0, beside: Callable[[], None] = lambda: None) -> None:
        """Anneal with a surcharge on driving, and then on the true costs, which need much time only if they differ."""
        surcharged = self.pacing.surcharged(budget, time_surcharge(self.task.day) > 0)
        found = self.coolings.cool(surcharged, self.search.cost_cutting(heat, Stage.SURCHARGED), beside=beside)
        self.coolings.cool(budget.share(1), self.search.cost_cutting(heat=0.2), start=found)

    def lower_objective(self, budget: Budget) -> None:
        """Lower the objective, in ever longer coolings, until that no longer pays or the time is up."""
        done, quiet = 0, 0
        while self.best.tours and quiet < _QUIET_COOLINGS and not budget.exhausted:
            before, (part, heat) = self.best.merit, self.pacing.cost_cooling(budget, done)
            if self.task.day.service.priced:
                self.cool_costs(part, heat)
            else:
                self.coolings.cool(part, self.search.cost_cutting(heat))
            saved = self.best.served > before[:2] or self.best.merit[2] - before[2] > _SMALL_SAVING * -before[2]
            done, quiet = done + 1, 0 if saved else quiet + 1
