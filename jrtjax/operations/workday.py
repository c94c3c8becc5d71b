"""A live day: its stored state, the service that it is judged by, and the views that follow from the two."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from operator import attrgetter
from typing import Any, TypeVar

from jrtjax.operations.known_times import KnownTimes
from jrtjax.operations.state import TAXI, Booking, DayState, Run
from jrtjax.problem.checker.exceptions import exceptions_for
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.fleet import fleet_faults
from jrtjax.problem.checker.placings import Placings
from jrtjax.problem.checker.riders import rider_faults
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.checker.taxis import taxi_faults
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Route, Schedule, StopKind, Unserved
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Trip, Trips
from jrtjax.problem.vans import with_vans

__all__ = ["TAXI", "Booking", "DayState", "Run", "Workday"]

_Value = TypeVar("_Value")
# Messages for files and programs name a trip by its id.
BY_ID: Callable[[Trip], str] = attrgetter("trip_id")


@dataclass(frozen=True, eq=False)
class Workday:
    """A change makes a new Workday, so readers need no lock. `name_of` says what messages call a trip's rider."""

    state: DayState
    service: Service
    times: KnownTimes
    name_of: Callable[[Trip], str] = BY_ID

    def changed(self, **fields: Any) -> "Workday":
        new = replace(self, state=replace(self.state, **fields))
        if "bookings" not in fields and "_riders" in vars(self):
            vars(new)["_riders"] = self._riders
        return new

    def with_bookings(self, changes: Mapping[str, Booking | None]) -> "Workday":
        """None removes an entry."""
        return self.changed(bookings=updated(self.state.bookings, changes)) if changes else self

    def with_runs(self, changes: Mapping[str, Run | None]) -> "Workday":
        return self.changed(runs=updated(self.state.runs, changes)) if changes else self

    def trip(self, trip_id: str) -> Trip:
        return self.state.bookings[trip_id].trip

    def label(self, trip_id: str) -> str:
        return self.name_of(self.trip(trip_id)) if trip_id in self.state.bookings else trip_id

    def legs(self, trip_id: str) -> list[Trip]:
        """The trips of this one's rider that are due, in order. It is among them even if it is not due."""
        trip = self.trip(trip_id)
        names = self._riders.get(trip.rider_id, [trip_id])
        if len(names) == 1:
            return [trip]
        legs = [self.trip(name) for name in names if name == trip_id or self.state.bookings[name].due]
        return sorted(legs, key=lambda leg: leg.pickup_window.earliest)

    def time_of(self, trip_id: str, kind: StopKind) -> int | None:
        """None unless the trip is on a run."""
        run = self.state.runs.get(self.carriers.get(trip_id, TAXI))
        return run.times.get((trip_id, kind)) if run else None

    def under_way(self, now: int | None) -> bool:
        """Whether any run has pulled out."""
        now = self.clock(now)
        return any(run.scheduled and run.route.shift_start <= now for run in self.state.runs.values())

    def clock(self, now: int | None) -> int:
        """The day's time, which never goes back. It is -1 before the service day begins."""
        return max(time for time in (-1, now, self.state.now) if time is not None)

    def run(self, name: str) -> Run:
        """A spare is a run with no stops and no hours."""
        return self.state.runs.get(name) or Run(Route(0, 0, (), name, self.all_spares[name].name))

    def kind_of(self, run: Run) -> VehicleType:
        return self._kinds[run.route.vehicle_type]

    def spares_up_to(self, most: int) -> dict[str, VehicleType]:
        """Idle vehicles by the names that their runs would get: at most so many of each type."""
        of_type = Counter[str]()
        kept = {}
        for name, kind in self.all_spares.items():
            of_type[kind.name] += 1
            if of_type[kind.name] <= most:
                kept[name] = kind
        return kept

    def free_names(self) -> Iterable[str]:
        """For new runs. A published run's name is not given to another."""
        taken = {*self.state.runs, *self.state.manifests, *self._kinds}
        return (name for name in map(str, count(1)) if name not in taken)

    def travel_for(self, trips: Sequence[Trip]) -> TravelTimes:
        return self.times.covering(trips, len(self.state.bookings), self._all_trips)

    def faults(self) -> list[Fault]:
        """What the checker finds in the whole day, beyond the recorded exceptions."""
        return check(self.trips, self.fleet_service, self.travel, self.schedule)

    @property
    def published(self) -> bool:
        return self.state.published

    @property
    def travel(self) -> TravelTimes:
        return self.times.whole_day(self._all_trips())

    @property
    def spares(self) -> dict[str, VehicleType]:
        return self.spares_up_to(1)

    @cached_property
    def all_spares(self) -> dict[str, VehicleType]:
        in_use, names = Counter(run.route.vehicle_type for run in self.state.runs.values()), iter(self.free_names())
        spares: dict[str, VehicleType] = {}
        for kind in self._kinds.values():
            idle = max(0, min(kind.count - in_use[kind.name], len(self.state.bookings) + 1))
            spares |= dict.fromkeys([kind.name] * idle if kind.named_run else islice(names, idle), kind)
        return spares

    @cached_property
    def fleet_service(self) -> Service:
        """The service with the day's own number of vehicles."""
        if self.service.trips_per_vehicle is None:
            return self.service
        return replace(self.service, vehicle_types=self.service.fleet(self.state.most_trips), trips_per_vehicle=None)

    @cached_property
    def carriers(self) -> dict[str, str]:
        """The run, or TAXI, of each trip that is served."""
        carriers = {name: TAXI for name, booking in self.state.bookings.items() if booking.fare is not None}
        for run in self.state.runs.values():
            carriers.update(run.trip_ids)
        return carriers

    @cached_property
    def trips(self) -> Trips:
        """The trips that `schedule` speaks of. No-shows are among them, since vehicles went to their doors."""
        bookings = self.state.bookings.values()
        items = tuple(one.trip for one in bookings if one.due or one.status == "no_show")
        will_call = tuple(one.trip for one in bookings if one.active and one.awaits_call)
        return replace(self.state.unread, items=items, will_call=will_call)

    @cached_property
    def schedule(self) -> Schedule:
        """Every rule that it breaks, and that may be excepted, is listed as an exception."""
        plain, bounds = self._plain_schedule, self.state.bounds
        exceptions = exceptions_for(self.breaches)
        if bounds is None or (exceptions and plain.served > bounds.upper_bound):
            return replace(plain, exceptions=exceptions)
        # The bounds hold for schedules that keep the rules, and one with exceptions may do better.
        cost_bound = bounds.cost_lower_bound if plain.served >= bounds.served and not exceptions else None
        return replace(plain, exceptions=exceptions, upper_bound=bounds.upper_bound, cost_lower_bound=cost_bound)

    @cached_property
    def breaches(self) -> list[Fault]:
        """Every rule that the day breaks, excepted or not. It needs no travel times."""
        plain, service, trips = self._plain_schedule, self.fleet_service, self.trips
        booked = {trip.trip_id: trip for trip in trips}
        placings = Placings(plain, booked)
        no_shows = {name for name, booking in self.state.bookings.items() if booking.status == "no_show"}
        shared = [
            *fleet_faults(plain, service.vehicle_types, service.max_at_once),
            *taxi_faults(plain, service.overflow, booked, placings),
            *rider_faults(trips, service, placings, no_shows),
        ]
        named = (replace(f, vehicle=plain.routes[f.route - 1].vehicle) if f.route else f for f in shared)
        return [*(fault for run in self.state.runs.values() for fault in run.faults), *named]

    @cached_property
    def _plain_schedule(self) -> Schedule:
        bookings, runs, trips = self.state.bookings, self.state.runs, self.trips
        scheduled = [runs[name] for name in sorted(runs, key=lambda name: name.zfill(9)) if runs[name].scheduled]
        fares = {name: booking.fare for name, booking in bookings.items() if booking.fare is not None}
        unserved = [_entry(bookings[trip.trip_id]) for trip in trips if trip.trip_id not in self.carriers]
        cost = round(math.fsum([*(run.cost for run in scheduled), *fares.values()]), 2)
        listed = {trip.trip_id: bookings[trip.trip_id] for trip in trips}
        # A ride that a breakdown split in two counts once, and as served only if its second part is.
        transfers = tuple(one.transfer for one in listed.values() if one.transfer)
        return Schedule(
            routes=with_vans([run.route for run in scheduled], self.service),
            unserved=(*unserved, *(Unserved(row.trip_id, row.reason, "skipped") for row in trips.skipped)),
            served=len(self.carriers) - len(transfers),
            upper_bound=len(trips) - len(transfers),
            out_of_service=tuple((name, run.route.vehicle_type) for name, run in runs.items() if run.out_of_service),
            overflow=tuple(fares),
            operating_cost=cost if self.service.priced else None,
            awaiting_call=tuple(trip.trip_id for trip in trips.will_call),
            calls=tuple((name, one.called_at) for name, one in listed.items() if one.called_at is not None),
            holds=tuple(hold for run in scheduled for hold in run.holds),
            transfers=transfers,
        )

    @cached_property
    def _kinds(self) -> dict[str, VehicleType]:
        return {kind.name: kind for kind in self.fleet_service.vehicle_types}

    @cached_property
    def _riders(self) -> dict[str, list[str]]:
        riders: dict[str, list[str]] = {}
        for name, booking in self.state.bookings.items():
            if booking.trip.rider_id:
                riders.setdefault(booking.trip.rider_id, []).append(name)
        return riders

    def _all_trips(self) -> list[Trip]:
        return [booking.trip for booking in self.state.bookings.values()]


def updated(entries: Mapping[str, _Value], changes: Mapping[str, _Value | None]) -> dict[str, _Value]:
    """A copy in which changed entries keep their places, new ones come last, and None removes one."""
    new = dict(entries)
    for name, value in changes.items():
        if value is None:
            new.pop(name, None)
        else:
            new[name] = value
    return new


def _entry(booking: Booking) -> Unserved:
    if booking.status == "no_show":
        return Unserved(booking.trip.trip_id, "the rider did not show", "no_show")
    return booking.unserved or Unserved(booking.trip.trip_id, "it is not planned yet", "unplanned")
