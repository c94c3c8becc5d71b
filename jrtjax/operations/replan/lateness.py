"""Rules stretched for a vehicle that cannot keep them: a rider would rather be late than left."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import accumulate, combinations

import numpy as np

from jrtjax.operations.replan.rest_of_day import with_break_rules
from jrtjax.operations.replan.vehicle_state import VehicleState
from jrtjax.problem.clock import HOUR
from jrtjax.problem.day import Day
from jrtjax.problem.schedule import Route, Stop
from jrtjax.problem.trips import Trips, legs_by_rider
from jrtjax.solver.model.start import trip_numbers

# A rider who would be picked up longer than this after the window is told that the trip is dropped.
LATEST_PICKUP = HOUR


def stretched(day: Day, vehicles: Sequence[VehicleState], vehicle: int, route: Route) -> Day:
    """The rest of the day with windows, ride limits, breaks and hours just wide enough for this whole route."""
    at, aboard = vehicles[vehicle], {stop.trip_id for other in vehicles for stop in other.aboard}
    day = _with_late_stops(day, day.fleet[vehicle].name, route.stops[len(at.settled) :], aboard)
    kind, latest = day.fleet[vehicle], day.latest.copy()
    starts = [rest.start - kind.earliest_start for rest in route.breaks[len(at.rests) :]] + [0] * len(kind.breaks)
    closes = accumulate((max(rule.latest, start) for rule, start in zip(kind.breaks, starts, strict=False)), max)
    kind = with_break_rules(kind, [replace(rule, latest=t) for rule, t in zip(kind.breaks, closes, strict=True)])
    latest[2 * day.size + vehicle] = end = max(kind.latest_end, route.shift_end)
    kind = replace(kind, latest_end=end, max_duration=max(kind.max_duration, end - kind.earliest_start))
    return replace(day, latest=latest, fleet=(*day.fleet[:vehicle], kind, *day.fleet[vehicle + 1 :]))


def on_time_again(day: Day, strict: Day, trip: int) -> Day:
    """A stretched day with one trip as it was."""
    latest, max_ride, trips = day.latest.copy(), day.max_ride.copy(), list(day.trips)
    latest[[trip, day.size + trip]] = strict.latest[[trip, day.size + trip]]
    max_ride[trip], trips[trip] = strict.max_ride[trip], strict.trips[trip]
    return replace(day, trips=Trips(tuple(trips)), latest=latest, max_ride=max_ride)


def _with_late_stops(day: Day, vehicle: str, stops: Sequence[Stop], aboard: Collection[str]) -> Day:
    """A trip that is late then needs this vehicle, so that no other is made late by it."""
    n, numbers, latest, max_ride = day.size, trip_numbers(day), day.latest.copy(), day.max_ride.copy()
    boarded: dict[int, int] = {}
    for stop in stops:
        trip = numbers[stop.trip_id]
        if stop.kind == "pickup":
            boarded[trip] = stop.time + day.dwell[trip]
            if stop.time <= day.trips[trip].pickup_window.latest + LATEST_PICKUP:
                latest[trip] = max(latest[trip], stop.time)
        else:
            latest[n + trip] = max(latest[n + trip], stop.time)
            max_ride[trip] = max(max_ride[trip], stop.time - boarded.get(trip, stop.time))
    late = (latest > day.latest)[: 2 * n].reshape(2, n).any(axis=0) | (max_ride > day.max_ride)
    trips = [
        replace(t, needs=(*t.needs, vehicle)) if is_late else t for t, is_late in zip(day.trips, late, strict=True)
    ]
    # Legs that their windows kept apart may now meet.
    legs = legs_by_rider(day.trips) if day.service.rules.legs_in_order else []
    pairs = [(a, b) for own in legs for a, b in combinations(own, 2) if late[a] and day.trips[b].trip_id not in aboard]
    leg_order = np.array(sorted({*map(tuple, day.leg_order.tolist()), *pairs}), dtype=np.int32).reshape(-1, 2)
    return replace(day, trips=Trips(tuple(trips)), latest=latest, max_ride=max_ride, leg_order=leg_order)
