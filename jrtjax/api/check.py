"""Judge a schedule, whoever made it."""

from collections.abc import Iterable
from typing import NamedTuple

from jrtjax.api.arguments import AnySchedule, as_schedule, checked_trips
from jrtjax.api.inputs import travel_times
from jrtjax.problem.checker import schedule as checker
from jrtjax.problem.checker.exceptions import not_excepted
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Schedule
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.problem.will_call import with_calls, with_transfers


class Verdict(NamedTuple):
    """The rules that a schedule breaks: beyond its recorded exceptions, and within them."""

    faults: list[Fault]
    excepted: list[Fault]


def check(trips: Trips | Iterable[Trip], service: Service, schedule: AnySchedule) -> list[Fault]:
    """Every rule that the schedule breaks beyond its recorded exceptions; none if it is valid.

    Leaving out a trip that must be served is a fault, unless the schedule says so plainly, as `solve` does.
    """
    return verdict_on(trips, service, schedule).faults


def verdict_on(trips: Trips | Iterable[Trip], service: Service, schedule: AnySchedule) -> Verdict:
    trips, schedule = checked_trips(trips, service), as_schedule(schedule)
    trips, travel = as_driven(trips, service, schedule)
    breaches = checker.breaches(trips, service, travel, schedule)
    faults = not_excepted(breaches, schedule.exceptions)
    uncovered = set(faults)
    for name, stated in checker.missed_must_serve(trips, schedule).items():
        if not stated:
            faults.append(Fault("must_serve", f"{name} must be served, and is not", trip_id=name))
    return Verdict(faults, [breach for breach in breaches if breach not in uncovered])


def as_driven(trips: Trips, service: Service, schedule: Schedule) -> tuple[Trips, TravelTimes]:
    """The trips with the schedule's will-calls and its transfers from broken-down vans, and their travel times."""
    called = dict(schedule.calls)
    riding = Trips((*trips, *(trip for trip in trips.will_call if trip.trip_id in called)))
    travel = travel_times(with_transfers(riding, schedule.transfers, service), service)
    return with_transfers(with_calls(trips, schedule.calls, service, travel), schedule.transfers, service), travel
