"""From trips, rules and travel times to the arrays that the kernels read."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from jrtjax.problem.day import Day, Ints
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import Trips, legs_by_rider
from pricing.model.instance import Instance
from pricing.model.shortest import shortest_times


def prepare_day(trips: Trips, service: Service, travel: TravelTimes, fleet: Sequence[VehicleType] | None = None) -> Day:
    """The day's arrays. `fleet` stands in for the service's own."""
    fleet = service.fleet(len(trips) + len(trips.skipped)) if fleet is None else tuple(fleet)
    rules, legs = service.rules, legs_by_rider(trips)
    places = [*(t.pickup for t in trips), *(t.dropoff for t in trips), *(vehicle.depot for vehicle in fleet)]
    windows = [*(t.pickup_window for t in trips), *(t.dropoff_window for t in trips)]
    dwell = [*map(rules.boarding, trips), *map(rules.alighting, trips)]
    seconds = np.ascontiguousarray(travel.seconds, dtype=np.int32)
    booked = Day(
        trips=trips,
        service=service,
        fleet=fleet,
        place=_ints(travel.index[place] for place in places),
        earliest=_ints([*(w.earliest for w in windows), *(vehicle.earliest_start for vehicle in fleet)]),
        latest=_ints([*(w.latest for w in windows), *(vehicle.latest_end for vehicle in fleet)]),
        dwell=_ints(dwell + [0] * len(fleet)),
        travel=seconds,
        shortest=seconds if travel.metric else shortest_times(seconds, min(dwell, default=0)),
        seats=_ints(t.seats_taken for t in trips),
        wheelchairs=_ints(t.wheelchairs for t in trips),
        max_ride=_ints(rules.ride_limit(t, travel.between(t.pickup, t.dropoff)) for t in trips),
        rider=_riders(legs) if rules.all_or_nothing else np.arange(len(trips), dtype=np.int32),
        must_serve=np.array([t.must_serve for t in trips], dtype=bool),
        leg_order=np.empty((0, 2), dtype=np.int32),
    )
    day = _tightened(booked)
    return _with_leg_order(day, legs) if rules.legs_in_order else day


def instance_of(day: Day) -> Instance:
    """The kernels' view of a day. It shares the matrices, so it is cheap to make."""
    depots = np.zeros(len(day.fleet), dtype=np.int32)
    seats, wheelchairs = (np.concatenate([load, -load, depots]) for load in (day.seats, day.wheelchairs))
    stops = np.column_stack([day.place, day.earliest, day.latest, day.dwell, seats, wheelchairs])
    vehicles = _ints(v for k, vehicle in enumerate(day.fleet) for v in _vehicle_row(vehicle, 2 * day.size + k))
    return Instance(stops, vehicles.reshape(-1, 12), day.travel, day.shortest, day.max_ride, day.rider, day.leg_order)


def _vehicle_row(vehicle: VehicleType, depot: int) -> tuple[int, ...]:
    """In the order of `Vehicle` in pricing/model/instance.pxd."""
    rest = vehicle.driver_break
    return (
        *(vehicle.count, depot, vehicle.seats, vehicle.wheelchairs, vehicle.earliest_start),
        vehicle.latest_end if vehicle.latest_start is None else vehicle.latest_start,
        *(vehicle.step or 1, vehicle.latest_end, vehicle.max_duration),
        *((rest.length, rest.earliest, rest.latest) if rest else (0, 0, 0)),
    )


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int32)


def _riders(legs: list[list[int]]) -> Ints:
    rider = np.empty(sum(map(len, legs)), dtype=np.int32)
    for number, own in enumerate(legs):
        rider[own] = number
    return rider


def _tightened(day: Day) -> Day:
    """Narrow each window to the times that the trip's other window and its ride limit leave."""
    pickup, dropoff = slice(0, day.size), slice(day.size, 2 * day.size)
    quickest = day.dwell[pickup] + day.shortest[day.place[pickup], day.place[dropoff]]
    slowest = day.dwell[pickup] + day.max_ride
    earliest, latest = day.earliest.copy(), day.latest.copy()
    earliest[pickup] = np.maximum(earliest[pickup], earliest[dropoff] - slowest)
    earliest[dropoff] = np.maximum(earliest[dropoff], earliest[pickup] + quickest)
    latest[dropoff] = np.minimum(latest[dropoff], latest[pickup] + slowest)
    latest[pickup] = np.minimum(latest[pickup], latest[dropoff] - quickest)
    return replace(day, earliest=earliest, latest=latest)


def _with_leg_order(day: Day, legs: list[list[int]]) -> Day:
    n = day.size
    over_by = (day.latest + day.dwell)[n:].tolist()
    opens = day.earliest.tolist()
    pairs = [(a, b) for own in legs for a, b in combinations(own, 2) if over_by[a] > opens[b]]
    day = replace(day, leg_order=np.array(pairs, dtype=np.int32).reshape(-1, 2))
    if not day.service.rules.all_or_nothing:
        return day
    # Tied legs are served together, so each may narrow the other's windows.
    earliest, latest = day.earliest.copy(), day.latest.copy()
    for a, b in pairs:
        earliest[b] = max(earliest[b], day.earliest[n + a] + day.dwell[n + a])
        latest[n + a] = min(latest[n + a], day.latest[b] - day.dwell[n + a])
    return _tightened(replace(day, earliest=earliest, latest=latest))
