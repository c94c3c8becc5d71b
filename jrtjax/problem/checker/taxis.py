"""The trips that a schedule hands to taxis."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.placings import Placings
from jrtjax.problem.costs import Overflow
from jrtjax.problem.trips import Trip
from jrtjax.problem.words import counted


def taxi_faults(
    handed_over: Sequence[str], terms: Overflow | None, booked: Mapping[str, Trip], placings: Placings
) -> Iterator[Fault]:
    count = len(placings.in_taxis)
    if terms is None and count:
        yield Fault("overflow", f"taxis take {counted(count, 'trip')}, but the service has no [overflow]", size=count)
    if terms and terms.max_trips is not None and (size := count - terms.max_trips) > 0:
        message = f"taxis take {counted(count, 'trip')}, but overflow.max_trips is {terms.max_trips}"
        yield Fault("overflow", message, size=size)
    for name, times in Counter(handed_over).items():
        if name not in booked:
            yield Fault("unknown_trip", f"{name} goes by taxi, but is not among the trips", trip_id=name)
            continue
        if times > 1:
            yield Fault("repeat", f"{name} is handed to a taxi {times} times", trip_id=name, size=times - 1)
        if route := placings.route_of(name):
            yield Fault("repeat", f"{name} is picked up, and goes by taxi too", route, trip_id=name, size=1)
        if terms and not terms.takes(booked[name]):
            yield Fault("no_taxi", f"{name} goes by taxi, but {_hindrance(booked[name], terms)}", trip_id=name)


def _hindrance(trip: Trip, terms: Overflow) -> str:
    if trip.no_taxi:
        return "is marked no_taxi"
    if trip.wheelchairs and not terms.wheelchairs:
        return "taxis take no wheelchairs"
    return f"needs {', '.join(trip.needs)}"
