"""One row as a booking, or as the list of what is wrong with it."""

import contextlib
import datetime
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from jrtjax.files.bookings.faults import Fault
from jrtjax.files.bookings.party import STRETCHER, Party, parse_companions, parse_mobility, whole_party
from jrtjax.files.bookings.row import Row, cell_fault, column_fault
from jrtjax.files.bookings.rows import Sheet
from jrtjax.files.bookings.values import Codes, code, parse_count, parse_degrees, parse_duration, parse_id, parts_of
from jrtjax.files.bookings.windows import completed_window
from jrtjax.files.tables.cells import parse_flag
from jrtjax.files.tables.times import TimeReader
from jrtjax.problem.bookings import COUNT_COLUMNS, DURATION_UNITS, RULE_FLAGS, BookingFormat
from jrtjax.problem.clock import DAY, HOUR, format_clock
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.trips import Address, Place, Trip, Window

Value = TypeVar("Value")
_PAST_HORIZON = f"passes the limit of {HORIZON // HOUR} hours from the start of its day"
_DAWN, _EVENING = 6 * HOUR, 18 * HOUR
_ANY_TIME = Window(0, HORIZON)


@dataclass
class Booking:
    """A stop is in `places` once it is located, and absent from `windows` if its window follows from the other's.

    Where `quotable` is false, the ids may have slipped from a private column, and are never shown.
    """

    row: Row
    trip_id: str
    rider_id: str
    places: dict[str, Place] = field(default_factory=dict)
    addresses: dict[str, Address] = field(default_factory=dict)
    windows: dict[str, Window] = field(default_factory=dict)
    # The further fields of its Trip.
    details: dict[str, Any] = field(default_factory=dict)
    riders: Party = field(default_factory=Party)
    companions: Party = field(default_factory=Party)
    will_call: bool = False
    faults: list[Fault] = field(default_factory=list)
    quotable: bool = True

    @property
    def party(self) -> Party:
        return Party(*map(operator.add, self.riders, self.companions))

    def trip(self) -> Trip:
        pickup, dropoff = (self.windows.get(stop, _ANY_TIME) for stop in ("pickup", "dropoff"))
        places = self.places["pickup"], self.places["dropoff"]
        return Trip(self.trip_id, *places, pickup, dropoff, self.rider_id, printed=self.row.printed, **self.details)

    def note(self, column: str, cause: str) -> None:
        self.faults.append(Fault(self.row.other_rows.get(column, self.row.number), column, cause))

    def note_slipped(self, private: bool) -> None:
        """Replace the faults with one that says that cells have slipped into other columns, and quotes none."""
        self.faults = [Fault(self.row.number, "", f"{self.row.slip}; look for a stray separator, quote or line break")]
        self.places, self.addresses, self.quotable = {}, {}, not private


@dataclass
class BookingReader:
    """Reads the rows of one day, whose times count from the start of `midnight`.

    `by_name` says that a place's key may be looked up in a matrix file, and so must be just what one column holds.
    """

    sheet: Sheet
    form: BookingFormat
    times: TimeReader
    midnight: datetime.date | None
    by_name: bool = False

    def __post_init__(self) -> None:
        self._codes, unit = Codes(self.form), DURATION_UNITS[self.form.bare_durations]
        # For each optional column, the field of Trip that it fills.
        self._details: dict[str, tuple[str, Callable[[str], Any]]] = {
            "boarding_minutes": ("boarding", lambda text: round(parse_duration(text, unit))),
            "alighting_minutes": ("alighting", lambda text: round(parse_duration(text, unit))),
            "max_ride_minutes": ("max_ride", lambda text: math.floor(parse_duration(text, unit))),
            "needs": ("needs", self._needs),
            "group": ("group", lambda text: " ".join(parse_id(text).casefold().split())),
            **{column: (column, parse_flag) for column in ("must_serve", *RULE_FLAGS)},
        }

    def read(self, row: Row) -> Booking:
        booking = Booking(row, row.cells.get("trip_id") or f"row {row.number}", row.cells.get("rider_id", ""))
        self._row, self._faults = row, booking.faults
        self._cell("trip_id", parse_id, needed="trip_id" in self.sheet.headers)
        self._cell("rider_id", parse_id)
        booking.will_call = bool(self._cell("will_call", parse_flag))
        for stop in "pickup", "dropoff":
            self._read_stop(booking, stop)
            if not booking.will_call and (window := self._window(stop)):
                booking.windows[stop] = window
        if not (booking.windows or booking.will_call or row.time_columns or row.faults) and self.form.windows:
            booking.note("pickup_time", "has no pickup time, appointment time or window")
        for column, (name, parse) in self._details.items():
            if column in row.cells:
                booking.details[name] = self._cell(column, parse)
        self._read_party(booking)
        if "appointment_time" in row.cells and not booking.will_call:
            # Its faults were noted with the window, unless the row states that window and so does not need it.
            with contextlib.suppress(InputError):
                booking.details["appointment"] = self._time(row.cells["appointment_time"])
        if row.faults:
            known = {fault.column for fault in row.faults}
            booking.faults = [*row.faults, *(fault for fault in booking.faults if fault.column not in known)]
        if row.spoilt or (row.slip and booking.faults):
            booking.note_slipped(self.sheet.private)
        return booking

    def _cell(self, column: str, parse: Callable[[str], Value], needed: bool = False) -> Value | None:
        text = self._row.cells.get(column)
        if text is None:
            if needed:
                self._faults.append(column_fault(self._row, self.sheet.headers, column, "the value is missing"))
            return None
        try:
            return self._codes.parse(column, text, parse)
        except InputError as error:
            self._note(column, str(error))
            return None

    def _note(self, column: str, cause: str) -> None:
        self._faults.append(cell_fault(self._row, self.sheet.headers, column, cause))

    def _read_stop(self, booking: Booking, stop: str) -> None:
        cells, headers = self._row.cells, self.sheet.headers
        name, street = cells.get(f"{stop}_place", ""), cells.get(f"{stop}_address", "")
        if f"{stop}_lat" in cells or f"{stop}_lon" in cells or (f"{stop}_lat" in headers and not (name or street)):
            # An address that is not needed stays private, unless the service file asks for it.
            street = street if f"{stop}_address" in self.form.columns else ""
            key = (street or name) if self.by_name or name == street else ", ".join(filter(None, (name, street)))
            if place := self._place(stop, key):
                booking.places[stop] = place
        elif name or street:
            town = cells.get(f"{stop}_city", ""), cells.get(f"{stop}_postcode", "")
            booking.addresses[stop] = Address(street or name, name if street else "", *town)
        else:
            self._cell(f"{stop}_address" if f"{stop}_address" in headers else f"{stop}_place", str, needed=True)

    def _place(self, stop: str, key: str) -> Place | None:
        lat = self._cell(f"{stop}_lat", parse_degrees, needed=True)
        lon = self._cell(f"{stop}_lon", parse_degrees, needed=True)
        if lat is None or lon is None:
            return None
        if abs(lat) > 90:
            hint = "; latitude and longitude look swapped" if abs(lon) <= 90 else ""
            self._note(f"{stop}_lat", f"is not a latitude, which lies within 90 degrees of the equator{hint}")
            return None
        return Place(lat, lon, key)

    def _window(self, stop: str) -> Window | None:
        opens, closes, policy = f"{stop}_earliest", f"{stop}_latest", self.form.windows
        cells, request = self._row.cells, "pickup_time" if stop == "pickup" else "appointment_time"
        # The policy supplies the ends that the row lacks. With no requested time, one blank end is taken for a mistake.
        stated = cells if request in cells or not (opens in cells or closes in cells) else self.sheet.headers
        # A window that closes later in the day, such as 00:00 to 22:00, opens as it is written.
        same_night = self._as_written(cells.get(closes, "")) < _DAWN
        faults = len(self._faults)
        earliest = self._cell(opens, lambda text: self._time(text, True, same_night), not policy or opens in stated)
        latest = self._cell(closes, self._time, not policy or closes in stated)
        if policy and (earliest is None or latest is None) and len(self._faults) == faults:
            earliest, latest = completed_window(stop, earliest, latest, self._cell(request, self._time), policy)
        if earliest is None or latest is None or len(self._faults) > faults:
            return None
        if latest < earliest:
            hint = "; write a time past midnight as 24:10" if earliest - latest > 12 * HOUR else ""
            column = closes if closes in cells else request
            self._note(column, f"ends the {stop} window before it starts, at {format_clock(earliest)}{hint}")
            return None
        return Window(earliest, latest)

    def _time(self, text: str, may_be_early: bool = False, may_wrap: bool = True) -> int:
        date, seconds = self.times.moment(text, after="" if self._row.returns else self._row.first_time)
        if date and self.midnight:
            seconds += (date - self.midnight).days * DAY
        elif may_wrap and seconds < _DAWN and _EVENING <= self._first_time() < DAY:
            # A time before dawn, in a row that starts in the evening, is after midnight.
            seconds += DAY
        # No shift starts before its day does, so a window that opens the evening before loses nothing.
        require(seconds >= (-DAY if may_be_early else 0), "is before its service day")
        require(seconds <= HORIZON, _PAST_HORIZON)
        require(not self._row.returns or seconds >= self._first_time(), "is before the way out")
        return max(0, seconds)

    def _first_time(self) -> int:
        return self._as_written(self._row.first_time)

    def _as_written(self, text: str) -> int:
        with contextlib.suppress(InputError):
            return self.times.moment(text).seconds
        return 0

    def _read_party(self, booking: Booking) -> None:
        cells = self._row.cells
        counts = {column: self._cell(column, parse_count) or 0 for column in COUNT_COLUMNS if column in cells}
        rider = self._mobility("mobility", parse_mobility, cells["mobility"]) if "mobility" in cells else None
        companions = Party(counts.get("companions", 0))
        if "companion_mobility" in cells and not any(fault.column == "companions" for fault in self._faults):
            sizes = self._parts("companions") if "companions" in self.sheet.headers else ()
            groups = [self._codes.parse("companions", text or "0", parse_count) for text in sizes]
            aids = self._parts("companion_mobility")
            companions = self._mobility("companion_mobility", parse_companions, groups, aids) or companions
        booking.riders, booking.companions = whole_party(counts, rider, companions)
        _, wheelchairs, stretchers = booking.party
        booking.details |= {"seats": booking.riders.seats, "companions": booking.companions.seats}
        booking.details["wheelchairs"] = wheelchairs + stretchers
        needs = booking.details.get("needs") or ()
        if stretchers and STRETCHER not in map(str.casefold, needs):
            booking.details["needs"] = (*needs, STRETCHER)

    def _parts(self, column: str) -> tuple[str, ...]:
        return self._row.parts.get(column) or (self._row.cells.get(column, ""),)

    def _mobility(self, column: str, parse: Callable[..., Party], *cells: object) -> Party | None:
        try:
            return parse(*cells, {**self._codes.of("mobility"), **self._codes.of(column)})
        except InputError as error:
            self._note(column, str(error))
            return None

    def _needs(self, text: str) -> tuple[str, ...]:
        meanings = (self._codes.of("needs").get(code(part), part) for part in parts_of(parse_id(text)))
        return tuple(dict.fromkeys(need for meaning in meanings for need in parts_of(meaning)))
