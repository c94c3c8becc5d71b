"""What the charts and the search are made from."""

from collections.abc import Iterator

from jrtjax.files.outputs.lines import thinned, without_repeats
from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.shift import Shift
from jrtjax.files.report.plane import Plane
from jrtjax.problem.geography.travel import DISTANCE_UNITS, MAP_CREDIT, Drawing
from jrtjax.problem.trips import Place

# More make the map slow to move.
_MOST_STREET_POINTS = 80_000
_STREET_RANKS = 3
# Less than a street's width.
_STRAY_METERS = 3.0


def chart_data(roster: Roster, streets: bool = True) -> dict[str, object]:
    """Times are seconds, and points `unit`s east and north of the depot. charts/day.js names the rows' members."""
    settings, drawing = roster.service.travel, roster.travel.drawing
    ends = (depot for vehicle in roster.service.vehicle_types for depot in (vehicle.depot, vehicle.last_depot))
    depots = [depot for depot in dict.fromkeys(ends) if depot.located]
    stops = [place for trip in roster.trips for place in (trip.pickup, trip.dropoff) if place.located]
    places = [*depots, *stops]
    plane = Plane(None if settings.time_scale or not places else places[0], DISTANCE_UNITS[settings.distance_unit])
    roads = without_repeats(list(roster.paths.values())) if roster.paths else None
    return {
        "scale": settings.time_scale,
        "clock_hours": roster.service.clock_hours,
        "unit": settings.distance_unit,
        "periods": [(period.start, period.end, period.factor) for period in settings.periods],
        "shifts": [_shift(shift, roster, plane) for shift in roster.shifts],
        "trips": list(_trips(roster, plane)),
        "depots": [plane.point(depot) for depot in depots],
        "box": plane.box(places, margin=0.05) if stops or (depots and not roster.trips) else None,
        "roads": roads and plane.packed(thinned(roads, _STRAY_METERS)),
        "streets": _streets(drawing, places, plane) if drawing and streets and places else [],
        "credit": drawing and MAP_CREDIT,
    }


def _trips(roster: Roster, plane: Plane) -> Iterator[tuple[object, ...]]:
    fates = {stop.trip_id: "route" for route in roster.schedule.routes for stop in route.stops}
    fates.update(dict.fromkeys(roster.schedule.overflow, "taxi"))
    reasons = {entry.trip_id: entry.reason for entry in roster.schedule.unserved}
    for trip in roster.trips:
        name, window = trip.trip_id, trip.pickup_window
        fate = fates.get(name, "unserved"), reasons.get(name)
        yield name, trip.rider_id, *fate, window.earliest, window.latest, *plane.point(trip.pickup)
    yield from ((trip.trip_id, trip.rider_id, "will-call") for trip in roster.awaiting_call)
    untimed = (left for left in roster.not_served if left.window is None)
    yield from ((left.entry.trip_id, left.rider_id, "unserved", left.entry.reason) for left in untimed)


def _shift(shift: Shift, roster: Roster, plane: Plane) -> dict[str, object]:
    return {
        "name": shift.name,
        "title": shift.title,
        "start": shift.route.shift_start,
        "end": shift.route.shift_end,
        "depots": (plane.point(shift.vehicle.depot), plane.point(shift.vehicle.last_depot)),
        "roads": plane.packed([roster.roads(shift)])[0] if roster.paths else None,
        "visits": [
            (
                *(visit.kind, visit.trip and visit.trip.trip_id, visit.time, visit.until),
                *(visit.seats + visit.wheelchairs, *plane.point(visit.place)),
            )
            for visit in shift.visits
        ],
    }


def _streets(drawing: Drawing, places: list[Place], plane: Plane) -> list[list[list[int]]]:
    """By rank. They reach well past the stops, since the chart is seldom the shape of their box."""
    streets = drawing.streets(*plane.corners(plane.box(places, margin=0.25)), _MOST_STREET_POINTS)
    ranked = ([street.line for street in streets if street.rank == rank] for rank in range(_STREET_RANKS))
    return [plane.packed(thinned(lines, _STRAY_METERS)) for lines in ranked]
