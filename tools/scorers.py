"""Compare scorers on days that none was trained on: by the used arcs that they keep, or by the trips that they serve.

The used arcs are those of the schedules that the default method finds from several seeds with tau 100. They are
stored in --cache, so every later comparison is on the same set.
"""

import argparse
import sys
from pathlib import Path

from jrtjax.api.inputs import read_service, read_trips, travel_times
from jrtjax.jobs.day_store import DayStore, Record
from jrtjax.jobs.executor import InlineExecutor
from jrtjax.jobs.many_days import run_days
from jrtjax.learn.features.nearest import Nearest
from jrtjax.learn.store import PACKAGED_MODEL, load_model
from jrtjax.learn.training.comparison import compare
from jrtjax.learn.training.days import Days
from jrtjax.learn.training.labelled import Labelled
from jrtjax.learn.training.labels import arc_counts
from jrtjax.problem.day import Day
from jrtjax.solver.budget import Budget
from jrtjax.solver.methods import run_method
from jrtjax.solver.model.timetable import served
from jrtjax.solver.task import Scorer, Task

TAUS = (5, 10, 20)
SEEDS = 4
WORK_A_TRIP = 0.015


def best_schedules(job: tuple[Day, int, float]) -> Record:
    day, seeds, work = job
    tasks = (Task(day, Budget(work * day.size, counted=True), Nearest(), 100, seed) for seed in range(seeds))
    return {"plans": arc_counts(tour for task in tasks for tour in run_method("hybrid", task).tours)}


def print_kept(days: Days, scorers: dict[str, Scorer], cache: Path) -> None:
    def job_for(name: str) -> tuple[Day, int, float]:
        return days[name], SEEDS, WORK_A_TRIP

    found = run_days(best_schedules, list(days), job_for, DayStore(cache, "used"), InlineExecutor())
    if found.failures:
        sys.exit(f"failed: {found.failures}")
    print("| Scorer | AUC |", *(f"Kept at τ = {tau} |" for tau in TAUS))
    print("| --- " * (2 + len(TAUS)) + "|")
    for name, standing in compare(scorers, Labelled(days, found.records, "plans").each(list(days))).items():
        print(f"| {name} | {standing.auc:.4f} |", *(f"{standing.kept[tau]:.1%} |" for tau in TAUS))


def print_served(days: Days, scorers: dict[str, Scorer], work: float) -> None:
    print("| Scorer | Trips served by cg at τ = 10 | By day |\n| --- | --- | --- |")
    for name, scorer in scorers.items():
        tasks = (Task(day, Budget(work, counted=True), scorer) for day in days.values())
        counts = [served(run_method("cg", task).tours) for task in tasks]
        print(f"| {name} | {sum(counts)} | {counts} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", type=Path, metavar="DAY", help="one file of bookings for each day")
    parser.add_argument("--service", type=Path, required=True)
    parser.add_argument("--models", nargs="*", type=Path, default=[], metavar="DIR", help="beside nearest and packaged")
    parser.add_argument("--cache", type=Path, default=Path("out/used-arcs"))
    parser.add_argument("--work", type=float, help="count the trips that --method cg serves with this much work")
    arguments = parser.parse_args()
    service = read_service(arguments.service)
    days = Days({str(path): (read_trips(path, service), service) for path in arguments.days}, travel_times)
    scorers: dict[str, Scorer] = {"nearest": Nearest(), "packaged": load_model(PACKAGED_MODEL)}
    scorers |= {path.name: load_model(path) for path in arguments.models}
    if arguments.work:
        print_served(days, scorers, arguments.work)
    else:
        print_kept(days, scorers, arguments.cache)


if __name__ == "__main__":
    main()
