"""One row as a booking, or as the list of what is wrong with it."""

import contextlib
import datetime
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from jrtjax.files.bookings.rows import Row, Sheet
from jrtjax.files.bookings.windows import appointment_window, pickup_window
from jrtjax.files.tables.cells import parse_decimal, parse_flag, parse_number
from jrtjax.files.tables.times import DAY, TimeReader
from jrtjax.problem.bookings import CODED_COLUMNS, BookingFormat
from jrtjax.problem.clock import HOUR, MINUTE, format_clock
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.messages import shown
from jrtjax.problem.trips import MAX_LOAD, Place, Trip, Window

Value = TypeVar("Value")
_ROUNDED_BY_EXCEL = re.compile(r"[1-9][.,][0-9]{1,5}E\+[12][0-9]")
_LONGEST_ID = 1000
_PAST_HORIZON = f"passes the limit of {HORIZON // HOUR} hours from the start of its day"
_DAWN, _EVENING = 6 * HOUR, 18 * HOUR
_ANY_TIME = Window(0, HORIZON)


@dataclass
class Booking:
    """A stop is absent from `places` if it is faulty, and from `windows` if its window follows from the other's.

    Where `quotable` is false, the ids may have slipped from a private column, and are never shown.
    """

    row: int
    trip_id: str
    rider_id: str
    places: dict[str, Place] = field(default_factory=dict)
    windows: dict[str, Window] = field(default_factory=dict)
    needs: dict[str, Any] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    quotable: bool = True

    def trip(self) -> Trip:
        pickup, dropoff = (self.windows.get(stop, _ANY_TIME) for stop in ("pickup", "dropoff"))
        places = self.places["pickup"], self.places["dropoff"]
        return Trip(self.trip_id, *places, pickup, dropoff, self.rider_id, **self.needs)


@dataclass
class BookingReader:
    """Reads the rows of one day, whose times count from the start of `midnight`."""

    sheet: Sheet
    form: BookingFormat
    times: TimeReader
    midnight: datetime.date | None

    def __post_init__(self) -> None:
        codes = self.form.codes.items()
        self._codes = {column: {_code(word): means for word, means in table.items()} for column, table in codes}

    def read(self, row: Row) -> Booking:
        booking = Booking(row.number, row.cells.get("trip_id") or f"row {row.number}", row.cells.get("rider_id", ""))
        self._row, self._faults = row, booking.faults
        self._cell("trip_id", _id, needed="trip_id" in self.sheet.headers)
        self._cell("rider_id", _id)
        for stop in "pickup", "dropoff":
            if place := self._place(stop):
                booking.places[stop] = place
            if window := self._window(stop):
                booking.windows[stop] = window
        if not row.time_columns and self.form.windows:
            booking.faults.append("has no pickup time, appointment time or window")
        booking.needs = self._needs()
        if row.spoilt or (row.slip and booking.faults):
            booking.faults[:] = [f"{row.slip}; look for a stray separator, quote or line break"]
            booking.places, booking.quotable = {}, not self.sheet.private
        return booking

    def _cell(self, column: str, parse: Callable[[str], Value], needed: bool = False) -> Value | None:
        text = self._row.cells.get(column)
        if text is None:
            self._faults += [f"{self._heading(column)} the value is missing"] if needed else []
            return None
        try:
            return parse(self._codes[column].get(_code(text), text) if column in self._codes else text)
        except InputError as error:
            is_word = column in CODED_COLUMNS and any(map(str.isalpha, text))
            self._note(column, f"{error}; if it is a code, add it to [codes.{column}]" if is_word else str(error))
            return None

    def _note(self, column: str, cause: str) -> None:
        self._faults.append(f"{self._heading(column)} {shown(self._row.cells[column])} {cause}")

    def _heading(self, column: str) -> str:
        return f"column {shown(self.sheet.headers.get(column, column))}:"

    def _place(self, stop: str) -> Place | None:
        lat, lon = self._cell(f"{stop}_lat", _degrees, needed=True), self._cell(f"{stop}_lon", _degrees, needed=True)
        if lat is None or lon is None:
            return None
        if abs(lat) > 90:
            hint = "; latitude and longitude look swapped" if abs(lon) <= 90 else ""
            self._note(f"{stop}_lat", f"is not a latitude, which lies within 90 degrees of the equator{hint}")
            return None
        return Place(lat, lon, self._row.cells.get(f"{stop}_place", ""))

    def _window(self, stop: str) -> Window | None:
        opens, closes, policy = f"{stop}_earliest", f"{stop}_latest", self.form.windows
        if policy and opens not in self._row.cells and closes not in self._row.cells:
            time = self._cell("pickup_time" if stop == "pickup" else "appointment_time", self._time)
            return None if time is None else (pickup_window if stop == "pickup" else appointment_window)(time, policy)
        earliest = self._cell(opens, lambda text: self._time(text, may_be_early=True), needed=True)
        latest = self._cell(closes, self._time, needed=True)
        if earliest is None or latest is None:
            return None
        if latest < earliest:
            hint = "; write a time past midnight as 24:10" if earliest - latest > 12 * HOUR else ""
            self._note(closes, f"ends the {stop} window before it starts, at {format_clock(earliest)}{hint}")
            return None
        return Window(earliest, latest)

    def _time(self, text: str, may_be_early: bool = False) -> int:
        date, seconds = self.times.moment(text)
        if date and self.midnight:
            seconds += (date - self.midnight).days * DAY
        elif seconds < _DAWN and self._starts_in_the_evening():
            seconds += DAY
        # No shift starts before its day does, so a window that opens the evening before loses nothing.
        require(seconds >= (-DAY if may_be_early else 0), "is before its service day")
        require(seconds <= HORIZON, _PAST_HORIZON)
        return max(0, seconds)

    def _starts_in_the_evening(self) -> bool:
        """Then a clock that reads 0:20 has gone round."""
        with contextlib.suppress(InputError):
            return _EVENING <= self.times.moment(self._row.cells[self._row.time_columns[0]]).seconds < DAY
        return False

    def _needs(self) -> dict[str, Any]:
        cells = self._row.cells
        needs = {name: self._cell(column, parse) for column, (name, parse) in _NEEDS.items() if column in cells}
        return {"seats": 0, **needs} if needs.get("wheelchairs") else needs


def _code(text: str) -> str:
    return "".join(text.casefold().split())


def _id(text: str) -> str:
    if len(text) > _LONGEST_ID:
        raise InputError(f"is longer than {_LONGEST_ID:,} characters")
    require("\N{REPLACEMENT CHARACTER}" not in text, "has a damaged letter; save the file again as UTF-8")
    require(not _ROUNDED_BY_EXCEL.fullmatch(text), "has been rounded by a spreadsheet; export the column as text")
    return text


def _degrees(text: str) -> float:
    value = parse_decimal(text.removesuffix("\N{DEGREE SIGN}"))
    require(value != 0, "is zero, which usually means that the address was not found")
    require(abs(value) <= 180, "is not in degrees")
    return value


def _count(text: str) -> int:
    value = parse_number(text)
    if not value.is_integer() or not 0 <= value <= MAX_LOAD:
        raise InputError(f"is not a whole number from 0 to {MAX_LOAD:,}")
    return int(value)


def _seconds(minutes: str) -> float:
    value = round(parse_number(minutes) * MINUTE, 6)
    require(0 <= value <= HORIZON, f"is not a number of minutes from 0 to {HORIZON // MINUTE:,}")
    return value


# The field of Trip that each optional column fills.
_NEEDS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "seats": ("seats", _count),
    "wheelchairs": ("wheelchairs", _count),
    "companions": ("companions", _count),
    "boarding_minutes": ("boarding", lambda text: round(_seconds(text))),
    "alighting_minutes": ("alighting", lambda text: round(_seconds(text))),
    "max_ride_minutes": ("max_ride", lambda text: math.floor(_seconds(text))),
    "must_serve": ("must_serve", parse_flag),
}
