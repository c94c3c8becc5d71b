"""A caller's rows, read as any table of bookings is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from jrtjax.api.inputs import check_inputs, read_trips
from jrtjax.files.bookings.faults import BookingsError
from jrtjax.problem.bookings import COLUMNS, NAMED_ONLY_COLUMNS, REQUEST_COLUMNS, BookingFormat, WindowPolicy
from jrtjax.problem.errors import InputError
from jrtjax.problem.geography.travel import PlaceError
from jrtjax.problem.messages import MOST_LISTED, nearest, shown
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips
from jrtjax.server.errors import BadInput

MOST_ROWS = 20
_LONGEST_VALUE = 200
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")

_Fault = tuple[int | None, str, str]


def read_request(rows: Sequence[dict[str, Any]], day: str, service: Service) -> Trips:
    """The rows use our own names for columns, whatever the agency's export calls them."""
    own = service.bookings
    known = (*COLUMNS, *own.printed)
    _refuse([fault for number, row in enumerate(rows, 1) for fault in _row_faults(number, row, day, known)])
    by_time = any(column in row for row in rows for column in REQUEST_COLUMNS)
    policy = own.windows or (WindowPolicy() if by_time else None)
    printed = tuple(header for header in own.printed if any(header in row for row in rows))
    named = {column: column for column in NAMED_ONLY_COLUMNS if any(column in row for row in rows)}
    form = BookingFormat(named, windows=policy, max_km_from_depot=own.max_km_from_depot, printed=printed)
    used = [{field: row[field] for field in row if field in known and field != "date"} for row in rows]
    try:
        trips = read_trips(used, replace(service, bookings=form))
        check_inputs(trips, service)
    except BookingsError as error:
        _refuse([(row, column or "trips", cause) for row, column, cause in error.faults])
    except InputError as error:
        _refuse([(None, "trips", str(error))])
    read = [*trips, *trips.will_call]
    if len(read) < len(rows):
        _refuse([(None, "trips", "a row is not a booking: it is blank, a heading or called off")])
    if len({trip.rider_id for trip in read}) > 1:
        _refuse([(None, "rider_id", "a request holds one rider's trips; send each rider's on their own")])
    return trips


def off_the_map(request: Trips, error: PlaceError) -> BadInput:
    """For stops that turn out to have no road times."""
    stops = [(trip.trip_id, stop, getattr(trip, stop)) for trip in request for stop in ("pickup", "dropoff")]
    faults: list[_Fault] = [
        (None, f"{stop}_lat" if place.located else f"{stop}_place", f"the {stop} of {name}: {error.causes[place]}")
        for name, stop, place in stops
        if place in error.causes
    ]
    return _bad_input(faults or [(None, "trips", str(error))])


def _row_faults(number: int, row: dict[str, Any], day: str, known: Sequence[str]) -> Iterator[_Fault]:
    """As in a file, fields of other names are passed over. One that is nearly ours is more likely a slip."""
    if row.get("trip_id") in (None, ""):
        yield number, "trip_id", "the value is missing"
    date = str(row.get("date"))
    if _ISO_DATE.fullmatch(date) and date != day:
        yield number, "date", f"{date} is not the day that is being booked, {day}"
    for field in list(row)[: 2 * len(COLUMNS)]:
        if field not in known and (guess := nearest(field, COLUMNS, likeness=0.88)) and guess not in row:
            yield number, field, f"there is no such field; is it {guess}?"
    for field, value in ((column, row[column]) for column in known if column in row):
        if isinstance(value, list | dict) or (isinstance(value, float) and value != value):
            yield number, field, "it must be text or a number"
        elif isinstance(value, str) and (len(value) > _LONGEST_VALUE or re.search("[\0-\x1f\ud800-\udfff]", value)):
            yield number, field, f"{shown(value)} is over {_LONGEST_VALUE} characters, or has one that is not text"


def _refuse(faults: Sequence[_Fault]) -> None:
    if faults:
        raise _bad_input(faults[:MOST_LISTED])


def _bad_input(faults: Sequence[_Fault]) -> BadInput:
    lines = [f"row {row}, {field}: {cause}" if row else f"{field}: {cause}" for row, field, cause in faults]
    return BadInput("\n".join(lines), faults=[{"row": r, "field": f, "cause": c} for r, f, c in faults])
