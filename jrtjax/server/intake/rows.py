"""A caller's rows, read as any table of bookings is."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from jrtjax.api.inputs import check_inputs, read_trips
from jrtjax.files.bookings.faults import BookingsError, Fault, UnmappedMobilityError
from jrtjax.files.tables.times import clock_readings
from jrtjax.problem.bookings import (
    COLUMNS,
    NAMED_ONLY_COLUMNS,
    REQUEST_COLUMNS,
    TIME_COLUMNS,
    BookingFormat,
    WindowPolicy,
)
from jrtjax.problem.clock import format_clock
from jrtjax.problem.errors import InputError
from jrtjax.problem.geography.travel import PlaceError
from jrtjax.problem.messages import MOST_LISTED, nearest, shown
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.server.errors import BadInput
from jrtjax.server.intake.contacts import header_for

MOST_ROWS = 20
# Fields that any row may carry for the manifests, and what each holds.
CONTACT_FIELDS = {"rider_name": "name", "rider_phone": "phone", "notes": "notes"}
_LONGEST_VALUE, _LONGEST_NOTES = 200, 1000
_MOST_FIELDS = 2 * len(COLUMNS)
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_NOT_TEXT = re.compile("[\0-\x1f\ud800-\udfff]")

Row = dict[str, Any]


def read_request(rows: Sequence[Row], day: str, service: Service) -> Trips:
    """The rows use our own names for columns, whatever the agency's export calls them."""
    own = service.bookings
    headers = {field: header_for(meaning, own.printed) for field, meaning in CONTACT_FIELDS.items()}
    known = (*COLUMNS, *own.printed, *CONTACT_FIELDS)
    _refuse([fault for number, row in enumerate(rows, 1) for fault in _row_faults(number, row, day, known)])
    cleaned = [_cleaned(row, headers, known) for row in rows]

    def given(column: str) -> bool:
        return any(column in row for row in cleaned)

    form = BookingFormat(
        {column: column for column in NAMED_ONLY_COLUMNS if given(column)},
        windows=own.windows or (WindowPolicy() if any(map(given, REQUEST_COLUMNS)) else None),
        time_zone=own.time_zone,
        max_km_from_depot=own.max_km_from_depot,
        printed=tuple(filter(given, dict.fromkeys((*own.printed, *headers.values())))),
        # A note for the driver may speak of a wheelchair that does not travel.
        ignored=(*own.ignored, headers["notes"]),
    )
    try:
        trips = read_trips(cleaned, replace(service, bookings=form))
        check_inputs(trips, service)
    except UnmappedMobilityError as error:
        advice = "this may name a mobility aid, and is not a field that is read; send it as mobility"
        _refuse([Fault(None, header, advice) for header in error.headers])
    except BookingsError as error:
        _refuse(error.faults)
    except InputError as error:
        _refuse([Fault(None, "", str(error))])
    read = [*trips, *trips.will_call]
    if len(read) < len(rows):
        _refuse([Fault(None, "", "a row is not a booking: it is blank, a heading or cancelled")])
    if len({trip.rider_id for trip in read}) > 1:
        _refuse([Fault(None, "rider_id", "a request holds one rider's trips; send each rider's on their own")])
    return trips


def off_the_map(trips: Sequence[Trip], error: PlaceError) -> BadInput:
    """For stops that turn out to have no road times."""
    faults = [
        Fault(row, f"{stop}_lat" if place.located else f"{stop}_place", error.causes[place])
        for row, trip in enumerate(trips, 1)
        for stop, place in (("pickup", trip.pickup), ("dropoff", trip.dropoff))
        if place in error.causes
    ]
    return bad_input(faults or [Fault(None, "", str(error))])


def bad_input(faults: Sequence[Fault], row_word: str = "Trip", **details: object) -> BadInput:
    """The message is for people, and the `faults` for their program."""
    several = any((fault.row or 1) > 1 for fault in faults)
    lines = [f"{row_word} {fault.row}. {fault.plain}" if several and fault.row else fault.plain for fault in faults]
    return BadInput("\n".join(lines), faults=list(map(fault_fields, faults)), **details)


def fault_fields(fault: Fault) -> dict[str, Any]:
    return {"row": fault.row, "field": fault.column or "trips", "cause": fault.plain.partition(": ")[2]}


def _cleaned(row: Row, headers: dict[str, str], known: Sequence[str]) -> Row:
    """Fields that we do not know go to the reader too, which stores none but refuses one that names a mobility aid."""
    cleaned = {}
    for field, value in row.items():
        if field in known or (isinstance(value, str | int) and not _NOT_TEXT.search(f"{field}{value}")):
            cleaned[field] = _typed_time(value) if field in TIME_COLUMNS else value
    for field, header in headers.items():
        if (text := cleaned.pop(field, None)) and not cleaned.get(header):
            cleaned[header] = " ".join(str(text).split())
    cleaned.pop("date", None)
    return cleaned


def _typed_time(value: Any) -> Any:
    """Text such as 1630 or 4pm in the clean form. The reader judges what may be a count of hours, such as 8.50."""
    with suppress(InputError):
        if isinstance(value, str) and re.fullmatch(r"[0-9]{3,4}|.*[apm.]", value.strip().lower()):
            return format_clock(clock_readings(value)[0])
    return value


def _row_faults(number: int, row: Row, day: str, known: Sequence[str]) -> Iterator[Fault]:
    """As in a file, fields of other names are passed over. One that is nearly ours is more likely a slip."""
    if row.get("trip_id") in (None, ""):
        yield Fault(number, "trip_id", "the value is missing")
    date = str(row.get("date"))
    if _ISO_DATE.fullmatch(date) and date != day:
        yield Fault(number, "date", f"{date} is not the day that is being booked, {day}")
    for field in list(row)[:_MOST_FIELDS]:
        if field not in known and (guess := nearest(field, COLUMNS, likeness=0.88)) and guess not in row:
            yield Fault(number, field, f"there is no such field; is it {guess}?")
    for field, value in ((column, row[column]) for column in dict.fromkeys(known) if column in row):
        longest = _LONGEST_NOTES if field == "notes" else _LONGEST_VALUE
        if isinstance(value, list | dict) or (isinstance(value, float) and value != value):
            yield Fault(number, field, "it must be text or a number")
        elif isinstance(value, str):
            text = " ".join(value.splitlines()) if field == "notes" else value
            if len(text) > longest or _NOT_TEXT.search(text):
                yield Fault(
                    number, field, f"{shown(value)} is over {longest:,} characters, or has one that is not text"
                )


def _refuse(faults: Sequence[Fault]) -> None:
    if faults:
        raise bad_input(faults[:MOST_LISTED])
