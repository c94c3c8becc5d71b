"""A table of bookings as days of trips, or as all its faults at once."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from jrtjax.files.bookings.bad_rows import fault_lines, note_duplicates, row_named, split_off_bad
from jrtjax.files.bookings.booking import Booking, BookingReader
from jrtjax.files.bookings.columns import header_likeness
from jrtjax.files.bookings.days import Calendar, DayRows
from jrtjax.files.bookings.faults import refuse_faults
from jrtjax.files.bookings.returns import note_early_returns
from jrtjax.files.bookings.row import Row, column_fault
from jrtjax.files.bookings.rows import open_bookings, read_sheet
from jrtjax.files.bookings.unused import UnmappedMobility, unmapped_status, unused_warning
from jrtjax.files.bookings.windows import both_windows
from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.travel import PlaceError
from jrtjax.problem.limits import MAX_TRIPS
from jrtjax.problem.messages import listing, shown
from jrtjax.problem.screening.locations import misplaced
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Address, Place, SkippedTrip, Trip, Trips, legs_by_rider

# Each trip's direct ride in seconds, under the service's source of travel times.
DirectRides = Callable[[Sequence[Trip], Service], list[int]]
# Each address's place, or why it has none.
Locate = Callable[[Sequence[Address], Service], Mapping[Address, Place | str]]
Say = Callable[[str], None] | None
_ADVICE = "Mend the file, or pass --skip-bad-rows to schedule the other rows."
_MOST_NAMED = 5
_NO_NEXT_LEG = (
    "same_vehicle or vehicle_waits links a trip to its rider's next, and there is none; mark the earlier trip"
)
_NO_SOURCE = "has no coordinates, and so needs a service file with travel.map, travel.address_book or travel.matrix"


class TripsFile:
    def __init__(
        self,
        source: Any,
        service: Service | None,
        direct_rides: DirectRides,
        skip_bad_rows: bool,
        locate: Locate | None = None,
    ) -> None:
        require(service is None or isinstance(service, Service), "service must be what jrtjax.read_service returns")
        self._service, self._direct_rides, self._skip, self._locate = service, direct_rides, skip_bad_rows, locate
        self._form = service.bookings if service else BookingFormat()
        self._sheet = read_sheet(open_bookings(source, self._form, header_likeness(self._form)), self._form)
        self._calendar = Calendar(self._sheet, self._form, service)

    def one_day(self, date: str | None, say: Say = None) -> Trips:
        day = self._calendar.pick(date)
        bookings = self._bookings(day) + self._undated_rows()
        self._check_unused(bookings, say)
        self._refuse_faults(bookings)
        trips = self._trips(bookings, day, say)
        if say and (loose := _linked_to_nothing(trips)):
            where = "; ".join([row_named(booking) for booking in bookings if booking.trip_id in loose][:_MOST_NAMED])
            say(f"warning: {self._sheet.name}: {where}: {_NO_NEXT_LEG}")
        return trips

    def all_days(self, say: Say = None) -> dict[str, Trips]:
        """A row with no date is in no day's `skipped`, so all the rows left out are reported through `say`."""
        days = [(day, self._bookings(day)) for day in self._calendar.days.values() if day.rows]
        undated_rows = self._undated_rows()
        everything = [*(booking for _, bookings in days for booking in bookings), *undated_rows]
        self._check_unused(everything, say)
        self._refuse_faults(everything)
        trips = {day.label: self._trips(bookings, day, say) for day, bookings in days}
        if say and (lines := list(fault_lines(everything).values())):
            undated = f", {len(undated_rows):,} of them with no date" if undated_rows else ""
            say(f"warning: bad rows are left out{undated}. {listing(self._sheet.name, lines, len(lines))}")
        return trips

    def addresses(self) -> list[Address]:
        """Every stop with no coordinates, on the live rows of all days."""
        return [address for booking in self._read(self._sheet.rows) for address in booking.addresses.values()]

    def _check_unused(self, bookings: list[Booking], say: Say) -> None:
        sheet, form = self._sheet, self._form
        mobility = UnmappedMobility.among(((b.row, b.riders, b.party) for b in bookings if not b.faults), form)
        mobility.refuse(sheet.name)
        unused = (header for header in sheet.unused if header not in form.ignored)
        if say and (headers := [*unmapped_status(unused, {*sheet.headers, *form.columns}), *mobility.doubtful]):
            say(unused_warning(sheet.name, headers))

    def _read(self, rows: list[Row], day: DayRows | None = None) -> list[Booking]:
        midnight = self._calendar.midnight(day) if day else None
        by_name = bool(self._service and self._service.travel.matrix)
        reader = BookingReader(self._sheet, self._form, self._calendar.times, midnight, by_name)
        return [reader.read(row) for row in rows if not row.left_out]

    def _bookings(self, day: DayRows) -> list[Booking]:
        bookings = self._read(day.rows, day)
        require(len(bookings) <= MAX_TRIPS, f"{self._sheet.name} has too many trips: the limit is {MAX_TRIPS:,} a day")
        note_duplicates(bookings)
        self._find_addresses(bookings)
        places = [place for booking in bookings for place in booking.places.values() if place.located]
        try:
            self._note_places(bookings, misplaced(places, self._service))
        except InputError as error:
            raise InputError(f"{self._sheet.name}: {error}") from error
        return bookings

    def _undated_rows(self) -> list[Booking]:
        bookings = self._read(self._calendar.undated)
        for booking in (booking for booking in bookings if not booking.faults):
            booking.note("date", "has no date, in a file whose other rows have one")
        return bookings

    def _find_addresses(self, bookings: list[Booking]) -> None:
        wanted = list(dict.fromkeys(address for booking in bookings for address in booking.addresses.values()))
        found = self._locate(wanted, self._service) if wanted and self._locate and self._service else {}
        for booking in bookings:
            for stop, address in booking.addresses.items():
                place = found.get(address, f"{shown(address.text)} {_NO_SOURCE}")
                if isinstance(place, Place):
                    booking.places[stop] = place
                else:
                    self._note_stop(booking, stop, place)

    def _note_places(self, bookings: list[Booking], causes: dict[Place, str]) -> None:
        for booking in bookings:
            for stop, place in booking.places.items():
                if place in causes:
                    self._note_stop(booking, stop, causes[place])

    def _note_stop(self, booking: Booking, stop: str, cause: str) -> None:
        row, headers = booking.row, self._sheet.headers
        if row.slip and (booking.addresses or not booking.places):
            booking.note_slipped(self._sheet.private)
        elif stop in booking.addresses:
            column = f"{stop}_address" if f"{stop}_address" in row.cells else f"{stop}_place"
            booking.faults.append(column_fault(row, headers, column, cause))
        else:
            lat, lon = (row.header(headers, f"{stop}_{axis}") for axis in ("lat", "lon"))
            booking.note(f"{stop}_lat", f"columns {lat} and {lon}: {cause}")

    def _refuse_faults(self, bookings: list[Booking]) -> None:
        if not self._skip:
            faults = fault_lines(bookings)
            refuse_faults(self._sheet.name, list(faults), list(faults.values()), _ADVICE)

    def _trips(self, bookings: list[Booking], day: DayRows, say: Say) -> Trips:
        try:
            kept, skipped = self._completed(bookings)
        except PlaceError as error:
            if not self._skip:
                raise
            self._note_places(bookings, error.causes)
            kept, skipped = self._completed(bookings)
        if self._service is None or self._service.rules.legs_in_order:
            warnings = note_early_returns([booking for booking in kept if not booking.will_call], self._sheet.headers)
            if say and warnings:
                say(f"warning: {self._sheet.name}: {'; '.join(warnings[:_MOST_NAMED])}")
            if any(booking.faults for booking in kept):
                self._refuse_faults(kept)
                kept, skipped = self._completed(bookings)
        timed, will_call = (tuple(b.trip() for b in kept if b.will_call == awaits) for awaits in (False, True))
        return Trips(timed, skipped, day.label, tuple(_name_of(row) for row in day.rows if row.left_out), will_call)

    def _completed(self, bookings: list[Booking]) -> tuple[list[Booking], tuple[SkippedTrip, ...]]:
        """The bookings to keep, now with both windows, and the trips to leave out."""
        service = self._service
        kept, skipped = split_off_bad(bookings, tied=service is None or service.rules.all_or_nothing)
        # Asking for road times now is what lets a stop that is off the map be skipped.
        if service and (any(len(b.windows) == 1 for b in kept) or (self._skip and service.travel.on_roads)):
            trips = [booking.trip() for booking in kept]
            for booking, trip, ride in zip(kept, trips, self._direct_rides(trips, service), strict=True):
                if not booking.will_call:
                    booking.windows = both_windows(trip, booking.windows, ride, service)
        return kept, skipped


def _linked_to_nothing(trips: Trips) -> set[str]:
    """The ids of trips that are linked to a next leg and have none, unless the leg before is linked too."""
    marked = [trip.same_vehicle or trip.vehicle_waits for trip in trips]
    ends = (legs[-2:] for legs in legs_by_rider(trips))
    return {trips[legs[-1]].trip_id for legs in ends if marked[legs[-1]] and not (len(legs) == 2 and marked[legs[0]])}


def _name_of(row: Row) -> str:
    return (not row.slip and row.cells.get("trip_id")) or f"row {row.number}"
