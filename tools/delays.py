"""Compare planning for random delays with the usual remedies: a flat margin in every window, and slower drive times.

Each way of planning solves every day. Its schedules are then driven through simulated days, under the service's own
travel times and [delays]. A remedy is given as MARGIN:SLOWER, in minutes and percent.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import jrtjax
from jrtjax.api.inputs import travel_times
from jrtjax.cli import options
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.errors import JrtjaxError, require
from jrtjax.problem.service import Service
from jrtjax.problem.simulation.risk import risk_of

SIMULATED_DAYS, OFTEN_LATE = 2000, 0.2
REMEDIES = ["15:0", "20:0", "0:25", "5:10", "10:10"]


class Row(NamedTuple):
    """Sums over the days."""

    served: int
    stops: int
    late_stops: float
    often_late: int
    worst_day: float


def with_remedy(service: Service, margin_minutes: float, percent_slower: float) -> Service:
    travel = replace(service.travel, speed_kmh=service.travel.speed_kmh / (1 + percent_slower / 100))
    rules = replace(service.rules, margin=round(margin_minutes * MINUTE))
    return replace(service, delays=None, travel=travel, rules=rules)


def measured(paths: list[Path], planned: Service, actual: Service, given: argparse.Namespace) -> Row:
    rows = []
    for path in paths:
        trips = jrtjax.read_trips(path, actual)
        effort = {name: getattr(given, name) for name in ("time_limit", "work", "seed", "threads")}
        result = jrtjax.solve(trips, planned, **effort)
        risk = risk_of(result.schedule, trips, actual, travel_times(trips, actual), days=SIMULATED_DAYS)
        chances = [stop.chance_late for stop in risk.stops]
        often = sum(chance > OFTEN_LATE for chance in chances)
        rows.append(Row(result.served, len(chances), sum(chances), often, risk.on_time()))
        print(f"{path.name}: served {result.served}, {risk.on_time():.2%} of stops on time", file=sys.stderr)
    served, stops, late, often_late, on_time = zip(*rows, strict=True)
    return Row(sum(served), sum(stops), sum(late), sum(often_late), min(on_time))


def remedy(text: str) -> tuple[float, float]:
    margin, slower = map(float, text.split(":"))
    return margin, slower


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("days", nargs="+", type=Path, metavar="DAY", help="a file of one day's bookings, or a folder of .csv files")
    options.add_service(parser, required=True)
    add(
        "--remedies", nargs="*", type=remedy, default=list(map(remedy, REMEDIES)), help=f"default: {' '.join(REMEDIES)}"
    )
    options.add_time_limit(parser, 30)
    options.add_work(parser)
    options.add_seed(parser)
    options.add_threads(parser)
    return parser.parse_args()


def main(given: argparse.Namespace) -> None:
    paths = [path for day in given.days for path in (sorted(day.glob("*.csv")) if day.is_dir() else [day])]
    service = jrtjax.read_service(given.service)
    require(paths, "no days were found")
    require(service.delays, "the service file has no [delays]")
    require(
        not service.travel.on_roads or not any(slower for _, slower in given.remedies), "only a speed can be slowed"
    )
    plans = {"No allowance": replace(service, delays=None), "`[delays]`": service}
    for margin, slower in given.remedies:
        parts = [f"{margin:g}-minute margin"] * bool(margin) + [f"{slower:g}% slower drives"] * bool(slower)
        plans[" and ".join(parts)] = with_remedy(service, margin, slower)
    print("| Planned with | Trips served | Lost | Stops on time | On the worst of the days | Stops late 1 day in 5 |")
    print("| --- | --- | --- | --- | --- | --- |")
    most = 0
    for name, planned in plans.items():
        row = measured(paths, planned, service, given)
        most, on_time = most or row.served, 1 - row.late_stops / max(1, row.stops)
        shares = f"{1 - row.served / max(1, most):.1%} | {on_time:.1%} | {row.worst_day:.1%}"
        print(f"| {name} | {row.served:,} | {shares} | {row.often_late:,} |", flush=True)


if __name__ == "__main__":
    try:
        main(parse_arguments())
    except (JrtjaxError, OSError) as error:
        print(f"delays: error: {error}", file=sys.stderr)
        sys.exit(2)
