"""Book days rider by rider through the live-day model, and compare with a solve that knows the whole day.

python tools/replay.py DAY.csv ... --service FILE [--seconds 0.5] [--gap 0.15] [--order file|shuffled] [--out DIR]

A rider who is refused takes no offer. Between calls the schedule is improved, as the desk does.
"""

import argparse
import random
import statistics
import time
from dataclasses import replace
from pathlib import Path

import jrtjax
from jrtjax.api.workday import open_workday
from jrtjax.files.folder import write_outputs
from jrtjax.operations.apply import Outcome, apply
from jrtjax.operations.events import Book
from jrtjax.operations.planning import improved
from jrtjax.problem.trips import legs_by_rider


def replay(path: Path, options: argparse.Namespace) -> dict[str, object]:
    service = jrtjax.read_service(options.service)
    trips = jrtjax.read_trips(path, service)
    callers = [tuple(trips[leg] for leg in legs) for legs in legs_by_rider(trips)]
    if options.order == "shuffled":
        random.Random(options.seed).shuffle(callers)
    # The fleet that `trips_per_vehicle` gives the whole day is there from the first call.
    day = open_workday(replace(service, vehicle_types=service.fleet(len(trips)), trips_per_vehicle=None))
    seconds = []
    for number, legs in enumerate(callers):
        began = time.monotonic()
        answer = apply(day, Book(legs), None, seconds=options.seconds, seed=number)
        seconds.append(time.monotonic() - began)
        if isinstance(answer, Outcome):
            day = answer.workday
            better = improved(day, None, options.gap, lambda: False, number) if options.gap else None
            if better and isinstance(answer := apply(day, better, None), Outcome):
                day = answer.workday
    if faults := day.breaches or day.faults():
        raise SystemExit(f"{path}: the schedule breaks a rule: {'; '.join(map(str, faults))}")
    if options.out:
        write_outputs(options.out / path.stem, day.schedule, day.trips, day.service, day.travel)
    promised = day.schedule.served
    hindsight = jrtjax.solve(trips, service, time_limit=options.hindsight).served if options.hindsight else 0
    return {
        "Day": path.stem,
        "Trips": len(trips),
        "Promised": promised,
        "With hindsight": hindsight or "",
        "Share": f"{promised / hindsight:.1%}" if hindsight else "",
        "Median answer, s": f"{statistics.median(seconds):.2f}",
        "Slowest, s": f"{max(seconds):.2f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("days", nargs="+", type=Path, help="CSV files in the clean form, one day each")
    parser.add_argument("--service", type=Path, required=True)
    parser.add_argument("--seconds", type=float, default=0.5, help="the longest search for room for one caller")
    parser.add_argument("--gap", type=float, default=0.15, help="seconds of improvement after each promise")
    parser.add_argument("--order", choices=("file", "shuffled"), default="file")
    parser.add_argument("--seed", type=int, default=0, help="for the shuffle")
    parser.add_argument("--hindsight", type=float, default=5, help="seconds for the solve; 0 leaves it out")
    parser.add_argument("--out", type=Path, help="write each day's schedule to a folder in this one")
    options = parser.parse_args()
    for number, path in enumerate(options.days):
        row = replay(path, options)
        if not number:
            print("|", " | ".join(row), "|\n|" + " --- |" * len(row))
        print("|", " | ".join(map(str, row.values())), "|", flush=True)


if __name__ == "__main__":
    main()
