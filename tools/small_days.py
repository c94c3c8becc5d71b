"""Solve small generated days, with any mix of the rules, and compare each result with brute force.

It is optimal if it serves as many must-serve trips and trips in all, at an objective within half a cent or second.
Run it from a checkout: the days and the brute force are those of tests/support.
"""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from jrtjax.problem.day import Day
from jrtjax.solver.budget import Budget
from jrtjax.solver.hybrid.method import solve_hybrid
from jrtjax.solver.hybrid.pacing import HybridSettings
from jrtjax.solver.model.objective import objective_of
from jrtjax.solver.model.timetable import cost_of
from jrtjax.solver.search.settings import SearchSettings
from jrtjax.solver.task import Outcome, Task

# Last on the path, so that the installed jrtjax comes before the checkout's.
sys.path.append(str(Path(__file__).parent.parent))
from tests.support.brute_force import best_schedule
from tests.support.random_days import mixed_case

TOLERANCE = 0.005
SOLVERS: dict[str, Callable[[Task], Outcome]] = {
    "default": lambda task: solve_hybrid(task, SearchSettings(), HybridSettings()),
    "search": lambda task: solve_hybrid(task, SearchSettings(), HybridSettings(dives_from=1e9), arc_model=False),
}


def misses(number: int, solvers: list[str], seeds: int, work: float) -> list[tuple[str, str]]:
    """For one day of five or six trips: the solver and a description of each result that is not optimal."""
    case = mixed_case(number, size=5 + number % 2)
    day, best, found = case.day, best_schedule(case), []
    for solver in solvers:
        for seed in range(seeds):
            outcome = SOLVERS[solver](Task(day, Budget(work, counted=True), _unscored, tau=100, seed=seed))
            trips = [node for tour in outcome.tours for node in tour.nodes if node < day.size]
            served, value = (day.must_serve[trips].sum(), len(trips)), cost_of(day, outcome.tours, objective_of(day))
            if served != (best.must_served, best.served) or abs(value - best.objective) > TOLERANCE:
                got = f"{served[1]} trips for {value:.2f}, and brute force {best.served} for {best.objective:.2f}"
                found.append((solver, f"day {number}, {solver}, seed {seed}: {got}"))
    return found


def _unscored(day: Day, arcs: object) -> NoReturn:
    raise AssertionError("at tau = 100 no arc is scored")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--days", type=int, default=300, help="default: %(default)s")
    add("--first", type=int, default=0, help="the number of the first day (default: %(default)s)")
    add("--seeds", type=int, default=3, help="solves of each day by each solver (default: %(default)s)")
    add("--work", type=float, default=0.2, help="nominal seconds for each solve (default: %(default)s)")
    add("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS), help="search: no arc model and no dives")
    given, missed = parser.parse_args(), []
    for number in range(given.first, given.first + given.days):
        for solver, line in misses(number, given.solvers, given.seeds, given.work):
            missed.append(solver)
            print(line, file=sys.stderr)
    solves = given.days * given.seeds
    print("| Solver | Days | Solves | Optimal |\n| --- | --- | --- | --- |")
    for solver in given.solvers:
        print(f"| {solver} | {given.days} | {solves:,} | {solves - missed.count(solver):,} |")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
