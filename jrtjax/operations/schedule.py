"""From a solver's tours to the schedule that is written."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from jrtjax.operations.explain.reasons import explain_unserved
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Route, Schedule
from jrtjax.problem.service import Service
from jrtjax.problem.simulation.risk import risk_of
from jrtjax.problem.trips import Trips
from jrtjax.problem.vans import with_vans
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import by_taxi, cost_of, routes_of, served
from jrtjax.travel.plane import exact_cost


def schedule_of(
    day: Day, tours: Sequence[Tour], upper_bound: int, budget: Budget, cost_lower_bound: float = 0.0
) -> Schedule:
    """Time the tours, name the vehicles, and explain the unserved trips within `budget`."""
    routes = with_vans(_named(day, sorted(routes_of(day, tours), key=lambda route: route.shift_start)), day.service)
    overflow = tuple(day.trips[trip].trip_id for trip in sorted(by_taxi(day, tours)))
    scale = day.service.travel.time_scale
    distance = exact_cost(routes, day.trips, day.service) if scale else None
    unserved, awaiting = explain_unserved(day, routes, budget, overflow), (trip.trip_id for trip in day.trips.will_call)
    schedule = Schedule(routes, unserved, served(tours), upper_bound, distance, scale)
    schedule = replace(schedule, overflow=overflow, awaiting_call=tuple(awaiting))
    if day.service.delays:
        schedule = with_expected_on_time(schedule, day.trips, day.service, _travel_of(day))
    if not day.service.priced:
        return schedule
    cost = cost_of(day, tours)
    return replace(schedule, operating_cost=round(cost, 2), cost_lower_bound=in_cents(cost_lower_bound))


def with_expected_on_time(schedule: Schedule, trips: Trips, service: Service, travel: TravelTimes) -> Schedule:
    """Where the service states its delays."""
    if service.delays is None:
        return schedule
    return replace(schedule, expected_on_time=round(risk_of(schedule, trips, service, travel).on_time(), 4))


def in_cents(lower_bound: float) -> float:
    """Rounded down, so that it stays true, but not by a cent for the arithmetic's error."""
    return math.floor(100 * lower_bound + 1e-4) / 100


def _named(day: Day, routes: Sequence[Route]) -> tuple[Route, ...]:
    """A named run goes by its name. The others are numbered in turn, past any number that a run has."""
    runs = {kind.name for kind in day.fleet if kind.named_run}
    numbers = (name for name in map(str, count(1)) if name not in runs)
    return tuple(replace(r, vehicle=r.vehicle_type if r.vehicle_type in runs else next(numbers)) for r in routes)


def _travel_of(day: Day) -> TravelTimes:
    places = [*(trip.pickup for trip in day.trips), *(trip.dropoff for trip in day.trips)]
    places += [*(kind.depot for kind in day.fleet), *(kind.last_depot for kind in day.fleet)]
    return TravelTimes(
        dict(zip(places, [*day.place.tolist(), *day.last_place.tolist()], strict=True)), day.travel, False
    )
