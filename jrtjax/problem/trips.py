"""What riders book."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import overload

from jrtjax.problem.clock import FOREVER, format_clock
from jrtjax.problem.errors import InputError, require

MAX_LOAD = 1_000_000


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

    def __post_init__(self) -> None:
        require(isinstance(self.trip_id, str) and self.trip_id, "a trip needs an id, as text")
        for name in "seats", "wheelchairs", "companions":
            require(0 <= getattr(self, name) <= MAX_LOAD, f"trip {self.trip_id}: {name} must be 0 to {MAX_LOAD}")
        for name in "boarding", "alighting", "max_ride":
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

    Two kinds of row are not among the `items`, and tie down no other trip: those whose status left them out, and
    will-call trips, which have no time until their rider rings, and so have windows that span the day.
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
    """Pairs of a leg and its rider's next that stay with one vehicle: it serves both, in this order, or neither is."""
    pairs = (pair for legs in legs_by_rider(trips) for pair in pairwise(legs))
    return [(leg, later) for leg, later in pairs if trips[leg].same_vehicle or trips[leg].vehicle_waits]
