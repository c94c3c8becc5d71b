"""A day at the desk: what is stored of it, and the rules and travel times that it is judged by."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from jrtjax.api.inputs import travel_times
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Schedule
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips

# Stands for a run's name where a trip goes by taxi.
TAXI = "(taxi)"
# The `cause` of a trip that came in an export, until a solve has looked at it.
UNPLANNED = "unplanned"


@dataclass(frozen=True)
class DayState:
    """The names of these fields, and of the fields within them, are the database's format."""

    trips: Trips = field(default_factory=lambda: Trips(()))
    schedule: Schedule = field(default_factory=lambda: Schedule((), (), 0, 0))
    # Their riders were told yes. Other trips came in an export, and planning may still choose among them.
    promised: frozenset[str] = frozenset()
    # The run, or TAXI, of each trip that a scheduler has placed.
    locks: dict[str, str] = field(default_factory=dict)
    # Every trip asked for, with or without success. Kept only where the fleet follows their number.
    asked: frozenset[str] = frozenset()
    # The fingerprint of the service under which the schedule's bounds were proven.
    proven_under: str = ""
    # The time of the last event on the road. None until dispatch begins.
    now: int | None = None
    # The stops that a driver has reported, as (trip, kind). Others count as made once their time has passed.
    done: frozenset[tuple[str, str]] = frozenset()


class KnownTimes:
    """A day's travel times, made again only when a new place turns up."""

    def __init__(self) -> None:
        self._travel: TravelTimes | None = None

    def covering(self, trips: Sequence[Trip], service: Service) -> TravelTimes:
        travel = self._travel
        if travel is None or not all(trip.pickup in travel.index and trip.dropoff in travel.index for trip in trips):
            travel = self._travel = travel_times(trips, service)
        return travel


@dataclass(frozen=True)
class Workday:
    """`agency` is the service as its file states it. A change makes a new Workday, so readers need no lock."""

    state: DayState
    agency: Service
    times: KnownTimes = field(default_factory=KnownTimes)

    @classmethod
    def stored(cls, state: DayState, agency: Service) -> "Workday":
        """The service may have changed since, and then what was proven is forgotten."""
        workday = cls(state, agency)
        return workday if state.proven_under in ("", workday.fingerprint) else workday.with_trips(state.trips)

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(repr(self.agency).encode()).hexdigest()[:16]

    @property
    def service(self) -> Service:
        """With the day's own fleet. One that follows the number of trips does not shrink when a trip is cancelled."""
        if self.agency.trips_per_vehicle is None:
            return self.agency
        return replace(self.agency, vehicle_types=self.agency.fleet(len(self.state.asked)), trips_per_vehicle=None)

    @property
    def travel(self) -> TravelTimes:
        return self.times.covering([*self.booked.values()], self.agency)

    @property
    def booked(self) -> dict[str, Trip]:
        return {trip.trip_id: trip for trip in (*self.state.trips, *self.state.trips.will_call)}

    @property
    def carriers(self) -> dict[str, str]:
        return carriers_of(self.state.schedule)

    @property
    def broken_promises(self) -> frozenset[str]:
        """Only news from the road can make any."""
        return self.state.promised & {entry.trip_id for entry in self.state.schedule.unserved}

    def faults(self) -> list[Fault]:
        return check(self.state.trips, self.service, self.travel, self.state.schedule)

    def changed(self, **fields: Any) -> "Workday":
        return replace(self, state=replace(self.state, **fields))

    def following(self, other: "Workday") -> "Workday":
        """With the other's runs and taxis, as a start for a search. They may lack trips, or have strangers."""
        theirs = other.state.schedule
        return self.changed(schedule=replace(self.state.schedule, routes=theirs.routes, overflow=theirs.overflow))

    def asked_for(self, names: Iterable[str]) -> "Workday":
        return self if self.agency.trips_per_vehicle is None else self.changed(asked=self.state.asked.union(names))

    def with_trips(self, trips: Trips) -> "Workday":
        """What was proven of the old bookings says nothing of the new."""
        schedule = replace(self.state.schedule, upper_bound=len(trips), cost_lower_bound=None)
        return self.changed(trips=trips, schedule=schedule)


def carriers_of(schedule: Schedule) -> dict[str, str]:
    """The run, or TAXI, of each trip that is served."""
    on_runs = {stop.trip_id: route.vehicle for route in schedule.routes for stop in route.stops}
    return on_runs | dict.fromkeys(schedule.overflow, TAXI)


def without(schedule: Schedule, names: Iterable[str]) -> Schedule:
    """These trips are taken off their runs and taxis. The other stops keep their times."""
    gone = set(names)
    routes = [replace(r, stops=tuple(s for s in r.stops if s.trip_id not in gone)) for r in schedule.routes]
    return replace(
        schedule,
        routes=tuple(route for route in routes if route.stops),
        overflow=tuple(name for name in schedule.overflow if name not in gone),
        unserved=tuple(entry for entry in schedule.unserved if entry.trip_id not in gone),
        served=len(carriers_of(schedule).keys() - gone),
    )
