"""routes.geojson: one line for each shift, straight from stop to stop."""

import json

from jrtjax.files.outputs.roster import Roster, Shift
from jrtjax.files.outputs.wording import Units


def routes_geojson(roster: Roster, units: Units) -> str:
    features = [_feature(shift, units) for shift in roster.shifts]
    # Map viewers often put properties straight into a page.
    return json.dumps({"type": "FeatureCollection", "features": features}).replace("<", "\\u003c") + "\n"


def _feature(shift: Shift, units: Units) -> dict[str, object]:
    stops = [(visit, visit.trip) for visit in shift.visits if visit.trip]
    places = [shift.vehicle.depot, *(visit.place for visit, _ in stops), shift.vehicle.depot]
    return {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": [(place.lon, place.lat) for place in places]},
        "properties": {
            "vehicle": shift.name,
            "vehicle_type": shift.vehicle.name,
            "shift_start": units.exact(shift.route.shift_start),
            "shift_end": units.exact(shift.route.shift_end),
            "trips": shift.trip_count,
            "stops": [
                {"trip_id": trip.trip_id, "kind": visit.kind, "time": units.exact(visit.time)} for visit, trip in stops
            ],
        },
    }
