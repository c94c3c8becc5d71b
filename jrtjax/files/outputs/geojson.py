"""routes.geojson: one line for each shift, along the roads where there is a map, and else from stop to stop."""

import json
from dataclasses import replace

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.shift import Shift
from jrtjax.problem.geography.travel import MAP_CREDIT

# About a tenth of a metre.
_DECIMALS = 6


def routes_geojson(roster: Roster) -> str:
    credit = {"attribution": MAP_CREDIT} if roster.paths else {}
    features = [
        {"type": "Feature", "geometry": _geometry(shift, roster), "properties": _properties(shift, roster) | credit}
        for shift in roster.shifts
    ]
    # Map viewers often put properties straight into a page.
    return json.dumps({"type": "FeatureCollection", "features": features, **credit}).replace("<", "\\u003c") + "\n"


def _geometry(shift: Shift, roster: Roster) -> dict[str, object] | None:
    if roster.paths:
        points = roster.roads(shift).round(_DECIMALS).tolist()
    else:
        points = [(place.lon, place.lat) for place in shift.places if place.located]
    return {"type": "LineString", "coordinates": points} if len(points) > 1 else None


def _properties(shift: Shift, roster: Roster) -> dict[str, object]:
    # Programs read this file, so its times do not follow the display.
    units = replace(roster.units, clock_hours=24)
    properties: dict[str, object] = {
        "vehicle": shift.name,
        "vehicle_type": shift.vehicle.name,
        "shift_start": units.exact(shift.route.shift_start),
        "shift_end": units.exact(shift.route.shift_end),
        "trips": len(shift.trips),
        "stops": [
            {"trip_id": stop.trip_id, "kind": stop.kind, "time": units.exact(stop.time)} for stop in shift.route.stops
        ],
    }
    if shift.route.van:
        properties["van"] = shift.route.van
    if distance := roster.distance(shift):
        properties[f"revenue_{units.distance_unit}"] = units.length(distance.revenue)
        properties[f"deadhead_{units.distance_unit}"] = units.length(distance.deadhead)
    return properties
