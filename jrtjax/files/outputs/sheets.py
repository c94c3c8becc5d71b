"""manifests.csv, shifts.csv and unserved.csv."""

from collections.abc import Iterator

from jrtjax.files.outputs.roster import LeftOut, Roster, Shift
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.files.outputs.wording import Units
from jrtjax.problem.trips import Window

Row = tuple[object, ...]

_MANIFEST_COLUMNS = (
    *("vehicle", "stop", "kind", "time", "until", "trip_id", "rider_id", "place", "lat", "lon", "earliest", "latest"),
    *("seats", "wheelchairs", "seats_aboard", "wheelchairs_aboard", "ride_minutes"),
)
_SHIFT_COLUMNS = (
    *("vehicle", "vehicle_type", "shift_start", "shift_end", "break_start", "break_end", "trips"),
    *("shift_minutes", "driving_minutes", "most_seats", "most_wheelchairs"),
)
_UNSERVED_COLUMNS = (
    *("trip_id", "rider_id", "pickup_earliest", "pickup_latest", "must_serve"),
    *("cause", "reason", "offers"),
)


def csv_outputs(roster: Roster, units: Units) -> dict[str, bytes]:
    stops = (row for shift in roster.shifts for row in _manifest_rows(shift, units))
    return {
        "manifests.csv": csv_bytes(_MANIFEST_COLUMNS, stops),
        "shifts.csv": csv_bytes(_SHIFT_COLUMNS, (_shift_row(shift, units) for shift in roster.shifts)),
        "unserved.csv": csv_bytes(_UNSERVED_COLUMNS, (_unserved_row(left, units) for left in roster.left_out)),
    }


def _manifest_rows(shift: Shift, units: Units) -> Iterator[Row]:
    for number, visit in enumerate(shift.visits, 1):
        trip = visit.trip
        yield (
            *(shift.name, number, visit.kind, units.exact(visit.time), units.exact(visit.until)),
            *((trip.trip_id, trip.rider_id) if trip else (None, None)),
            *(visit.place.key, visit.place.lat, visit.place.lon, *_ends(visit.window, units)),
            *((trip.seats_taken, trip.wheelchairs) if trip else (None, None)),
            *(visit.seats, visit.wheelchairs, None if visit.ride is None else units.minutes(visit.ride)),
        )


def _shift_row(shift: Shift, units: Units) -> Row:
    route, rest = shift.route, shift.route.driver_break
    return (
        *(shift.name, shift.vehicle.name, units.exact(route.shift_start), units.exact(route.shift_end)),
        *((units.exact(rest.start), units.exact(rest.end)) if rest else (None, None)),
        *(shift.trip_count, units.minutes(shift.duration), units.minutes(shift.driving)),
        max((visit.seats for visit in shift.visits), default=0),
        max((visit.wheelchairs for visit in shift.visits), default=0),
    )


def _unserved_row(left: LeftOut, units: Units) -> Row:
    entry, trip = left.entry, left.trip
    return (
        *(entry.trip_id, left.rider_id, *_ends(trip.pickup_window if trip else None, units)),
        ("yes" if trip.must_serve else "no") if trip else None,
        *(entry.cause, entry.reason, "; or ".join(map(units.offer, entry.offers))),
    )


def _ends(window: Window | None, units: Units) -> Row:
    return (units.exact(window.earliest), units.exact(window.latest)) if window else (None, None)
