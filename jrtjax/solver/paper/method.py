"""The paper's method, Algorithms 1 and 2: column generation, then a dive on the largest fraction."""

import math
from dataclasses import replace

from jrtjax.problem.day import Arcs, Day, Tour
from jrtjax.problem.errors import require
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.master import Solution
from jrtjax.solver.columns.side_rows import keeps_at_once
from jrtjax.solver.model.arcs import servable
from jrtjax.solver.paper.partition import partition
from jrtjax.solver.paper.pricing import PaperPricing, PaperSettings
from jrtjax.solver.paper.sifting import SiftedMaster
from jrtjax.solver.reduce import candidate_arcs, candidate_tau, kept_arcs
from jrtjax.solver.task import Outcome, Task

_TOLERANCE = 1e-6


def unknown_rule(day: Day) -> str | None:
    """The first of the day's rules that this method cannot keep."""
    rules = {
        "costs ([costs])": any(vehicle.costs for vehicle in day.fleet),
        "taxis ([overflow])": day.service.overflow,
        "legs that stay with one vehicle": (day.next_leg >= 0).any(),
    }
    return next((rule for rule, stated in rules.items() if stated), None)


def solve_paper(task: Task, settings: PaperSettings) -> Outcome:
    """Its pricer is a heuristic, so its LP bounds nothing: the bound counts the trips that can be served alone."""
    day, rule = task.day, unknown_rule(task.day)
    require(not rule, f"the paper method does not know {rule}. Use the default method, hybrid")
    upper_bound = int(servable(day).sum())
    task.listener(None, upper_bound)
    if not upper_bound:
        return Outcome([], 0)
    arcs = candidate_arcs(day, settings.graph, task.budget)
    tau = candidate_tau(day, arcs, task.tau, settings.tau_of)
    kept = kept_arcs(replace(task, tau=tau), arcs, connected=False, least=settings.least_arcs)
    dive = PaperDive(day, kept, settings, task.budget, task.thread_count)
    tours = partition(day, dive.run())
    task.listener(tours, upper_bound)
    return Outcome(tours, upper_bound, {"feasible_arcs": len(arcs), "kept_arcs": len(kept), **dive.statistics})


class PaperDive:
    """`solutions` holds each solution of the master, in order."""

    def __init__(self, day: Day, arcs: Arcs, settings: PaperSettings, budget: Budget, threads: int = 1) -> None:
        self._day, self._budget, self._stall_rounds = day, budget, settings.stall_rounds
        self._pricing_budget = budget.part(budget.left * (1 - settings.rounding_share))
        self._pricing = PaperPricing(day, arcs, settings, threads)
        self.master = SiftedMaster(day)
        self._fixed: list[Tour] = []
        self.solutions: list[Solution] = []
        self.statistics = {"rounds": 0.0, "columns": 0.0}

    def run(self) -> list[Tour]:
        """Algorithm 1. The tours may share trips, and may serve a rider in part."""
        while (solution := self._generate_columns()) is not None:
            self.statistics.setdefault("root_value", solution.value)
            fractional = _largest_fraction(solution)
            if fractional is None:
                break
            self._fixed.append(fractional)
            self.master.fix(self._fixed)
        self.statistics["converged"] = not self._pricing_budget.exhausted
        return self._rounded()

    def _generate_columns(self) -> Solution | None:
        """Algorithm 2, with the stall rule. Once the time for pricing is over, it only solves the master."""
        best, stalled = -math.inf, 0
        while (solution := self._solve_master()) is not None:
            stalled = 0 if solution.value > best + _TOLERANCE else stalled + 1
            best = max(best, solution.value)
            if stalled >= self._stall_rounds or self._pricing_budget.exhausted or not self._price(solution):
                break
        return solution

    def _solve_master(self) -> Solution | None:
        solution = None if self._pricing_budget.exhausted else self.master.solve(self._pricing_budget)
        if solution is None and self._pricing_budget.exhausted:
            solution = self.master.solve(self._budget)
        if solution is not None:
            self.solutions.append(solution)
        return solution

    def _price(self, solution: Solution) -> int:
        tours = self._pricing.price(
            solution.trip_duals, solution.vehicle_duals, self._pricing_budget, solution.row_duals
        )
        added = self.master.add(tours)
        self.statistics["rounds"] += 1
        self.statistics["columns"] += added
        return added

    def _rounded(self) -> list[Tour]:
        """The integer solution; or, if time ran out or HiGHS failed, the last one's largest shares."""
        spare = [vehicle.count for vehicle in self._day.fleet]
        chosen: list[Tour] = []
        for tour in dict.fromkeys([*self._fixed, *(self.solutions[-1].tours if self.solutions else ())]):
            if spare[tour.vehicle] and keeps_at_once(self._day, [*chosen, tour]):
                spare[tour.vehicle] -= 1
                chosen.append(tour)
        return chosen


def _largest_fraction(solution: Solution) -> Tour | None:
    shares = zip(solution.tours, solution.shares, strict=True)
    return next((tour for tour, share in shares if share < 1 - _TOLERANCE), None)
