"""Tiny days that can be worked by hand.

Places lie along one road: `at(10)` is ten minutes' drive from the depot, `at(0)`. Durations are minutes, and times
are "HH:MM[:SS]".
"""

import math
from dataclasses import astuple, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from jrtjax.problem.clock import parse_clock
from jrtjax.problem.geography.periods import Period
from jrtjax.problem.geography.travel import TravelSettings, TravelTimes, great_circle_km
from jrtjax.problem.schedule import Break, Route, Schedule, Stop, Unserved
from jrtjax.problem.service import BreakRule, Service, TripRules, VehicleType
from jrtjax.problem.trips import Place, Trip, Trips, Window
from jrtjax.solver.model.prepare import prepare_day

EARTH_KM = 6371.0
# A hair under a kilometre, so that rounding up gives whole minutes.
DEGREES_A_MINUTE = math.degrees(1 / EARTH_KM) * (1 - 1e-7)


class Case(NamedTuple):
    """Unpacks into `check`, `prepare_day` and the brute force."""

    trips: Trips
    service: Service
    travel: TravelTimes

    @property
    def day(self):
        return prepare_day(*self)


def at(north, east=0):
    return Place(35 + north * DEGREES_A_MINUTE, -85 + east * DEGREES_A_MINUTE)


def seconds(minutes):
    return None if minutes is None else round(minutes * 60)


def window(text):
    """From "08:00-08:30", or "08:00" for one of zero width."""
    times = [parse_clock(part) for part in text.split("-")]
    return Window(times[0], times[-1])


def trip(trip_id, origin, destination, pickup="08:00-08:30", dropoff="00:00-30:00", *, rider="", **fields):
    """`origin` and `destination` are minutes along the road, or places. Further fields are those of `Trip`."""
    fields |= {name: seconds(fields[name]) for name in ("boarding", "alighting", "max_ride") if name in fields}
    return Trip(trip_id, _place(origin), _place(destination), window(pickup), window(dropoff), rider, **fields)


def van(count=1, *, name="van", seats=4, depot=0, hours="06:00-22:00", longest=480, step=0, rest=None, **fields):
    """`rest` is the break's (length, earliest, latest), or a list of them. `end_depot` is given as `depot` is."""
    opening = window(hours)
    breaks = [BreakRule(*map(seconds, rule)) for rule in _listed(rest)]
    if "end_depot" in fields:
        fields["end_depot"] = _place(fields["end_depot"])
    return VehicleType(
        name=name,
        count=count,
        seats=seats,
        depot=_place(depot),
        earliest_start=opening.earliest,
        latest_end=opening.latest,
        max_duration=seconds(longest),
        step=seconds(step),
        **(_break_fields(breaks) | fields),
    )


def service(*vehicles, periods=None, overflow=None, per_rider_hour=0, max_at_once=None, **rules):
    """One `van()` unless vehicles are given. `periods` is {"07:00-09:00": factor}. The rest are `TripRules`."""
    durations = ("dwell", "max_ride", "ride_extra", "max_idle", "margin", "door")
    trip_rules = TripRules(**(rules | {name: seconds(rules[name]) for name in durations if name in rules}))
    rush = tuple(Period(*astuple(window(hours)), factor) for hours, factor in (periods or {}).items())
    travel = TravelSettings(speed_kmh=60, road_factor=1, periods=rush)
    terms = {"overflow": overflow, "per_rider_hour": per_rider_hour, "max_at_once": max_at_once}
    return Service(vehicles or (van(),), trip_rules, travel, **terms)


def case(trips, *vehicles, roads=None, **rules):
    """A day with straight-line times, but for `roads`: {(origin, destination): minutes}, one way only."""
    trips, rules = Trips(tuple(trips)), service(*vehicles, **rules)
    travel = straight_times(trips, rules)
    for (origin, destination), minutes in (roads or {}).items():
        travel.seconds[travel.index[_place(origin)], travel.index[_place(destination)]] = seconds(minutes)
    return Case(trips, rules, replace(travel, metric=not roads))


def straight_times(trips, rules):
    places = [vehicle.depot for vehicle in rules.vehicle_types] + [p for t in trips for p in (t.pickup, t.dropoff)]
    places += [vehicle.last_depot for vehicle in rules.vehicle_types]
    places += [p for t in getattr(trips, "will_call", ()) for p in (t.pickup, t.dropoff)]
    index = {place: number for number, place in enumerate(dict.fromkeys(places))}
    lat, lon = np.radians([(place.lat, place.lon) for place in index]).T
    points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    km = 2 * EARTH_KM * np.arcsin(np.linalg.norm(points[:, None] - points[None], axis=2) / 2)
    times = np.ceil(km * rules.travel.road_factor / rules.travel.speed_kmh * 3600)
    return TravelTimes(index, times.astype(np.int32), metric=True, meters=partial(_meters, rules.travel))


def _meters(settings, drives):
    return [1000 * settings.road_factor * great_circle_km(*drive) for drive in drives]


def with_matrix_file(day, folder):
    """The day's service, with its travel times in a file of its own, so that the public functions read them."""
    if day.travel.metric:
        return day.service
    places, path = day.travel.index, folder / "matrix.csv"
    rows = [f"{a.lat!r},{a.lon!r},{b.lat!r},{b.lon!r},{day.travel.between(a, b)}" for a in places for b in places]
    path.write_text("\n".join(["from_lat,from_lon,to_lat,to_lon,seconds", *rows]))
    return replace(day.service, travel=replace(day.service.travel, matrix=str(path)))


def route(hours, *stops, rest=None, **fields):
    """`route("07:50-08:30", "+a 08:00", "-a 08:10")` picks up trip a and drops it off.

    `rest` is "10:00-10:30", or a list of such.
    """
    shift, breaks = window(hours), [Break(*astuple(window(pause))) for pause in _listed(rest)]
    made = tuple(
        Stop(name[1:], "pickup" if name[0] == "+" else "dropoff", parse_clock(time))
        for name, time in map(str.split, stops)
    )
    return Route(shift.earliest, shift.latest, made, **(_break_fields(breaks) | fields))


def schedule_of(trips, routes, overflow=()):
    """The routes with the right count and list of unserved trips, and the number of trips as the bound."""
    served = {stop.trip_id for made in routes for stop in made.stops}.union(overflow) & {t.trip_id for t in trips}
    unserved = tuple(Unserved(t.trip_id) for t in trips if t.trip_id not in served)
    return Schedule(tuple(routes), unserved, len(served), len(trips), overflow=tuple(overflow))


def _listed(rest):
    return rest if isinstance(rest, list) else [rest] if rest else []


def _break_fields(breaks):
    return {"driver_break": breaks[0] if breaks else None, "later_breaks": tuple(breaks[1:])}


def _place(where):
    return where if isinstance(where, Place) else at(where)
