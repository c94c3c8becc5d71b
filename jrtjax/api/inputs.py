"""Everything that comes in."""

import csv
from collections.abc import Callable
from typing import Any

from jrtjax.files.instances import read_instance
from jrtjax.files.service_file import read_service
from jrtjax.problem.clock import parse_clock
from jrtjax.problem.service import Service
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import Place, Trip, Trips, Window
from jrtjax.travel.plane import plane_times
from jrtjax.travel.straight import straight_times

__all__ = ["check_inputs", "read_days", "read_instance", "read_service", "read_trips", "travel_times"]


def read_days(source: Any, service: Service | None = None, *, skip_bad_rows: bool = False) -> dict[str, Trips]:
    days: dict[str, list[Trip]] = {}
    with open(source, newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            a, b = (Place(float(row[f"{k}_lat"]), float(row[f"{k}_lon"])) for k in ("pickup", "dropoff"))
            v, w = (Window(parse_clock(row[f"{k}_earliest"]), parse_clock(row[f"{k}_latest"])) for k in ("pickup", "dropoff"))
            trip = Trip(row["trip_id"], a, b, v, w, row.get("rider_id", ""), int(row.get("seats") or 1))
            days.setdefault(row.get("date", ""), []).append(trip)
    return {date: Trips(tuple(trips), date=date) for date, trips in days.items()}


def read_trips(source: Any, service: Service | None = None, *, date: str | None = None, skip_bad_rows: bool = False, progress: Callable[[str], None] | None = None) -> Trips:
    return read_days(source, service).get(date or "", Trips(()))


def check_inputs(trips: Trips, service: Service) -> None:
    return None


def travel_times(trips: Trips, service: Service, progress: Callable[[str], None] | None = None) -> TravelTimes:
    places = list(dict.fromkeys([*(p for t in trips for p in (t.pickup, t.dropoff)), *(v.depot for v in service.vehicle_types)]))
    if service.travel.time_scale:
        return plane_times(places, service.travel.time_scale)
    return straight_times(places, service.travel)
