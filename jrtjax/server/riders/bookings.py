"""A booking for a known rider takes what the caller left out from the rider's record."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from jrtjax.files.tables.cells import cell_text, is_blank, is_number, parse_decimal
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.trips import Trip
from jrtjax.server.errors import Refused
from jrtjax.server.riders.record import Rider

Row = dict[str, Any]


def rider_id_of(row: Row) -> str:
    return cell_text(row.get("rider_id"))


def completed(row: Row, rider: Rider) -> Row:
    """A row that has `mobility` states how the rider travels this time, and so takes no aid from the record."""
    row = dict(row)
    defaults = {
        "rider_name": rider.name,
        "rider_phone": rider.phone,
        "notes": rider.notes,
        "boarding_minutes": rider.boarding_minutes,
        "companions": 1 if rider.attendant else None,
    }
    row |= {field: value for field, value in defaults.items() if value not in (None, "") and not _has(row, field)}
    for stop in "pickup", "dropoff":
        place = rider.place(cell_text(row.get(f"{stop}_place")))
        if place and not (_has(row, f"{stop}_lat") or _has(row, f"{stop}_address")):
            row[f"{stop}_place"] = place.address or place.label
            row |= {} if place.lat is None else {f"{stop}_lat": place.lat, f"{stop}_lon": place.lon}
    if needs := rider.needs if _has(row, "mobility") else rider.vehicle_needs:
        row["needs"] = " + ".join([cell_text(row["needs"]), *needs] if _has(row, "needs") else needs)
    if rider.takes_wheelchair_place:
        row = with_wheelchair(row, f"{rider.name}'s record has a {rider.mobility_aid}")
    return row


def with_wheelchair(row: Row, evidence: str) -> Row:
    """The row of a rider who is known to need a wheelchair place. A count of zero may be a form's default."""
    if _has(row, "mobility") or _count(row, "stretchers"):
        return row
    if _count(row, "wheelchairs") == 0:
        advice = 'Send "wheelchairs": 1, or "mobility": "ambulatory" if the rider travels without it.'
        raise Refused(f"{evidence}, and this booking has none.", cause="wheelchair_on_record", advice=advice)
    return row if _has(row, "wheelchairs") else row | {"wheelchairs": 1}


def wheelchair_evidence(rider_id: str, trips: Iterable[Trip], rows: Sequence[Row]) -> str:
    """For a rider with no record: a sentence if all their other trips of the day have a wheelchair, or else empty."""
    asked = {cell_text(row.get("trip_id")) for row in rows}
    own = [trip for trip in trips if trip.rider_id == rider_id]
    known = own and all(trip.wheelchairs and trip.trip_id not in asked for trip in own)
    return "The rider's other trips of this day have a wheelchair" if known else ""


def completed_trip(trip: Trip, rider: Rider) -> Trip:
    """For an imported trip, of which it is not known what its row left out. The record only ever adds to it."""
    if rider.takes_wheelchair_place and not trip.wheelchairs:
        trip = replace(trip, wheelchairs=1, seats=max(0, trip.seats - 1))
    if rider.attendant and trip.seats_taken + trip.wheelchairs < 2:
        trip = replace(trip, companions=1)
    if trip.boarding is None and rider.boarding_minutes is not None:
        trip = replace(trip, boarding=round(rider.boarding_minutes * MINUTE))
    return replace(trip, needs=tuple(dict.fromkeys((*trip.needs, *rider.vehicle_needs))))


def _has(row: Row, field: str) -> bool:
    return not is_blank(cell_text(row.get(field)))


def _count(row: Row, field: str) -> float | None:
    text = cell_text(row.get(field))
    return parse_decimal(text) if is_number(text) else None
