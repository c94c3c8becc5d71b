"""A day while events are being applied to it, with the work that they leave for the repair."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from jrtjax.operations.progress.driving import items_of, with_items
from jrtjax.operations.progress.vehicles import Tracker
from jrtjax.operations.refusal import refuse_unless
from jrtjax.operations.remainder.day import Remainder
from jrtjax.operations.remainder.forcing import worsened
from jrtjax.operations.remainder.search import Effort
from jrtjax.operations.workday import TAXI, Booking, Run, Workday
from jrtjax.problem.messages import shown
from jrtjax.problem.operating_cost import taxi_fare
from jrtjax.problem.schedule import Break, Stop


@dataclass
class Draft:
    before: Workday
    day: Workday
    now: int
    effort: Effort
    # Whether served trips may be dropped, and whether riders who are out are brought home against the rules.
    consent: bool
    rescue: bool
    # Whether trips should keep their runs and times, as they should once the schedule is in use.
    steady: bool
    # Trips to place if there is room, and those that must find room or else the events are refused.
    waiting: list[str] = field(default_factory=list)
    required: list[str] = field(default_factory=list)
    force: bool = False
    # Runs that may have come to break a rule, and may hand trips over for that.
    disturbed: set[str] = field(default_factory=set)
    # Whether trips that are only likely to be late may be moved too.
    forestall: bool = False
    # Whether trips that are not promised may be dropped without consent.
    replanning: bool = False
    # Whether the events are refused if they make any run break a rule.
    within_rules: bool = False
    # Whether the day is an earlier one brought back, which is taken as it is.
    restored: bool = False
    # The last remainder that was searched, from which a refusal's offers can be found.
    searched: Remainder | None = None

    def booking(self, trip_id: str) -> Booking:
        """Refuses a trip that is unknown or cancelled."""
        booking = self.day.state.bookings.get(trip_id)
        known = booking is not None and booking.status != "cancelled"
        refuse_unless(known, f"There is no trip {shown(trip_id)} on this day.", "not_found")
        return self.day.state.bookings[trip_id]

    def run(self, name: str) -> Run:
        """Refuses a run that is unknown. It may be a spare."""
        known = name in self.day.state.runs or name in self.day.all_spares
        refuse_unless(known, f"There is no run {shown(name)} on this day.", "not_found")
        return self.day.run(name)

    def tracker(self, *runs: Run, others: Iterable[str] = ()) -> Tracker:
        return Tracker(self.day, self.now, runs, others)

    def update(self, trip_ids: Iterable[str], **fields: Any) -> None:
        bookings = self.day.state.bookings
        self.day = self.day.with_bookings({name: replace(bookings[name], **fields) for name in trip_ids})

    def set_runs(self, runs: Collection[Run], tracker: Tracker | None = None) -> None:
        """Check and store the runs. Where a rider is now set down too late for their next leg, that leg waits."""
        seen: set[str] = set()
        while runs:
            tracker = tracker or self.tracker(*runs)
            changes = {run.route.vehicle: tracker.checked(run) for run in runs}
            self.day, tracker = self.day.with_runs(changes), None
            seen.update(changes)
            runs = [self.retimed(self.day.state.runs[name]) for name in self._kept_waiting(runs) - seen]

    def check_again(self, names: Iterable[str]) -> None:
        """Run by run, since on a large day many small tables of times are quicker than one for all."""
        runs = {name: self.day.state.runs[name] for name in names}
        self.day = self.day.with_runs({name: self.tracker(run).checked(run) for name, run in runs.items()})

    def retimed(self, run: Run) -> Run:
        """With each stop that is still to come put back as far as it must be, and the shift ending after the last."""
        tracker = self.tracker(run)
        at = tracker.locate(run)
        if at.state == "waiting" and not run.route.stops:
            return run.unscheduled()
        return replace(run, route=tracker.projected(at, at.ahead))

    def take_off(self, trip_ids: Collection[str]) -> None:
        """Take the trips off their runs and out of their taxis."""
        carriers = self.day.carriers
        runs = [self.day.state.runs[name] for name in sorted({carriers.get(one, TAXI) for one in trip_ids} - {TAXI})]
        self.update([name for name in trip_ids if carriers.get(name) == TAXI], fare=None)
        if runs:
            self.set_runs([self.retimed(self.without(run, trip_ids)) for run in runs])
        for old in runs:
            if not self.steady or worsened(old.faults, self.day.run(old.route.vehicle).faults):
                self.disturbed.add(old.route.vehicle)

    def without(self, run: Run, trip_ids: Collection[str]) -> Run:
        """A break that has begun at the door of one of these trips is taken to be where the vehicle last stopped."""
        items = items_of(run.route)
        for number, (item, following) in enumerate(pairwise(items)):
            if isinstance(item, Break) and isinstance(following, Stop) and following.trip_id in trip_ids:
                items[number] = replace(item, at_next_stop=item.at_next_stop and item.start > self.now)
        kept = [item for item in items if isinstance(item, Break) or item.trip_id not in trip_ids]
        return replace(run, route=with_items(run.route, kept))

    def send_by_taxi(self, trip_ids: Iterable[str]) -> None:
        for name in trip_ids:
            trip = self.day.trip(name)
            self.update([name], fare=taxi_fare(trip, self.day.service, self.day.travel_for([trip])))

    def _kept_waiting(self, runs: Iterable[Run]) -> set[str]:
        """The other runs that would pick a rider up before one of these has set that rider down."""
        day, rules, found = self.day, self.day.service.rules, set()
        for run in runs if rules.legs_in_order else ():
            for name in (name for name in run.trip_ids if day.trip(name).rider_id):
                ends, legs = run.times[name, "dropoff"] + rules.alighting(day.trip(name)), day.legs(name)
                for leg in legs[legs.index(day.trip(name)) + 1 :]:
                    if self.now < (day.time_of(leg.trip_id, "pickup") or -1) < ends:
                        found.add(day.carriers[leg.trip_id])
        return found
