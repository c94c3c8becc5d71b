"""Drive whole days under random delays, cancellations and no-shows, with and without the proposed repairs.

python tools/dispatch_days.py DAY.csv ... --service FILE [--replications 1] [--work 2]

Each day is solved and published. Simulated drivers then report every arrival and departure. In one arm a dispatcher
accepts the proposed repair whenever the forecast advises one. Both arms meet the same random factors.
"""

import argparse
import heapq
import math
import random
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import jrtjax
from jrtjax.api.workday import open_workday
from jrtjax.operations import events
from jrtjax.operations.apply import Outcome, apply
from jrtjax.operations.progress.forecast import forecast
from jrtjax.operations.stored.loading import state_of
from jrtjax.operations.workday import Workday
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.schedule import Stop
from jrtjax.problem.service import Service
from jrtjax.problem.simulation.risk import USUAL_DELAYS
from jrtjax.problem.trips import Place

# Shares of the riders. A cancellation comes 30 minutes to 3 hours before the rider's first pickup.
CANCELLING, ABSENT = 0.05, 0.03
LOOKS_EVERY = 10 * MINUTE
REPAIR_WORK = 0.03


class SimulatedDay:
    """A discrete-event simulation. A driver goes on as soon as they can, and waits only for a window to open."""

    def __init__(self, day: Workday, seed: int, repairs: bool) -> None:
        self.day, self.seed, self.repairs, self.counts = day, seed, repairs, Counter[str]()
        self.delays = day.service.delays or USUAL_DELAYS
        self.queue: list[tuple[int, str, str]] = []
        # By run, for those that have pulled out: where the van is, or is driving to.
        self.places: dict[str, Place] = {}
        self.absent: set[str] = set()
        rng = random.Random(seed)
        for name in sorted(day.carriers):
            chance, notice = rng.random(), rng.randrange(30 * MINUTE, 3 * HOUR)
            if day.legs(name)[0].trip_id == name and chance < CANCELLING:
                heapq.heappush(self.queue, (max(0, day.trip(name).pickup_window.earliest - notice), "cancel", name))
            elif day.legs(name)[0].trip_id == name and chance < CANCELLING + ABSENT:
                self.absent.add(name)

    def run(self) -> Counter[str]:
        heapq.heappush(self.queue, (0, "look", ""))
        while self.queue:
            now, what, name = heapq.heappop(self.queue)
            getattr(self, what)(now, name)
        return self.counts

    def submit(self, event: events.Event | Sequence[events.Event], now: int) -> None:
        if isinstance(answer := apply(self.day, event, now, work=REPAIR_WORK), Outcome):
            self.counts["moves"] += sum(change.kind == "moved" for change in answer.changes)
            self.day = answer.workday

    def factor(self, stop: Stop, what: str) -> float:
        variance = math.log1p(getattr(self.delays, what) ** 2)
        rng = random.Random(f"{self.seed} {stop.trip_id} {stop.kind} {what}")
        return rng.lognormvariate(-variance / 2, math.sqrt(variance))

    def next_stop(self, run: str) -> Stop | None:
        stops = self.day.state.runs[run].route.stops if run in self.day.state.runs else ()
        reports = ((stop, self.day.state.bookings[stop.trip_id].report(stop.kind)) for stop in stops)
        return next((stop for stop, report in reports if not (report and report.departed)), None)

    def look(self, now: int, _: str) -> None:
        """The dispatcher looks at the forecast, and vans that have work pull out or go on."""
        if self.repairs and self.day.under_way(now) and forecast(self.day, now).repair_advised:
            self.submit(events.Repair(), now)
        moving = {name for _, what, name in self.queue if what != "cancel"}
        waiting = [name for name in self.day.state.runs if self.next_stop(name)]
        for name in (name for name in waiting if name not in moving):
            if (start := self.day.run(name).route.shift_start) < now + LOOKS_EVERY:
                heapq.heappush(self.queue, (max(now, start), "drive", name))
        if waiting:
            heapq.heappush(self.queue, (now + LOOKS_EVERY, "look", ""))

    def cancel(self, now: int, trip_id: str) -> None:
        self.submit([events.Cancel(leg.trip_id) for leg in self.day.legs(trip_id)], now)

    def drive(self, now: int, run: str) -> None:
        """Drive to the next stop. A van that finds on arrival that its manifest has changed drives on from there."""
        if (stop := self.next_stop(run)) is None:
            return
        trip, here = self.day.trip(stop.trip_id), self.places.get(run) or self.day.kind_of(self.day.run(run)).depot
        self.places[run] = there = getattr(trip, stop.kind)
        window = trip.pickup_window if stop.kind == "pickup" else trip.dropoff_window
        if drive := round(self.day.travel.between(here, there) * self.factor(stop, "drive")):
            heapq.heappush(self.queue, (arrival(self.day.service.travel.periods, now, drive), "drive", run))
        elif now < window.earliest:
            heapq.heappush(self.queue, (min(window.earliest, now + LOOKS_EVERY), "drive", run))
        else:
            self.counts.update(stops=1, late=now > window.latest, very_late=now > window.latest + 15 * MINUTE)
            self.submit(events.Arrived(stop.trip_id, stop.kind, now), now)
            rules = self.day.service.rules
            dwell = (rules.boarding if stop.kind == "pickup" else rules.alighting)(trip) * self.factor(stop, "dwell")
            heapq.heappush(self.queue, (now + max(1, round(dwell)), "leave", run))

    def leave(self, now: int, run: str) -> None:
        if (stop := self.next_stop(run)) and stop.trip_id in self.absent:
            later = [events.Cancel(leg.trip_id) for leg in self.day.legs(stop.trip_id)[1:]]
            self.submit(events.NoShow(stop.trip_id, now), now)
            if later:
                self.submit(later, now)
        elif stop:
            self.submit(events.Done(stop.trip_id, stop.kind, now, departed=True), now)
        self.drive(now, run)


def published(path: Path, service: Service, work: float) -> Workday:
    result = jrtjax.solve(jrtjax.read_trips(path, service), service, tau=100, work=work)
    state = state_of(result.trips, result.schedule, service, result.travel)
    # Riders who were refused have been told so, and are no part of the day.
    state = replace(state, bookings={name: one for name, one in state.bookings.items() if not one.unserved})
    answer = apply(open_workday(service, state, travel=result.travel), events.Publish(), None)
    assert isinstance(answer, Outcome)
    return answer.workday


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("days", nargs="+", type=Path, help="CSV files in the clean form, one day each")
    parser.add_argument("--service", type=Path, required=True)
    parser.add_argument("--replications", type=int, default=1, help="random days for each file")
    parser.add_argument("--work", type=float, default=2, help="counted effort for each solve")
    options = parser.parse_args()
    service, totals = jrtjax.read_service(options.service), {False: Counter[str](), True: Counter[str]()}
    for number, path in enumerate(options.days):
        day = published(path, service, options.work)
        for seed in range(number * options.replications, (number + 1) * options.replications):
            for repairs, counts in totals.items():
                counts.update(SimulatedDay(day, seed, repairs).run())
        print(path.stem, file=sys.stderr, flush=True)
    print("| Repairs | Stops | On time | Over 15 min late | Trips moved a day |\n|" + " --- |" * 5)
    for repairs, counts in totals.items():
        shares = f"{1 - counts['late'] / counts['stops']:.1%} | {counts['very_late'] / counts['stops']:.2%}"
        moves = counts["moves"] / len(options.days) / options.replications
        print(f"| {'Accepted' if repairs else 'None'} | {counts['stops']:,} | {shares} | {moves:.1f} |")


if __name__ == "__main__":
    main()
