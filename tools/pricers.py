"""Time our pricers against the paper's, on the same arcs and duals, in CPU seconds on one thread.

The duals are the last that the paper's column generation reaches at its root within --work. A call prices every shift.
"""

import argparse
import math
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from jrtjax.api.inputs import read_service, read_trips, travel_times
from jrtjax.learn.scorers import load_scorer
from jrtjax.problem.day import Arcs, Day, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.exact_pricing import ExactPricing
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.columns.master import Master, Solution, trips_of
from jrtjax.solver.columns.side_rows import Duals
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.paper.pricing import PaperPricing, PaperSettings
from jrtjax.solver.reduce import kept_arcs
from jrtjax.solver.task import Task

LABEL_CAPS = (3, 10, 30, 100, 300, 1000)
UNCAPPED = 10**9
# Our quick pricer builds a small graph once in several calls, so it is timed over several.
QUICK_CALLS = 8

# A pricer's name, its seconds a call, and the routes of one call.
Timing = tuple[str, float, Sequence[Tour]]


def root_duals(day: Day, arcs: Arcs, work: float) -> Solution:
    budget, master, pricing = Budget(work, counted=True), Master(day), PaperPricing(day, arcs, PaperSettings())
    solutions = []
    while (solution := master.solve(budget)) is not None:
        solutions.append(solution)
        if not master.add(pricing.price(solution.trip_duals, solution.vehicle_duals, budget)):
            break
    return solutions[-1]


def timed(name: str, call: Callable[[], Sequence[Tour]]) -> Timing:
    began = time.process_time()
    tours = call()
    return name, time.process_time() - began, tours


def ours(day: Day, arcs: Arcs, duals: Solution) -> Iterator[Timing]:
    endless, quick = Budget(math.inf), ColumnGeneration(day, arcs)
    quick.trip_duals, quick.vehicle_duals = duals.trip_duals, duals.vehicle_duals
    began = time.process_time()
    quick.price(endless)
    first, tours = time.process_time() - began, quick.best_columns(UNCAPPED)
    for _ in range(QUICK_CALLS - 1):
        quick.price(endless)
    yield "ours, quick", (time.process_time() - began) / QUICK_CALLS, tours
    yield "ours, quick, with its set-up", first, tours
    began, values = time.process_time(), Duals(duals.trip_duals, duals.vehicle_duals, duals.row_duals[:0])
    exact = ExactPricing(day, arcs, Budget(3600, counted=True))
    set_up = time.process_time() - began
    name, seconds, best = timed("ours, exact", lambda: exact.price(values, Budget(3600, counted=True)).tours)
    yield name, seconds, best
    yield "ours, exact, with its set-up", set_up + seconds, best


def printed(day: Day, arcs: Arcs, duals: Solution, longest: float) -> Iterator[Timing]:
    """As configured, and then searching to the end with ever more labels, until a call takes `longest`."""

    def call(name: str, settings: PaperSettings) -> Timing:
        pricing = PaperPricing(day, arcs, settings)
        return timed(name, lambda: pricing.price(duals.trip_duals, duals.vehicle_duals, Budget(math.inf)))

    yield call("printed, as configured", PaperSettings())
    for cap in LABEL_CAPS:
        timing = call(f"printed, {cap} labels, no early stop", PaperSettings(UNCAPPED, cap))
        yield timing
        if timing[1] > longest:
            return


def best_profit(day: Day, tours: Sequence[Tour], duals: Solution) -> float:
    """By how many trips the best route would improve the master."""
    profits = (duals.trip_duals[trips_of(day, [tour])].sum() - duals.vehicle_duals[tour.vehicle] for tour in tours)
    return max(profits, default=0.0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("trips", type=Path, nargs="+")
    parser.add_argument("--service", type=Path, required=True)
    parser.add_argument("--tau", type=float, default=100)
    parser.add_argument("--work", type=float, default=5, help="counted seconds spent on finding the duals")
    parser.add_argument("--longest", type=float, default=3, help="raise the label cap until a call takes this long")
    arguments = parser.parse_args()
    service = read_service(arguments.service)
    for path in arguments.trips:
        trips = read_trips(path, service)
        day = prepare_day(trips, service, travel_times(trips, service))
        task = Task(day, Budget(math.inf), load_scorer("gnn"), arguments.tau)
        arcs = kept_arcs(task, feasible_arcs(day), connected=False)
        duals = root_duals(day, arcs, arguments.work)
        print(f"{path.stem}: {day.size} trips, {len(arcs)} arcs, master at {duals.value:.1f}")
        for name, seconds, tours in (*ours(day, arcs, duals), *printed(day, arcs, duals, arguments.longest)):
            print(f"  {name:<38} {seconds:8.4f} s   best route's profit {best_profit(day, tours, duals):6.3f}")


if __name__ == "__main__":
    main()
