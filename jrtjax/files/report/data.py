"""What the report's manifests, charts and search are made from."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from jrtjax.files.outputs.roster import Roster, Shift
from jrtjax.files.outputs.wording import Units
from jrtjax.problem.travel import EARTH_RADIUS_KM
from jrtjax.problem.trips import Place

_KM_PER_DEGREE = EARTH_RADIUS_KM * math.pi / 180

Projection = Callable[[Place], tuple[float, float]]


class ManifestLine(NamedTuple):
    """`when` is a stop's window, or the end of a break."""

    kind: str
    number: int
    time: str
    when: str
    trip_id: str = ""
    rider_id: str = ""
    place: str = ""
    seats: str = ""
    wheelchairs: str = ""


def report_data(roster: Roster) -> dict[str, object]:
    """Times are seconds, and points km east and north of the depot. templates/day.js names the rows' members."""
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


def manifest_lines(shift: Shift, units: Units) -> Iterator[ManifestLine]:
    """The cells as text. A template would take several times as long to work them out."""
    for number, visit in enumerate(shift.visits, 1):
        head = visit.kind, number, units.time(visit.time)
        if visit.trip is None or visit.window is None:
            yield ManifestLine(*head, when=units.time(visit.until))
            continue
        trip, sign = visit.trip, "+" if visit.kind == "pickup" else "\N{MINUS SIGN}"
        yield ManifestLine(
            *head,
            when=units.window(visit.window),
            trip_id=trip.trip_id,
            rider_id=trip.rider_id,
            place=units.place(visit.place),
            seats=f"{sign}{trip.seats_taken} = {visit.seats}" if trip.seats_taken else str(visit.seats),
            wheelchairs=f"{sign}{trip.wheelchairs} = {visit.wheelchairs}"
            if trip.wheelchairs
            else str(visit.wheelchairs),
        )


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
