"""The trips that a schedule hands to taxis."""

from collections import Counter
from collections.abc import Iterator, Mapping

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.placings import Placings
from jrtjax.problem.costs import Overflow
from jrtjax.problem.schedule import Schedule
from jrtjax.problem.trips import Trip
from jrtjax.problem.words import counted


def taxi_faults(
    schedule: Schedule, terms: Overflow | None, booked: Mapping[str, Trip], placings: Placings
) -> Iterator[Fault]:
    """A surplus is attributed to the trips that are recorded as exceptions, and then to the last ones."""
    excepted = {exception.trip_id for exception in schedule.exceptions if exception.rule == "overflow"}
    in_taxis = sorted((name for name in dict.fromkeys(schedule.overflow) if name in booked), key=excepted.__contains__)
    cap = terms.max_trips if terms else 0
    for name in in_taxis[cap:] if cap is not None else ():
        limit = f"taxis may take only {counted(cap or 0, 'trip')}" if terms else "the service has no taxis"
        yield Fault("overflow", f"{name} goes by taxi, but {limit}", trip_id=name, size=1)
    for name, times in Counter(schedule.overflow).items():
        if name not in booked:
            yield Fault("unknown_trip", f"{name} goes by taxi, but is not among the trips", trip_id=name)
            continue
        if times > 1:
            yield Fault("repeat", f"{name} is handed to a taxi {times} times", trip_id=name, size=times - 1)
        if route := placings.route_of(name):
            yield Fault("repeat", f"{name} is picked up, and goes by taxi too", route, trip_id=name, size=1)
        if not (taxis := terms or Overflow()).takes(booked[name]):
            yield Fault("no_taxi", f"{name} goes by taxi, but {_hindrance(booked[name], taxis)}", trip_id=name)


def _hindrance(trip: Trip, terms: Overflow) -> str:
    if trip.no_taxi:
        return "is marked no_taxi"
    if trip.wheelchairs and not terms.wheelchairs:
        return "taxis take no wheelchairs"
    return f"needs {', '.join(trip.needs)}"
