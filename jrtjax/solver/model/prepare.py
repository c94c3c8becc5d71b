"""From trips, rules and travel times to the arrays that the kernels read."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import ALONE, Day, Floats, Ints
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Trips, appointments_before, legs_by_rider, linked_legs
from jrtjax.solver.model.distances import distance_table
from jrtjax.solver.model.tables import tables_of


def prepare_day(trips: Trips, service: Service, travel: TravelTimes, fleet: Sequence[VehicleType] | None = None) -> Day:
    """The day's arrays. `fleet` stands in for the service's own."""
    fleet = service.fleet(len(trips) + len(trips.skipped)) if fleet is None else tuple(fleet)
    rules, legs = service.rules, legs_by_rider(trips)
    places = [*(t.pickup for t in trips), *(t.dropoff for t in trips), *(vehicle.depot for vehicle in fleet)]
    windows = [*(rules.planned(t.pickup_window) for t in trips), *(rules.planned(t.dropoff_window) for t in trips)]
    dwell = [*map(rules.boarding, trips), *map(rules.alighting, trips)]
    direct = [travel.between(t.pickup, t.dropoff) for t in trips]
    links, next_leg = linked_legs(trips), np.full(len(trips), -1, dtype=np.int32)
    next_leg[[leg for leg, _ in links]] = [later for _, later in links]
    fare = _fares(trips, service, direct, links)
    # Shortest times may include the dwell at stops on the way, unless rush hours or door time would scale it wrongly.
    least_stop = 0 if service.travel.periods or rules.door else min(dwell, default=0)
    seconds, shortest = tables_of(travel, least_stop)
    booked = Day(
        trips=trips,
        service=service,
        fleet=fleet,
        place=_ints(travel.index[place] for place in places),
        earliest=_ints([*(w.earliest for w in windows), *(vehicle.earliest_start for vehicle in fleet)]),
        latest=_ints([*(w.latest for w in windows), *(vehicle.latest_end for vehicle in fleet)]),
        dwell=_ints(dwell + [0] * len(fleet)),
        travel=seconds,
        shortest=shortest,
        seats=_ints(t.seats_taken for t in trips),
        wheelchairs=_ints(t.wheelchairs for t in trips),
        max_ride=_ints(map(rules.ride_limit, trips, direct)),
        rider=_riders(legs) if rules.all_or_nothing else _linked_together(len(trips), links),
        must_serve=np.array([t.must_serve for t in trips], dtype=bool),
        leg_order=np.empty((0, 2), dtype=np.int32),
        periods=service.travel.periods,
        max_idle=FOREVER if rules.max_idle is None else rules.max_idle,
        door=_ints([rules.door] * len(dwell) + [0] * len(fleet)),
        end_place=_ints(travel.index[vehicle.end_depot] if vehicle.end_depot else -1 for vehicle in fleet),
        group=_groups(trips),
        next_leg=next_leg,
        waits=(next_leg >= 0) & np.array([t.vehicle_waits for t in trips], dtype=bool),
        fare=fare,
        taxis=_taxis(service, fare),
        max_at_once=FOREVER if service.max_at_once is None else service.max_at_once,
        distance=distance_table(travel, service.travel) if any(kind.max_meters for kind in fleet) else None,
        priority=_ints(t.priority for t in trips),
    )
    if not rules.legs_in_order:
        return _tightened(booked)
    for leg, outbound in appointments_before(trips).items():
        booked.earliest[leg] = max(booked.earliest[leg], trips[outbound].appointment or 0)
    return _with_leg_order(_tightened(booked), legs)


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int32)


def _riders(legs: list[list[int]]) -> Ints:
    rider = np.empty(sum(map(len, legs)), dtype=np.int32)
    for number, own in enumerate(legs):
        rider[own] = number
    return rider


def _linked_together(size: int, links: list[tuple[int, int]]) -> Ints:
    """Without `all_or_nothing`, only legs that stay with one vehicle are served together."""
    first = np.arange(size)
    for leg, later in links:
        first[later] = first[leg]
    return np.unique(first, return_inverse=True)[1].astype(np.int32)


def _groups(trips: Trips) -> Ints:
    numbers = {"": 0}
    return _ints(ALONE if t.ride_alone else numbers.setdefault(t.group, len(numbers)) for t in trips)


def _fares(trips: Trips, service: Service, direct: list[int], links: list[tuple[int, int]]) -> Floats:
    fare, taxi = np.full(len(trips), np.inf), service.overflow
    if taxi and taxi.max_trips != 0:
        fare[:] = [taxi.fare(drive) if taxi.takes(t) else np.inf for t, drive in zip(trips, direct, strict=True)]
        fare[[leg for link in links for leg in link]] = np.inf
    return fare


def _taxis(service: Service, fare: Floats) -> int:
    eligible, cap = int(np.isfinite(fare).sum()), service.overflow.max_trips if service.overflow else None
    return eligible if cap is None else min(cap, eligible)


def _tightened(day: Day) -> Day:
    """Narrow each window to the times that the trip's other window and its ride limit leave."""
    pickup, dropoff = slice(0, day.size), slice(day.size, 2 * day.size)
    drive = day.shortest[day.place[pickup], day.place[dropoff]]
    fastest = min([1.0, *(period.factor for period in day.periods)])
    quickest = day.dwell[pickup] + day.door[pickup] * (drive > 0) + (drive * fastest).astype(np.int32)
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
    # A rider's legs are served together, so each may narrow the other's windows, unless it might go by taxi.
    earliest, latest = day.earliest.copy(), day.latest.copy()
    for a, b in pairs:
        if day.fare[a] == np.inf:
            earliest[b] = max(earliest[b], day.earliest[n + a] + day.dwell[n + a])
        if day.fare[b] == np.inf:
            latest[n + a] = min(latest[n + a], day.latest[b] - day.dwell[n + a])
    return _tightened(replace(day, earliest=earliest, latest=latest))
