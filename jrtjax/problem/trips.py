"""What riders book."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import overload

from jrtjax.problem.clock import FOREVER, format_clock
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.fields import added

MAX_LOAD = 1_000_000
MAX_PRIORITY = 100


@dataclass(frozen=True, slots=True)
class Place:
    """A point in degrees, and its name in a matrix file. Benchmark instances keep y and x here."""

    lat: float
    lon: float
    key: str = ""

    def __post_init__(self) -> None:
        require(math.isfinite(self.lat) and math.isfinite(self.lon), "a coordinate is not a finite number")

    @classmethod
    def named(cls, key: str) -> "Place":
        """A place with no coordinates, which only a matrix file knows."""
        return cls(0.0, 0.0, key)

    @property
    def located(self) -> bool:
        """Whether `lat` and `lon` mean anything. No booking may lie at zero, so zero can stand for none."""
        return bool(self.lat or self.lon or not self.key)


@dataclass(frozen=True, slots=True)
class Address:
    """A stop that a booking gives in words. `text` is a street address, or else a place's name, and is never empty.

    `name`, such as a clinic's, `city` and `postcode` are filled where the bookings have columns for them.
    """

    text: str
    name: str = ""
    city: str = ""
    postcode: str = ""


@dataclass(frozen=True, slots=True)
class Window:
    """When service may start, in seconds, both ends included."""

    earliest: int
    latest: int

    def __post_init__(self) -> None:
        require(0 <= self.earliest < FOREVER and 0 <= self.latest < FOREVER, "a time lies outside the service day")
        if self.latest < self.earliest:
            opens, closes = format_clock(self.earliest), format_clock(self.latest)
            raise InputError(f"the window ends ({closes}) before it starts ({opens})")


@dataclass(frozen=True, slots=True)
class Trip:
    """One booking. Durations are seconds; where one is None, the service's rule applies."""

    trip_id: str
    pickup: Place
    dropoff: Place
    pickup_window: Window
    dropoff_window: Window
    rider_id: str = ""
    seats: int = 1
    wheelchairs: int = 0
    companions: int = 0
    boarding: int | None = None
    alighting: int | None = None
    max_ride: int | None = None
    must_serve: bool = False
    # A vehicle may take the trip if each of these is among its features, or is its name.
    needs: tuple[str, ...] = ()
    # Riders of two different groups are never aboard together. One with no group may ride with any.
    group: str = ""
    ride_alone: bool = False
    # The rider's next leg stays with this one's vehicle. If it waits, it makes no other stop between the two.
    same_vehicle: bool = False
    vehicle_waits: bool = False
    no_taxi: bool = False
    # (header, text) of the columns that the agency chose for the manifests. Nothing else may show or store them.
    printed: tuple[tuple[str, str], ...] = field(default=(), repr=False)
    # The id of the leg that `same_vehicle` or `vehicle_waits` refers to. If empty, that is the rider's next leg.
    linked_to: str = added("")
    # The time of the appointment that this trip goes to. The rider's later legs are not picked up before it.
    appointment: int | None = added(None)
    # After must-serve trips, schedules are ranked by the sum of the priorities that they serve, and then by trips.
    priority: int = added(0)

    def __post_init__(self) -> None:
        require(isinstance(self.trip_id, str) and self.trip_id, "a trip needs an id, as text")
        for name in "seats", "wheelchairs", "companions":
            require(0 <= getattr(self, name) <= MAX_LOAD, f"trip {self.trip_id}: {name} must be 0 to {MAX_LOAD}")
        require(0 <= self.priority <= MAX_PRIORITY, f"trip {self.trip_id}: priority must be 0 to {MAX_PRIORITY}")
        for name in "boarding", "alighting", "max_ride", "appointment":
            require(0 <= (getattr(self, name) or 0) < FOREVER, f"trip {self.trip_id}: {name} is negative or too long")

    @property
    def seats_taken(self) -> int:
        return self.seats + self.companions


@dataclass(frozen=True, slots=True)
class SkippedTrip:
    """A booking left out on reading: its row was bad, or another of its rider's was."""

    trip_id: str
    reason: str
    rider_id: str = ""


@dataclass(frozen=True)
class Trips(Sequence[Trip]):
    """One day's bookings, with distinct ids.

    Two kinds of row are not among the `items`, and constrain no other trip: those whose status left them out, and
    will-call trips, which have no time until their rider calls, and so have windows that span the day.
    """

    items: tuple[Trip, ...]
    skipped: tuple[SkippedTrip, ...] = ()
    date: str = ""
    left_out: tuple[str, ...] = ()
    will_call: tuple[Trip, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "items", tuple(self.items))
        repeated = [name for name, count in Counter(trip.trip_id for trip in self.items).items() if count > 1]
        require(not repeated, f"duplicate trip id: {', '.join(repeated[:10])}")

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[Trip]:
        return iter(self.items)

    @overload
    def __getitem__(self, index: int) -> Trip: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Trip]: ...
    def __getitem__(self, index: int | slice) -> Trip | Sequence[Trip]:
        return self.items[index]


def legs_by_rider(trips: Sequence[Trip]) -> list[list[int]]:
    """Each rider's trip indices, by `pickup_earliest` and then file order. A trip with no rider stands alone."""
    legs: dict[str | int, list[int]] = {}
    for index, trip in enumerate(trips):
        legs.setdefault(trip.rider_id or index, []).append(index)
    return [sorted(own, key=lambda index: trips[index].pickup_window.earliest) for own in legs.values()]


def linked_legs(trips: Sequence[Trip]) -> list[tuple[int, int]]:
    """Pairs (leg, later leg) of indices that one vehicle serves, in this order, or that are both left unserved.

    A link by id is void once the leg that it names is gone, or is no longer a later leg of the same rider.
    """
    if not any(trip.same_vehicle or trip.vehicle_waits for trip in trips):
        return []
    return [link for legs in legs_by_rider(trips) if len(legs) > 1 for link in _links_among(trips, legs)]


def _links_among(trips: Sequence[Trip], legs: list[int]) -> list[tuple[int, int]]:
    """The links among one rider's legs. A leg follows at most one other, and a link by id takes precedence."""
    position_of = {trips[leg].trip_id: position for position, leg in enumerate(legs)}
    flagged = [(at, trips[leg]) for at, leg in enumerate(legs) if trips[leg].same_vehicle or trips[leg].vehicle_waits]
    follows: dict[int, int] = {}
    for position, trip in sorted(flagged, key=lambda entry: not entry[1].linked_to):
        later = position_of.get(trip.linked_to, -1) if trip.linked_to else position + 1
        if position < later < len(legs):
            follows.setdefault(later, position)
    return [(legs[follows[later]], legs[later]) for later in sorted(follows)]


def with_link_ids(trips: Sequence[Trip]) -> tuple[Trip, ...]:
    """The trips with `linked_to` filled in, so that cancelling or adding a leg never links two others."""
    later_of = dict(linked_legs(trips))
    return tuple(
        replace(trip, linked_to=trips[later_of[index]].trip_id) if index in later_of else trip
        for index, trip in enumerate(trips)
    )


def appointments_before(trips: Sequence[Trip]) -> dict[int, int]:
    """For each leg that follows an appointment of its rider: the index of the leg with the latest such appointment."""
    found: dict[int, int] = {}
    for legs in legs_by_rider(trips) if any(trip.appointment is not None for trip in trips) else ():
        outbound, latest = None, -1
        for leg in legs:
            if outbound is not None:
                found[leg] = outbound
            if (appointment := trips[leg].appointment) is not None and appointment > latest:
                outbound, latest = leg, appointment
    return found
