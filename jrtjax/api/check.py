"""Judge a schedule, whoever made it."""

from collections.abc import Iterable

from jrtjax.api.arguments import AnySchedule, as_schedule, checked_trips
from jrtjax.api.inputs import travel_times
from jrtjax.problem.checker import schedule as checker
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.problem.will_call import with_calls


def check(trips: Trips | Iterable[Trip], service: Service, schedule: AnySchedule) -> list[Fault]:
    """Every rule that the schedule breaks; none if it is valid.

    Leaving out a trip that must be served is a fault, unless the schedule says so plainly, as `solve` does.
    """
    trips, schedule = checked_trips(trips, service), as_schedule(schedule)
    called = dict(schedule.calls)
    travel = travel_times([*trips, *(trip for trip in trips.will_call if trip.trip_id in called)], service)
    trips = with_calls(trips, schedule.calls, service, travel)
    faults = checker.check(trips, service, travel, schedule)
    missed = checker.missed_must_serve(trips, schedule)
    silent = [name for name, owned_up in missed.items() if not owned_up]
    return faults + [Fault("must_serve", f"{name} must be served, and is not", trip_id=name) for name in silent]
