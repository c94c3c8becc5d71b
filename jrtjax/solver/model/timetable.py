"""From tours to timed routes."""

from collections.abc import Sequence

import numpy as np

from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Break, Route, Stop
from jrtjax.solver.model.prepare import instance_of
from pricing.routes.timetable import timetable

_Timing = tuple[int, int, int | None, list[int]]


def served(tours: Sequence[Tour]) -> int:
    return sum(len(tour.nodes) for tour in tours) // 2


def driving(day: Day, tours: Sequence[Tour]) -> int:
    """Seconds of driving, from and to the depots included."""
    total = 0
    for tour in tours:
        if tour.nodes:
            depot = 2 * day.size + tour.vehicle
            path = np.array([depot, *tour.nodes, depot], dtype=np.int32)
            total += int(day.drive(path[:-1], path[1:]).sum())
    return total


def merit(day: Day, tours: Sequence[Tour]) -> tuple[int, int, int]:
    """Greater is better: must-serve trips first, then all trips, then less driving."""
    pickups = [node for tour in tours for node in tour.nodes if node < day.size]
    return int(day.must_serve[pickups].sum()), len(pickups), -driving(day, tours)


def keeps_rules(day: Day, tours: Sequence[Tour]) -> bool:
    """Whether the tours, which share no trip, can be driven. Rider ties and the fleet's size are not looked at."""
    return _timings(day, tours) is not None


def routes_of(day: Day, tours: Sequence[Tour]) -> list[Route]:
    """One timed route for each tour, in the same order. The vehicles are not named."""
    timings = _timings(day, tours)
    if timings is None:
        raise ValueError("these tours break a rule, so they have no timetable")
    return [_route(day, tour, timing) for tour, timing in zip(tours, timings, strict=True)]


def _timings(day: Day, tours: Sequence[Tour]) -> list[_Timing] | None:
    vehicles, breaks = [tour.vehicle for tour in tours], [tour.break_at for tour in tours]
    return timetable(instance_of(day), vehicles, [tour.nodes for tour in tours], breaks)


def _route(day: Day, tour: Tour, timing: _Timing) -> Route:
    start, end, break_start, times = timing
    vehicle = day.fleet[tour.vehicle]
    stops = tuple(
        Stop(day.trips[node % day.size].trip_id, "pickup" if node < day.size else "dropoff", time)
        for node, time in zip(tour.nodes, times, strict=True)
    )
    rest = None
    if break_start is not None and vehicle.driver_break:
        rest = Break(break_start, break_start + vehicle.driver_break.length)
    return Route(start, end, stops, vehicle_type=vehicle.name, driver_break=rest)
