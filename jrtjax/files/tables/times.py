"""Times of day, as people and spreadsheets write them."""

import contextlib
import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple
from zoneinfo import ZoneInfo

from jrtjax.files.tables.cells import is_number, parse_decimal
from jrtjax.files.tables.dates import AMBIGUOUS, Meanings, evident_order, possible_dates, split_date
from jrtjax.problem.bookings import BARE_TIMES, BookingFormat
from jrtjax.problem.clock import DAY, HOUR, MINUTE
from jrtjax.problem.errors import InputError, require

BARE = f"is a bare number, so ambiguous: set bookings.bare_times in the service file to one of {', '.join(BARE_TIMES)}"
IN_UTC = 'is in UTC: set bookings.time_zone, such as "America/New_York", in the service file'

_PLAIN = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_CLOCK = re.compile(
    r"(?P<hours>\d{1,9})(?:(?P<mark>[:h.])(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:[.,]\d{1,9})?))?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?)? ?(?P<zone>z|utc|[-+](?:[01]\d)(?::?[0-5]\d)?)?",
    re.ASCII,
)
_HHMM = re.compile(r"(\d{0,3}?)[.,]?([0-5]\d|\d)", re.ASCII)
_UNITS = {"hours": HOUR, "minutes": MINUTE, "seconds": 1, "excel": DAY}
_NOT_A_TIME = "is not a time; write it as 7:05, 07:05:00 or 7:05 AM"
# Spreadsheets count days from these, so a time with no real date is shown on or just after one of them.
_EXCEL_ZERO, _MAC_ZERO = datetime.date(1899, 12, 31), datetime.date(1904, 1, 1)


class Moment(NamedTuple):
    date: datetime.date | None
    seconds: int


class TimeReader:
    """Reads the times of one file. The file's other cells, or the service file, decide an ambiguous one."""

    def __init__(self, times: Iterable[str], days: Iterable[str], form: BookingFormat) -> None:
        texts = set(times)
        # Nearly all times are plain, and need none of the care below.
        self._plain = {text: Moment(None, seconds) for text in texts if (seconds := plain_seconds(text)) is not None}
        parts = [split_date(text) for text in texts - self._plain.keys()]
        dates = {date for date, _ in parts if date} | {date for date, _ in map(split_date, set(days)) if date}
        self.order = form.date_order or evident_order(dates)
        self._dates = {text: possible_dates(text, self.order) for text in dates}
        real = {meanings for meanings in self._dates.values() if meanings and not _is_placeholder(meanings[0])}
        # Where all the times are on one day, it does not matter which.
        self._one_day = len(real) == 1
        self._zero = _day_zero(self._dates.values(), bool(self._plain) or any(not date for date, _ in parts))
        self._bare = form.bare_times or _evident_unit([rest for date, rest in parts if not date and is_number(rest)])
        self._zone = ZoneInfo(form.time_zone) if form.time_zone else None

    def meanings(self, date_text: str) -> Meanings:
        return self._dates[date_text] if date_text in self._dates else possible_dates(date_text, self.order)

    def moment(self, text: str, after: str = "") -> Moment:
        """`after` is an earlier time of the same trip.

        If the clocks go back between the two, the later is given on the earlier's clock, so that they keep their order.
        """
        if plain := self._plain.get(text):
            return plain
        moment, offset = self._with_offset(text)
        if offset is not None and after:
            with contextlib.suppress(InputError):
                first_offset = self._with_offset(after)[1]
                # Clocks go back by an hour at most.
                if first_offset is not None and 0 < first_offset - offset <= HOUR:
                    return moment._replace(seconds=moment.seconds + first_offset - offset)
        return moment

    def _with_offset(self, text: str) -> tuple[Moment, int | None]:
        """The local time, and its clock's offset from UTC if the text has a zone."""
        date_text, rest = split_date(text)
        require(rest, "is a date with no time")
        date = self._date(date_text) if date_text else None
        if is_number(rest):
            return _bare_moment(date, rest, self._bare), None
        seconds, offset = _clock(rest)
        if date and _is_placeholder(date):
            return Moment(None, seconds + (date - self._zero).days * DAY), None
        return (Moment(date, seconds), None) if offset is None else self._local(date, seconds, offset)

    def _date(self, text: str) -> datetime.date:
        meanings = self.meanings(text)
        if not meanings:
            raise InputError("has a date that does not exist" + (f", read {self.order}" if self.order else ""))
        require(len(meanings) == 1 or self._one_day, AMBIGUOUS)
        return meanings[0]

    def _local(self, date: datetime.date | None, seconds: int, offset: int) -> tuple[Moment, int]:
        if self._zone is None:
            require(offset, IN_UTC)
            return Moment(date, seconds), offset
        if date is None or seconds > DAY:
            raise InputError("needs a date and a time of day, to be moved into bookings.time_zone")
        midnight = datetime.datetime.combine(date, datetime.time(), datetime.UTC)
        local = (midnight + datetime.timedelta(seconds=seconds - offset)).astimezone(self._zone)
        ahead = round((local.utcoffset() or datetime.timedelta()).total_seconds())
        return Moment(local.date(), local.hour * HOUR + local.minute * MINUTE + local.second), ahead


def plain_seconds(text: str) -> int | None:
    """The seconds of a time written as H:MM or H:MM:SS."""
    match = _PLAIN.fullmatch(text)
    return int(match[1]) * HOUR + int(match[2]) * MINUTE + int(match[3] or 0) if match else None


def clock_readings(text: str) -> list[int]:
    """What a typed time can mean. "4:30" and "430" may be morning or afternoon; "04:30" and "4:30 AM" may not."""
    text = text.strip()
    bare = re.fullmatch(r"([0-9]{1,2}?)(?:[.:h]?([0-5][0-9]))?", text)
    seconds, offset = _clock(f"{bare[1]}:{bare[2] or '00'}" if bare else text)
    require(offset is None, _NOT_A_TIME)
    return [seconds, seconds + DAY // 2] if bare and text[0] != "0" and seconds < DAY // 2 else [seconds]


def _clock(text: str) -> tuple[int, int | None]:
    """Seconds after midnight, and the offset from UTC if one is given."""
    match = _CLOCK.fullmatch(" ".join(text.lower().split()))
    if match is None or not (match["half"] or match["mark"] in (":", "h")):
        raise InputError(_NOT_A_TIME)
    hours = int(match["hours"])
    if match["half"]:
        require(hours <= 12 and (hours or match["half"] == "a"), _NOT_A_TIME)
        hours = hours % 12 + (12 if match["half"] == "p" else 0)
    seconds = hours * HOUR + int(match["minutes"] or 0) * MINUTE + round(parse_decimal(match["seconds"] or "0"))
    if not (zone := match["zone"]):
        return seconds, None
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return seconds, (int(digits[:2]) * HOUR + int(digits[2:]) * MINUTE) * (-1 if zone[0] == "-" else 1)


def _bare_moment(date: datetime.date | None, text: str, unit: str | None) -> Moment:
    if unit is None:
        raise InputError(BARE)
    if unit == "hhmm":
        match = _HHMM.fullmatch(text if text.isdigit() else f"{parse_decimal(text):.2f}")
        if match is None or (len(match[2]) == 1 and match[1]):
            raise InputError("is not a time in the form HHMM")
        return Moment(date, int(match[1] or 0) * HOUR + int(match[2]) * MINUTE)
    seconds = round(parse_decimal(text) * _UNITS[unit])
    require(seconds >= 0, _NOT_A_TIME)
    if unit == "excel" and 10_000 < seconds // DAY < 100_000:
        # Excel counts a 29 February 1900.
        return Moment(_EXCEL_ZERO + datetime.timedelta(days=seconds // DAY - 1), seconds % DAY)
    return Moment(date, seconds)


def _evident_unit(numbers: list[str]) -> str | None:
    """Excel's time cells, with their format lost, are long fractions of a day. Nothing else looks like them."""
    values = list(map(parse_decimal, numbers))
    in_days = all(0 <= value < 2 or 30_000 < value < 70_000 for value in values)
    return "excel" if in_days and any(round(value, 3) != value for value in values) else None


def _is_placeholder(date: datetime.date) -> bool:
    return date.year <= _MAC_ZERO.year


def _day_zero(dates: Iterable[Meanings], some_undated: bool) -> datetime.date:
    """Beside plain times, 1900-01-01 01:00 is Excel's 25:00. With no plain times, it is pandas' 01:00."""
    first = min((date for meanings in dates for date in meanings if _is_placeholder(date)), default=_EXCEL_ZERO)
    if not some_undated:
        return first
    return _MAC_ZERO if first >= _MAC_ZERO else min(first, _EXCEL_ZERO)
