"""Book days call by call with every caller flexible, and compare the ways of choosing a time.

The fleet is that of the whole day. Each call has --seconds to be answered, and --gap seconds of improvement follow it.
"""

import argparse
import datetime
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from jrtjax.api.inputs import read_days, read_service, read_trips
from jrtjax.api.workday import open_workday
from jrtjax.operations.apply import Outcome, apply
from jrtjax.operations.events import Book, Deny
from jrtjax.operations.negotiation.choice import TimeChooser
from jrtjax.operations.negotiation.demand import typical_day
from jrtjax.operations.planning import improved
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, legs_by_rider

POLICIES = {
    "fixed": "Callers are not flexible",
    "none": "No history",
    "far": "No history, and no weight on the shift",
    "history": "With history",
    "future": "Told the day's true bookings",
}


class Booked(NamedTuple):
    refused: int
    shifts: list[int]
    seconds: list[float]
    cost: float


def book_day(
    riders: Sequence[tuple[Trip, ...]], service: Service, chooser: TimeChooser, minutes: int, given: argparse.Namespace
) -> Booked:
    fleet = service.fleet(sum(map(len, riders)))
    day, refused, seconds = open_workday(replace(service, vehicle_types=fleet, trips_per_vehicle=None)), 0, []
    for seed, trips in enumerate(riders):
        began, work = time.monotonic(), given.seconds if given.counted else None
        answer = apply(
            day,
            Book(trips, flexible_minutes=minutes),
            None,
            seconds=given.seconds,
            work=work,
            seed=seed,
            choose_time=chooser,
        )
        seconds.append(time.monotonic() - began)
        if not isinstance(answer, Outcome):
            refused, answer = refused + len(trips), apply(day, Deny(trips, answer.reason), None)
        assert isinstance(answer, Outcome)
        day = answer.workday
        gap = given.gap if seed + 1 < len(riders) or not service.priced else given.closing
        better = improved(day, None, gap, lambda: False, seed) if gap else None
        if better and isinstance(answer := apply(day, better, None), Outcome):
            day = answer.workday
    if faults := day.faults():
        sys.exit(f"the schedule breaks a rule: {faults[0]}")
    served = [trip for trips in riders for trip in trips if trip.trip_id in day.carriers]
    shifts = [abs(day.trip(trip.trip_id).pickup_window.latest - trip.pickup_window.latest) for trip in served]
    return Booked(refused, shifts, seconds, day.schedule.operating_cost or 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("days", nargs="+", type=Path, metavar="DAY", help="one day's bookings, in the order of the calls")
    add("--service", type=Path, required=True)
    add("--history", type=Path, required=True, help="past days' bookings")
    add("--policies", nargs="+", choices=POLICIES, default=list(POLICIES))
    add("--minutes", type=int, default=30, help="how flexible each caller is (default: %(default)s)")
    add("--seconds", type=float, default=0.72, help="default: %(default)s, as at the desk")
    add("--gap", type=float, default=0.03, help="default: %(default)s")
    add("--closing", type=float, default=3, help="the gap after a priced day's last call (default: %(default)s)")
    add("--counted", action="store_true", help="take --seconds as counted work, which a busy machine does not change")
    given = parser.parse_args()
    service = read_service(given.service)
    typical = typical_day(read_days(given.history, service), datetime.date.today())
    days = [read_trips(path, service) for path in given.days]
    calls = [[tuple(trips[leg] for leg in legs) for legs in sorted(legs_by_rider(trips), key=min)] for trips in days]
    headings = ["Choice of time", "Refused", "Share", "Mean shift", "Within 1 s", *["Cost"] * service.priced]
    print("|", " | ".join(headings), "|\n|" + " --- |" * len(headings))
    for policy in given.policies:
        results = []
        for riders in calls:
            sample = {"history": typical, "future": [trip for trips in riders for trip in trips]}.get(policy, ())
            chooser = TimeChooser(inconvenience=0) if policy == "far" else TimeChooser(partial(list, sample))
            results.append(book_day(riders, service, chooser, given.minutes * (policy != "fixed"), given))
            print(f"{policy}: {results[-1].refused} refused", file=sys.stderr)
        refused, shift = sum(one.refused for one in results), fmean(s for one in results for s in one.shifts) / 60
        quick = fmean(seconds <= 1 for one in results for seconds in one.seconds)
        cells = [
            POLICIES[policy],
            str(refused),
            f"{refused / sum(map(len, days)):.1%}",
            f"{shift:.1f} min",
            f"{quick:.1%}",
        ]
        print("|", " | ".join(cells + [f"{sum(one.cost for one in results):,.0f}"] * service.priced), "|", flush=True)


if __name__ == "__main__":
    main()
