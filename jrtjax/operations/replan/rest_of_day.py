"""The rest of a day as a day of its own, which the search and the kernels take like any other.

Each scheduled vehicle is a type of its own, in the order given; the idle vehicles' types follow. A running vehicle's
shift starts where it stands, and its riders aboard are picked up again there, in no time.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from jrtjax.operations.replan.driving import with_breaks
from jrtjax.operations.replan.vehicle_state import VehicleState
from jrtjax.problem.clock import FOREVER, HOUR
from jrtjax.problem.day import Day, Ints, Tour
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Route, Stop
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.problem.trips import Trips, legs_by_rider
from jrtjax.solver.model.part import part_of
from jrtjax.solver.model.start import tour_of, trip_numbers


def rest_of_day(
    day: Day,
    travel: TravelTimes,
    vehicles: Sequence[VehicleState],
    idle: Sequence[VehicleType],
    settled: Sequence[Stop],
    in_taxis: Collection[str],
    now: int,
) -> Day:
    """`day` must tie no riders, so that no window leans on another trip. `settled` has every vehicle's stops."""
    day = replace(day, earliest=np.maximum(day.earliest, now).astype(np.int32))
    day = _with_riders_aboard(_with_links_held(_with_legs_settled(day, settled), vehicles), travel, vehicles)
    day = _with_taxis_left(day, {stop.trip_id for stop in settled}, len(in_taxis), now)
    finished = {stop.trip_id for stop in settled if stop.kind == "dropoff"}.union(in_taxis)
    day = part_of(day, [index for index, trip in enumerate(day.trips) if trip.trip_id not in finished], [])
    fleet = (*(_own_type(at, now) for at in vehicles), *(_from_now(kind, now) for kind in idle))
    starts = [*(at.position.place for at in vehicles), *(kind.depot for kind in idle)]
    return replace(
        day,
        fleet=fleet,
        place=_joined(day.place, [travel.index[place] for place in starts]),
        earliest=_joined(day.earliest, [kind.earliest_start for kind in fleet]),
        latest=_joined(day.latest, [kind.latest_end for kind in fleet]),
        dwell=_joined(day.dwell, [0] * len(fleet)),
        door=_joined(day.door, [*(at.position.door for at in vehicles), *[0] * len(idle)]),
        end_place=np.array([travel.index[kind.last_depot] for kind in fleet], dtype=np.int32),
    )


def planned_tours(day: Day, vehicles: Sequence[VehicleState]) -> list[Tour]:
    numbers = trip_numbers(day)
    return [tour_left(day, vehicle, at, at.plan, numbers) for vehicle, at in enumerate(vehicles)]


def tour_left(day: Day, vehicle: int, at: VehicleState, route: Route, numbers: Mapping[str, int]) -> Tour:
    """What is left of a whole route of this vehicle."""
    rest = replace(route, stops=(*at.aboard, *route.stops[len(at.settled) :]))
    return tour_of(day, with_breaks(rest, route.breaks[len(at.rests) :]), vehicle, numbers)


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


def _with_links_held(day: Day, vehicles: Sequence[VehicleState]) -> Day:
    """A leg that stays with the vehicle of one that has begun needs that vehicle by name, and can be lost alone.

    The link itself remains only where the vehicle is to wait, and so can make no stop between the two.
    """
    numbers, trips = trip_numbers(day), list(day.trips)
    next_leg, pairs = day.next_leg.copy(), day.leg_order.tolist()
    for at in vehicles:
        ahead = {numbers[stop.trip_id] for stop in at.ahead}
        for leg in {numbers[stop.trip_id] for stop in at.settled}:
            if (later := int(next_leg[leg])) >= 0:
                trips[later] = replace(trips[later], needs=(*trips[later].needs, _own_name(at)))
                if not (day.waits[leg] and later in ahead):
                    next_leg[leg] = -1
                    pairs += [] if [leg, later] in pairs else [[leg, later]]
    leg_order = np.array(pairs, dtype=np.int32).reshape(-1, 2)
    return replace(day, trips=Trips(tuple(trips)), next_leg=next_leg, leg_order=leg_order)


def _with_riders_aboard(day: Day, travel: TravelTimes, vehicles: Sequence[VehicleState]) -> Day:
    numbers = trip_numbers(day)
    place, earliest, latest = day.place.copy(), day.earliest.copy(), day.latest.copy()
    dwell, door, max_ride = day.dwell.copy(), day.door.copy(), day.max_ride.copy()
    for at in vehicles:
        here, free, leaving = at.position
        for stop in at.aboard:
            trip = numbers[stop.trip_id]
            latest[day.size + trip] = min(latest[day.size + trip], stop.time + dwell[trip] + max_ride[trip])
            place[trip], earliest[trip], latest[trip] = travel.index[here], free, free
            dwell[trip], door[trip], max_ride[trip] = 0, leaving, FOREVER
    return replace(day, place=place, earliest=earliest, latest=latest, dwell=dwell, door=door, max_ride=max_ride)


def _with_taxis_left(day: Day, begun: Collection[str], taken: int, now: int) -> Day:
    """No taxi can take a trip that has begun, or whose pickup window has closed."""
    gone = [trip.trip_id in begun or trip.pickup_window.latest < now for trip in day.trips]
    return replace(day, fare=np.where(gone, np.inf, day.fare), taxis=day.taxis - taken)


def _own_name(at: VehicleState) -> str:
    return f"{at.kind.name}: {at.plan.vehicle}"


def _own_type(at: VehicleState, now: int) -> VehicleType:
    kind = replace(at.kind, name=_own_name(at), count=1, features=(at.kind.name, *at.kind.features))
    if at.state == "waiting":
        return _from_now(kind, now)
    free, worked = at.position.free, at.position.free - at.plan.shift_start
    rules = [
        BreakRule(rule.length, max(0, rule.earliest - worked), max(0, rule.latest - worked))
        for rule in kind.breaks[len(at.rests) :]
    ]
    # What the shift has cost so far is spent, whatever happens next.
    costs = kind.costs and replace(
        kind.costs, per_shift=0, min_paid_hours=max(0, kind.costs.min_paid_hours - worked / HOUR)
    )
    latest_end = max(free, min(kind.latest_end, at.plan.shift_start + kind.max_duration))
    kind = replace(kind, earliest_start=free, latest_start=free, latest_end=latest_end, costs=costs)
    return with_break_rules(kind, rules)


def with_break_rules(kind: VehicleType, rules: Sequence[BreakRule]) -> VehicleType:
    return replace(kind, driver_break=rules[0] if rules else None, later_breaks=tuple(rules[1:]))


def _from_now(kind: VehicleType, now: int) -> VehicleType:
    first = max(kind.earliest_start, now + (kind.earliest_start - now) % (kind.step or 1))
    last = kind.latest_end if kind.latest_start is None else min(kind.latest_start, kind.latest_end)
    return replace(kind, earliest_start=first) if first <= last else replace(kind, count=0)
