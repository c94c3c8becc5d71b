"""What the report's charts and search are drawn from. Times are seconds; points are km east and north of the depot."""

import math
from collections.abc import Callable

from jrtjax.files.roster import Roster, Shift
from jrtjax.problem.trips import Place

_KM_PER_DEGREE = 6371 * math.pi / 180

Projection = Callable[[Place], tuple[float, float]]


def report_data(roster: Roster) -> dict[str, object]:
    """Rows are lists, to keep the page small; templates/day.js names their members."""
    project = _projection(roster)
    reasons = {row.entry.trip_id: row.entry.reason for row in roster.left_out}
    return {
        "scale": roster.service.travel.time_scale,
        "shifts": [_shift(shift, project) for shift in roster.shifts],
        "depots": [project(vehicle.depot) for vehicle in roster.service.vehicle_types],
        "trips": [
            (
                *(trip.trip_id, trip.rider_id, reasons.get(trip.trip_id)),
                *(trip.pickup_window.earliest, trip.pickup_window.latest, *project(trip.pickup)),
            )
            for trip in roster.trips
        ]
        + [(trip.trip_id, trip.rider_id, trip.reason) for trip in roster.trips.skipped],
    }


def _shift(shift: Shift, project: Projection) -> dict[str, object]:
    return {
        "name": shift.name,
        "start": shift.route.shift_start,
        "end": shift.route.shift_end,
        "depot": project(shift.vehicle.depot),
        "visits": [
            (
                *(visit.kind, visit.trip and visit.trip.trip_id, visit.time, visit.until),
                *(visit.seats + visit.wheelchairs, *project(visit.place)),
            )
            for visit in shift.visits
        ],
    }


def _projection(roster: Roster) -> Projection:
    if roster.service.travel.time_scale:
        return lambda place: (place.lon, place.lat)
    centre = roster.service.vehicle_types[0].depot
    east = _KM_PER_DEGREE * math.cos(math.radians(centre.lat))
    return lambda place: (
        round(((place.lon - centre.lon + 180) % 360 - 180) * east, 3),
        round((place.lat - centre.lat) * _KM_PER_DEGREE, 3),
    )
