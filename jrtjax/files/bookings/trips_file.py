"""A table of bookings as days of trips, or as all its faults at once."""

from collections.abc import Callable, Sequence
from typing import Any

from jrtjax.files.bookings.booking import Booking, BookingReader
from jrtjax.files.bookings.columns import header_likeness
from jrtjax.files.bookings.days import Calendar, DayRows
from jrtjax.files.bookings.rows import open_bookings, read_sheet
from jrtjax.files.bookings.windows import both_windows
from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MAX_TRIPS
from jrtjax.problem.locations import misplaced
from jrtjax.problem.messages import listing, refuse, shown
from jrtjax.problem.service import Service
from jrtjax.problem.travel import PlaceError
from jrtjax.problem.trips import Place, SkippedTrip, Trip, Trips

# Each trip's direct ride in seconds, under the service's source of travel times.
DirectRides = Callable[[Sequence[Trip], Service], list[int]]
_ADVICE = "Mend the file, or pass --skip-bad-rows to schedule the other rows."


class TripsFile:
    def __init__(self, source: Any, service: Service | None, direct_rides: DirectRides, skip_bad_rows: bool) -> None:
        require(service is None or isinstance(service, Service), "service must be what jrtjax.read_service returns")
        self._service, self._direct_rides, self._skip = service, direct_rides, skip_bad_rows
        self._form = service.bookings if service else BookingFormat()
        self._sheet = read_sheet(open_bookings(source, self._form, header_likeness(self._form)), self._form)
        self._calendar = Calendar(self._sheet, self._form, service)

    def one_day(self, date: str | None) -> Trips:
        day = self._calendar.pick(date)
        bookings = self._bookings(day) + self._strays()
        self._refuse_faults(bookings)
        return self._trips(bookings, day.label)

    def all_days(self, say: Callable[[str], None] | None = None) -> dict[str, Trips]:
        """A row with no date is in no day's `skipped`, so `say` hears of all the rows left out."""
        days = {day.label: self._bookings(day) for day in self._calendar.days.values() if day.rows}
        everything = [*(booking for bookings in days.values() for booking in bookings), *self._strays()]
        self._refuse_faults(everything)
        trips = {label: self._trips(bookings, label) for label, bookings in days.items()}
        if say and (faults := _faults_of(everything)):
            say(f"warning: bad rows are left out. {listing(self._sheet.name, faults, len(faults))}")
        return trips

    def _bookings(self, day: DayRows) -> list[Booking]:
        require(len(day.rows) <= MAX_TRIPS, f"{self._sheet.name} has too many trips: the limit is {MAX_TRIPS:,} a day")
        reader = BookingReader(self._sheet, self._form, self._calendar.times, self._calendar.midnight(day))
        bookings = list(map(reader.read, day.rows))
        _note_duplicates(bookings)
        try:
            self._note_places(bookings, misplaced([p for b in bookings for p in b.places.values()], self._service))
        except InputError as error:
            raise InputError(f"{self._sheet.name}: {error}") from error
        return bookings

    def _strays(self) -> list[Booking]:
        reader = BookingReader(self._sheet, self._form, self._calendar.times, None)
        bookings = list(map(reader.read, self._calendar.strays))
        for booking in bookings:
            booking.faults = booking.faults or ["has no date, in a file whose other rows have one"]
        return bookings

    def _note_places(self, bookings: list[Booking], causes: dict[Place, str]) -> None:
        for booking in bookings:
            for stop, place in booking.places.items():
                if place in causes:
                    lat, lon = (shown(self._sheet.headers[f"{stop}_{axis}"]) for axis in ("lat", "lon"))
                    booking.faults.append(f"columns {lat} and {lon}: {causes[place]}")

    def _refuse_faults(self, bookings: list[Booking]) -> None:
        if not self._skip:
            refuse(self._sheet.name, _faults_of(bookings), _ADVICE)

    def _trips(self, bookings: list[Booking], label: str) -> Trips:
        try:
            kept, skipped = self._completed(bookings)
        except PlaceError as error:
            if not self._skip:
                raise
            self._note_places(bookings, error.causes)
            kept, skipped = self._completed(bookings)
        return Trips(tuple(booking.trip() for booking in kept), skipped, label)

    def _completed(self, bookings: list[Booking]) -> tuple[list[Booking], tuple[SkippedTrip, ...]]:
        """The bookings to keep, now with both windows, and the trips to leave out."""
        service, policy = self._service, self._form.windows
        kept, skipped = _split(bookings, tied=service is None or service.rules.all_or_nothing)
        # Asking for road times now is what lets a stop that is off the map be skipped.
        if service and (any(len(b.windows) < 2 for b in kept) or (self._skip and service.travel.on_roads)):
            trips = [booking.trip() for booking in kept]
            for booking, trip, ride in zip(kept, trips, self._direct_rides(trips, service), strict=True):
                if policy:
                    booking.windows = both_windows(booking.windows, service.rules.boarding(trip) + ride, policy)
        return kept, skipped


def _faults_of(bookings: list[Booking]) -> list[str]:
    return [f"{_place_of(b)} {fault}" for b in sorted(bookings, key=lambda b: b.row) for fault in b.faults]


def _place_of(booking: Booking) -> str:
    named = booking.quotable and booking.trip_id != f"row {booking.row}"
    return f"row {booking.row} (trip {shown(booking.trip_id)})" if named else f"row {booking.row}"


def _note_duplicates(bookings: list[Booking]) -> None:
    first: dict[str, Booking] = {}
    for booking in (booking for booking in bookings if booking.quotable):
        if (twin := first.setdefault(booking.trip_id, booking)) is not booking:
            booking.faults.append(f"has a duplicate trip id: {shown(booking.trip_id)} is on row {twin.row} too")


def _split(bookings: list[Booking], tied: bool) -> tuple[list[Booking], tuple[SkippedTrip, ...]]:
    """Leave out the faulty rows, any row that shares an id with one, and then their riders' other trips."""
    skipped: dict[str, SkippedTrip] = {}
    for booking in (booking for booking in bookings if booking.faults):
        name, rider = (booking.trip_id, booking.rider_id) if booking.quotable else (f"row {booking.row}", "")
        skipped.setdefault(name, SkippedTrip(name, f"Skipped: row {booking.row} {'; '.join(booking.faults)}", rider))
    bad = [booking for booking in bookings if booking.faults or booking.trip_id in skipped]
    bad_riders = {booking.rider_id: booking for booking in reversed(bad) if booking.rider_id and tied}
    for booking in bookings:
        if booking.rider_id in bad_riders and not booking.faults:
            reason = f"Skipped with the rider's other trip, on {_place_of(bad_riders[booking.rider_id])}, which is bad"
            skipped.setdefault(booking.trip_id, SkippedTrip(booking.trip_id, reason, booking.rider_id))
    return [b for b in bookings if not b.faults and b.trip_id not in skipped], tuple(skipped.values())
