"""A booked trip with some of its fields changed. What the edit does not name stays as it was."""

from dataclasses import replace
from typing import Any

from jrtjax.api.inputs import travel_times
from jrtjax.files.bookings.faults import Fault
from jrtjax.problem.bookings import COUNT_COLUMNS, REQUEST_COLUMNS, RULE_FLAGS, STOP_PARTS, TIME_COLUMNS
from jrtjax.problem.clock import format_clock
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Window
from jrtjax.server.intake.rows import Row, bad_input, read_request

_STOPS = ("pickup", "dropoff")
_FIXED = ("trip_id", "rider_id", "will_call", "cancelled", "status", "round_trip", "return_time")
# The other columns that an edit may name, and the field of Trip that each fills.
_DETAILS = {
    **{column: column for column in ("must_serve", "group", *RULE_FLAGS)},
    **{"boarding_minutes": "boarding", "alighting_minutes": "alighting", "max_ride_minutes": "max_ride"},
}


def edited(trip: Trip, changes: Row, day: str, service: Service, awaits_call: bool) -> Trip:
    kept = {"trip_id": trip.trip_id, "rider_id": trip.rider_id, "will_call": awaits_call}
    retimed = any(column in changes for column in TIME_COLUMNS)
    if refused := [column for column in _FIXED if changes.get(column) and changes[column] != kept.get(column)]:
        raise bad_input(
            [Fault(None, column, "it cannot be edited; cancel the trip and book another") for column in refused]
        )
    if retimed and awaits_call:
        raise bad_input([Fault(None, "pickup_time", "a will-call trip gets its time when its rider rings")])
    request = read_request([_row_of(trip, changes, awaits_call) | changes | kept], day, service)
    (read,) = (*request, *request.will_call)

    new: dict[str, Any] = {field: getattr(read, field) for column, field in _DETAILS.items() if column in changes}
    new |= {stop: getattr(read, stop) for stop in _STOPS if _names_place(changes, stop)}
    new |= {field: getattr(read, field) for field in ("seats", "wheelchairs", "companions", "needs")}
    blanked = {header for header, text in changes.items() if text in ("", None)}
    new["printed"] = tuple(
        (h, text) for h, text in (dict(trip.printed) | dict(read.printed)).items() if h not in blanked
    )
    if retimed:
        by_request = any(column in changes for column in REQUEST_COLUMNS)
        shift = read.dropoff_window.latest - trip.dropoff_window.latest
        moved = None if trip.appointment is None else trip.appointment + shift
        new |= {"pickup_window": read.pickup_window, "dropoff_window": read.dropoff_window}
        return replace(trip, **new, appointment=read.appointment if by_request else moved)
    return replace(trip, **new) if awaits_call else _with_time_for_the_ride(trip, replace(trip, **new), service)


def _row_of(trip: Trip, changes: Row, awaits_call: bool) -> Row:
    """The trip in the clean form, less the fields that `changes` states in another way."""
    row: Row = {"needs": " + ".join(trip.needs)}
    if "mobility" not in changes and "total_passengers" not in changes:
        row |= {column: getattr(trip, column) for column in COUNT_COLUMNS if hasattr(trip, column)}
    elif "total_passengers" not in changes:
        row["companions"] = trip.companions
    for stop in _STOPS:
        place, window = getattr(trip, stop), getattr(trip, f"{stop}_window")
        if not _names_place(changes, stop):
            row |= {f"{stop}_lat": place.lat, f"{stop}_lon": place.lon} if place.located else {}
            row[f"{stop}_place"] = place.key
        if not (awaits_call or any(column in changes for column in REQUEST_COLUMNS)):
            row |= {f"{stop}_earliest": format_clock(window.earliest), f"{stop}_latest": format_clock(window.latest)}
    return row


def _names_place(changes: Row, stop: str) -> bool:
    return any(f"{stop}_{part}" in changes for part in STOP_PARTS)


def _with_time_for_the_ride(old: Trip, new: Trip, service: Service) -> Trip:
    """If the ride is longer or shorter, the drop-off window moves by as much. For an appointment, the pickup's does."""
    if (old.pickup, old.dropoff) == (new.pickup, new.dropoff):
        return new
    travel = travel_times([old, new], service)
    longer = travel.between(new.pickup, new.dropoff) - travel.between(old.pickup, old.dropoff)
    if old.appointment is None:
        return replace(new, dropoff_window=_moved(old.dropoff_window, longer))
    return replace(new, pickup_window=_moved(old.pickup_window, -longer))


def _moved(window: Window, seconds: int) -> Window:
    return Window(max(0, window.earliest + seconds), max(0, window.latest + seconds))
