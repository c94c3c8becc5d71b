"""Drive a schedule through random delays, whoever made it."""

from collections.abc import Sequence
from dataclasses import replace

from jrtjax.api.arguments import checked_trips
from jrtjax.api.check import as_driven
from jrtjax.problem.messages import refuse, shown
from jrtjax.problem.schedule import Schedule, vehicle_type_of
from jrtjax.problem.service import Service
from jrtjax.problem.simulation.risk import Risk, risk_of
from jrtjax.problem.trips import Trips


def simulate(
    trips: Trips, service: Service, schedule: Schedule, shared: Sequence[float], days: int, seed: int
) -> list[Risk]:
    """One result for each spread in `shared`. The schedule need not keep the rules."""
    trips, travel = as_driven(checked_trips(trips, service), service, schedule)
    named = (replace(route, vehicle=route.vehicle or str(n)) for n, route in enumerate(schedule.routes, 1))
    schedule = replace(schedule, routes=tuple(named))
    driven = {stop.trip_id for route in schedule.routes for stop in route.stops}
    faults = [f"trip {shown(name)} is not in the bookings" for name in sorted(driven - {t.trip_id for t in trips})]
    untyped = (route for route in schedule.routes if not vehicle_type_of(route, service.vehicle_types))
    refuse("the schedule", faults + [f"run {shown(r.vehicle)} is of no vehicle type of the service" for r in untyped])
    return [risk_of(schedule, trips, service, travel, shared=spread, days=days, seed=seed) for spread in shared]
