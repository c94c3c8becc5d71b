"""A schedule joined with its bookings: the places, loads and durations that every output shows."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from jrtjax.problem.checker.schedule import CANCELLED
from jrtjax.problem.schedule import Route, Schedule, Unserved
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import Place, Trip, Trips, Window


class Visit(NamedTuple):
    """A line of a manifest. `seats` and `wheelchairs` are those in use on leaving; a drop-off knows its `ride`."""

    kind: Literal["pickup", "dropoff", "break"]
    time: int
    until: int
    place: Place
    seats: int = 0
    wheelchairs: int = 0
    trip: Trip | None = None
    window: Window | None = None
    ride: int | None = None


@dataclass(frozen=True)
class Shift:
    route: Route
    name: str
    vehicle: VehicleType
    visits: tuple[Visit, ...]
    driving: int

    @property
    def duration(self) -> int:
        return self.route.shift_end - self.route.shift_start

    @property
    def trip_count(self) -> int:
        return sum(visit.kind == "pickup" for visit in self.visits)


class LeftOut(NamedTuple):
    """`trip` is None for a booking whose row could not be read."""

    entry: Unserved
    rider_id: str
    trip: Trip | None

    @property
    def urgent(self) -> bool:
        return bool(self.trip and self.trip.must_serve and self.entry.cause != CANCELLED)


@dataclass(frozen=True)
class Roster:
    schedule: Schedule
    trips: Trips
    service: Service
    travel: TravelTimes

    @cached_property
    def shifts(self) -> tuple[Shift, ...]:
        return tuple(self._shift(route, number) for number, route in enumerate(self.schedule.routes, 1))

    @cached_property
    def left_out(self) -> tuple[LeftOut, ...]:
        """Trips that had to be served come first."""
        riders = {trip.trip_id: trip.rider_id for trip in self.trips.skipped}
        riders.update((trip.trip_id, trip.rider_id) for trip in self.trips)
        rows = [
            LeftOut(entry, riders.get(entry.trip_id, ""), self._by_id.get(entry.trip_id))
            for entry in self.schedule.unserved
        ]
        return tuple(sorted(rows, key=lambda row: not row.urgent))

    @cached_property
    def _by_id(self) -> Mapping[str, Trip]:
        return {trip.trip_id: trip for trip in self.trips}

    def _shift(self, route: Route, number: int) -> Shift:
        types = self.service.vehicle_types
        vehicle = next((kind for kind in types if kind.name == route.vehicle_type), types[0])
        visits = self._stop_visits(route)
        places = [vehicle.depot, *(visit.place for visit in visits), vehicle.depot]
        if rest := route.driver_break:
            before = sum(visit.time < rest.end for visit in visits)
            visits.insert(before, Visit("break", rest.start, rest.end, places[before]))
        driving = sum(map(self.travel.between, places, places[1:]))
        return Shift(route, route.vehicle or str(number), vehicle, tuple(visits), driving)

    def _stop_visits(self, route: Route) -> list[Visit]:
        rules = self.service.rules
        visits, boarded, seats, wheelchairs = [], {}, 0, 0
        for stop in route.stops:
            trip = self._by_id[stop.trip_id]
            if stop.kind == "pickup":
                sign, place, window, ride = 1, trip.pickup, trip.pickup_window, None
                until = boarded[trip.trip_id] = stop.time + rules.boarding(trip)
            else:
                sign, place, window, ride = -1, trip.dropoff, trip.dropoff_window, stop.time - boarded[trip.trip_id]
                until = stop.time + rules.alighting(trip)
            seats, wheelchairs = seats + sign * trip.seats_taken, wheelchairs + sign * trip.wheelchairs
            visits.append(Visit(stop.kind, stop.time, until, place, seats, wheelchairs, trip, window, ride))
        return visits
