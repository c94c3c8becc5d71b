"""The rest of a day as a day of its own, which the search and the kernels take like any other.

Each scheduled vehicle is a type of its own, in the order given; the idle vehicles' types follow. A running vehicle's
depot is a made-up place, left as from where the vehicle stands and reached as its real depot is. Its riders aboard
are picked up again where it stands, in no time.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from jrtjax.operations.replan.vehicle_state import VehicleState
from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Day, Ints
from jrtjax.problem.schedule import Stop
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import legs_by_rider
from jrtjax.solver.model.part import part_of
from jrtjax.solver.model.start import trip_numbers


def rest_of_day(
    day: Day,
    travel: TravelTimes,
    vehicles: Sequence[VehicleState],
    idle: Sequence[VehicleType],
    settled: Sequence[Stop],
    now: int,
) -> Day:
    """`day` must tie no riders, so that no window leans on another trip. `settled` has every vehicle's stops."""
    day = _with_riders_aboard(_with_legs_settled(day, settled), travel, vehicles)
    finished = {stop.trip_id for stop in settled if stop.kind == "dropoff"}
    day = part_of(day, [index for index, trip in enumerate(day.trips) if trip.trip_id not in finished], [])
    fleet = (*(_own_type(at, now) for at in vehicles), *(_from_now(kind, now) for kind in idle))
    places, place = np.unique(day.place, return_inverse=True)
    leaving = [*places, *(travel.index[at.here] for at in vehicles), *(travel.index[kind.depot] for kind in idle)]
    cells = np.ix_(leaving, [*places, *(travel.index[kind.depot] for kind in fleet)])
    seconds = day.travel[cells]
    return replace(
        day,
        fleet=fleet,
        place=_joined(place, range(len(places), len(leaving))),
        earliest=_joined(day.earliest, [kind.earliest_start for kind in fleet]),
        latest=_joined(day.latest, [kind.latest_end for kind in fleet]),
        dwell=_joined(day.dwell, [0] * len(fleet)),
        door=_joined(day.door, [0] * len(fleet)),
        end_place=np.full(len(fleet), -1, dtype=np.int32),
        travel=seconds,
        shortest=seconds if day.shortest is day.travel else day.shortest[cells],
    )


def _joined(stops: np.ndarray, depots: Sequence[int]) -> Ints:
    return np.concatenate([stops, depots]).astype(np.int32)


def _with_legs_settled(day: Day, settled: Sequence[Stop]) -> Day:
    """Where one of two legs has a settled time, their order becomes part of the other's window."""
    n, numbers = day.size, trip_numbers(day)
    time = {numbers[stop.trip_id] + n * (stop.kind == "dropoff"): stop.time for stop in settled}
    earliest, latest = day.earliest.copy(), day.latest.copy()
    for legs in legs_by_rider(day.trips) if day.service.rules.legs_in_order else ():
        for earlier, later in combinations(legs, 2):
            if n + earlier in time:
                earliest[later] = max(earliest[later], time[n + earlier] + day.dwell[n + earlier])
            if later in time:
                latest[n + earlier] = min(latest[n + earlier], time[later] - day.dwell[n + earlier])
    still_open = np.isin(day.leg_order[:, 1], list(time), invert=True)
    return replace(day, earliest=earliest, latest=latest, leg_order=day.leg_order[still_open])


def _with_riders_aboard(day: Day, travel: TravelTimes, vehicles: Sequence[VehicleState]) -> Day:
    numbers = trip_numbers(day)
    place, earliest, latest = day.place.copy(), day.earliest.copy(), day.latest.copy()
    dwell, max_ride = day.dwell.copy(), day.max_ride.copy()
    for at in vehicles:
        for stop in at.aboard:
            trip = numbers[stop.trip_id]
            latest[day.size + trip] = min(latest[day.size + trip], stop.time + dwell[trip] + max_ride[trip])
            place[trip], earliest[trip], latest[trip] = travel.index[at.here], at.ready, at.ready
            dwell[trip], max_ride[trip] = 0, FOREVER
    return replace(day, place=place, earliest=earliest, latest=latest, dwell=dwell, max_ride=max_ride)


def _own_type(at: VehicleState, now: int) -> VehicleType:
    kind = replace(at.kind, name=f"{at.kind.name}: {at.plan.vehicle}", count=1)
    if at.state == "waiting":
        return _from_now(kind, now)
    rule, worked = kind.driver_break, at.ready - at.plan.shift_start
    if rule:
        rule = None if at.rest else BreakRule(rule.length, max(0, rule.earliest - worked), max(0, rule.latest - worked))
    latest_end = max(at.ready, min(kind.latest_end, at.plan.shift_start + kind.max_duration))
    return replace(kind, earliest_start=at.ready, latest_start=at.ready, latest_end=latest_end, driver_break=rule)


def _from_now(kind: VehicleType, now: int) -> VehicleType:
    first = max(kind.earliest_start, now + (kind.earliest_start - now) % (kind.step or 1))
    last = kind.latest_end if kind.latest_start is None else min(kind.latest_start, kind.latest_end)
    return replace(kind, earliest_start=first) if first <= last else replace(kind, count=0)
