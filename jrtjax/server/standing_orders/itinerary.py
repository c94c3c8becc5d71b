"""One day's trips of a standing order, under ids that say which order they belong to and what they were."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pydantic import TypeAdapter

from jrtjax.operations.events import Book
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip
from jrtjax.server.intake.rows import read_request
from jrtjax.server.riders.bookings import Row, completed, rider_id_of
from jrtjax.server.riders.directory import Directory

_TRIPS = TypeAdapter(list[list[Trip]])


@dataclass(frozen=True)
class Itinerary:
    """`key` is the order's number and a digest of the trips, such as so12-3fa9c. Its second trip is so12-3fa9c-2.

    So a day's own bookings show whether it has the order as it now stands.
    """

    key: str
    order_id: str
    trips: tuple[Trip, ...]
    will_call: tuple[Trip, ...] = ()

    @property
    def legs(self) -> tuple[Trip, ...]:
        return *self.trips, *self.will_call

    @property
    def rider_id(self) -> str:
        return self.legs[0].rider_id

    def booking(self, preferred_run: str, without: Sequence[Trip] = ()) -> Book:
        trips, will_call = (
            tuple(trip for trip in legs if trip not in without) for legs in (self.trips, self.will_call)
        )
        return Book(trips, will_call, standing_order=self.order_id, preferred_run=preferred_run)


def key_of(trip_id: str) -> str:
    return trip_id.rpartition("-")[0]


def leg_of(trip_id: str) -> str:
    return trip_id.rpartition("-")[2]


def number_of(key: str) -> int:
    """Orders are numbered as they are entered, so a lower number has been promised for longer."""
    return int(key.removeprefix("so").partition("-")[0])


def itinerary_of(number: int, order_id: str, rows: Sequence[Row], riders: Directory, service: Service) -> Itinerary:
    """The digest leaves out printed text, so that a new phone number does not book every day again."""
    rows = [row | {"trip_id": str(leg), "date": None} for leg, row in enumerate(rows, 1)]
    if rider := riders.get(rider_id_of(rows[0])):
        rows = [completed(row, rider) for row in rows]
    read = read_request(rows, "", service)
    plain = [[replace(trip, printed=()) for trip in legs] for legs in (read.items, read.will_call)]
    key = f"so{number}-{hashlib.sha256(_TRIPS.dump_json(plain, exclude_defaults=True)).hexdigest()[:6]}"

    def named(trip: Trip) -> Trip:
        return replace(trip, trip_id=f"{key}-{trip.trip_id}", linked_to=trip.linked_to and f"{key}-{trip.linked_to}")

    return Itinerary(key, order_id, tuple(map(named, read.items)), tuple(map(named, read.will_call)))
