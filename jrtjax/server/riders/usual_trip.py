"""Turning the rows of a booking into a rider's usual trip and saved places."""

from collections.abc import Sequence

from pydantic import ValidationError

from jrtjax.files.tables.cells import cell_text, parse_decimal, parse_flag
from jrtjax.files.tables.times import clock_readings
from jrtjax.problem.clock import format_clock
from jrtjax.problem.errors import InputError, require
from jrtjax.server.riders.bookings import Row
from jrtjax.server.riders.record import Rider, SavedPlace, UsualLeg


def with_usual_trip(rider: Rider, rows: Sequence[Row]) -> Rider:
    places, legs = list(rider.places), []
    try:
        for row in rows:
            pickup, dropoff = (_label(row, stop, places) for stop in ("pickup", "dropoff"))
            legs.append(UsualLeg(pickup=pickup, dropoff=dropoff, **_timing(row)))
        return Rider.model_validate(dict(rider) | {"places": places, "usual_trip": legs})
    except ValidationError as error:
        raise InputError(f"the usual trip cannot be kept: {error.errors()[0]['msg']}") from error
    except InputError as error:
        raise InputError(f"the usual trip cannot be kept: in row {len(legs) + 1}, a value {error}") from error


def _label(row: Row, stop: str, places: list[SavedPlace]) -> str:
    """The label of the stop's saved place, which is added to `places` if it is new."""
    name = cell_text(row.get(f"{stop}_place")) or cell_text(row.get(f"{stop}_address"))
    lat, lon = (
        parse_decimal(text) if (text := cell_text(row.get(f"{stop}_{part}"))) else None for part in ("lat", "lon")
    )
    require(name or lat is not None, f"is missing: the place of the {stop}")
    for place in places:
        by_name = (
            name.casefold() in (place.label.casefold(), place.address.casefold()) and name and None in (lat, place.lat)
        )
        if by_name or (lat is not None and (place.lat, place.lon) == (lat, lon)):
            return place.label
    label = name or f"{lat}, {lon}"
    if any(place.label.casefold() == label.casefold() for place in places):
        label = f"{label} ({len(places) + 1})"
    places.append(SavedPlace(label=label, address=name, lat=lat, lon=lon))
    return label


def _timing(row: Row) -> dict:
    if parse_flag(cell_text(row.get("will_call")) or "no"):
        return {"kind": "will_call"}
    for kind in "appointment_time", "pickup_time":
        if text := cell_text(row.get(kind)):
            return {"kind": kind, "time": format_clock(clock_readings(text)[0])[:-3]}
    return {}
