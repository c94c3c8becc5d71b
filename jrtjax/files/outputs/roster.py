"""A schedule joined with its bookings: what every output is made from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jrtjax.files.outputs.lines import thinned
from jrtjax.files.outputs.shift import Shift, Visit, shift_of
from jrtjax.files.outputs.wording import Units, needs_in_words
from jrtjax.problem.checker.schedule import CALLED_OFF
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.geography.travel import Drive, Line, TravelTimes
from jrtjax.problem.schedule import Schedule, Unserved
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips, Window, linked_legs
from jrtjax.problem.will_call import with_calls, with_transfers

# How far a written route may stray from the middle of the road.
_STRAY_METERS = 1.0


class NotServed(NamedTuple):
    """An unserved booking. `trip` is None if its row was unreadable, and `window` then too, or for a will-call trip."""

    entry: Unserved
    rider_id: str
    trip: Trip | None
    window: Window | None

    @property
    def urgent(self) -> bool:
        return bool(self.trip and self.trip.must_serve and self.entry.cause not in CALLED_OFF)


class TaxiTrip(NamedTuple):
    """A trip by taxi. `direct` is its drive in seconds at the ordinary pace, on which the fare is based."""

    trip: Trip
    direct: int
    fare: float


class Distance(NamedTuple):
    """Metres between the first stop and the last, and from and to the depot."""

    revenue: float
    deadhead: float


@dataclass(frozen=True)
class Roster:
    schedule: Schedule
    trips: Trips
    service: Service
    travel: TravelTimes

    def __post_init__(self) -> None:
        trips = with_calls(self.trips, self.schedule.calls, self.service, self.travel)
        object.__setattr__(self, "trips", with_transfers(trips, self.schedule.transfers, self.service))

    @cached_property
    def units(self) -> Units:
        return Units.of(self.service)

    @cached_property
    def by_id(self) -> Mapping[str, Trip]:
        return {trip.trip_id: trip for trip in (*self.trips.will_call, *self.trips)}

    @cached_property
    def shifts(self) -> tuple[Shift, ...]:
        day = self.by_id, self.service, self.travel
        late = {hold.vehicle: hold.until for hold in self.schedule.holds if not hold.trip_id}
        return tuple(
            shift_of(route, route.vehicle or str(number), *day, held_until=late.get(route.vehicle, 0))
            for number, route in enumerate(self.schedule.routes, 1)
        )

    @cached_property
    def not_served(self) -> tuple[NotServed, ...]:
        """The unserved bookings, with the must-serve trips first."""
        riders = {trip.trip_id: trip.rider_id for trip in self.trips.skipped}
        riders.update((trip.trip_id, trip.rider_id) for trip in self.by_id.values())
        windows = {trip.trip_id: trip.pickup_window for trip in self.trips}
        rows = [
            NotServed(entry, riders.get(entry.trip_id, ""), self.by_id.get(entry.trip_id), windows.get(entry.trip_id))
            for entry in self.schedule.unserved
        ]
        return tuple(sorted(rows, key=lambda row: not row.urgent))

    @cached_property
    def taxis(self) -> tuple[TaxiTrip, ...]:
        """The trips by taxi, in the order in which their pickup windows open."""
        overflow, rides = self.service.overflow, []
        for trip in (self.by_id[trip_id] for trip_id in self.schedule.overflow):
            direct = self.travel.between(trip.pickup, trip.dropoff)
            rides.append(TaxiTrip(trip, direct, overflow.fare(direct) if overflow else 0.0))
        return tuple(sorted(rides, key=lambda ride: ride.trip.pickup_window.earliest))

    @cached_property
    def awaiting_call(self) -> tuple[Trip, ...]:
        closed = {entry.trip_id for entry in self.schedule.unserved}
        return tuple(trip for trip in self.trips.will_call if trip.trip_id not in closed)

    @cached_property
    def printed_headers(self) -> tuple[str, ...]:
        """The headers of the printed columns, in the service's order. A trip holds only those that it fills."""
        chosen = {header.casefold(): number for number, header in enumerate(self.service.bookings.printed)}
        found = dict.fromkeys(header for trip in self.by_id.values() for header, _ in trip.printed)
        return tuple(sorted(found, key=lambda header: chosen.get(header.strip().casefold(), len(chosen))))

    @cached_property
    def meters(self) -> Mapping[Drive, float] | None:
        """The length of each shift's drives and each taxi's ride, where lengths are known."""
        if self.travel.meters is None or self.units.scale:
            return None
        drives = list(dict.fromkeys([*self._drives, *((trip.pickup, trip.dropoff) for trip, *_ in self.taxis)]))
        lengths = self.travel.meters(drives) if drives else []
        # A total that lacked some drives would mislead.
        return dict(zip(drives, lengths, strict=True)) if np.isfinite(lengths).all() else None

    @cached_property
    def paths(self) -> Mapping[Drive, Line] | None:
        """The roads that each shift's drives follow, where there is a map."""
        if self.travel.drawing is None or not self._drives:
            return None
        return dict(zip(self._drives, self.travel.drawing.paths(self._drives), strict=True))

    def roads(self, shift: Shift) -> Line:
        """The shift's line along the roads, from depot to depot. It needs `paths`."""
        first, *others = (self._thin_paths[drive] for drive in shift.drives)
        return np.concatenate([first, *(path[1:] for path in others)])

    def distance(self, shift: Shift) -> Distance | None:
        if self.meters is None:
            return None
        lengths = [self.meters[drive] for drive in shift.drives]
        revenue = sum(lengths[1:-1])
        return Distance(revenue, sum(lengths) - revenue)

    def instructions(self, visit: Visit) -> str:
        """What the driver must know at a stop, beyond who and where."""
        trip = visit.trip
        if trip is None:
            return "at the next pickup" if visit.after_drive else ""
        notes = [needs_in_words(trip)] if visit.kind == "pickup" else []
        if visit.kind == "dropoff" and trip.trip_id in self._waited_for:
            notes.append("wait for the rider")
        if visit.window and (late := visit.time - visit.window.latest) > 0:
            notes.append(f"planned {math.ceil(late / MINUTE)} min late")
        return "; ".join(filter(None, notes))

    @cached_property
    def _waited_for(self) -> set[str]:
        """Trips after which the vehicle waits for the rider's next."""
        outbound = [self.trips[leg] for leg, _ in linked_legs(self.trips)]
        return {trip.trip_id for trip in outbound if trip.vehicle_waits}

    @cached_property
    def _thin_paths(self) -> Mapping[Drive, Line]:
        paths = self.paths or {}
        return dict(zip(paths, thinned(list(paths.values()), _STRAY_METERS), strict=True))

    @cached_property
    def _drives(self) -> list[Drive]:
        return list(dict.fromkeys(drive for shift in self.shifts for drive in shift.drives))
