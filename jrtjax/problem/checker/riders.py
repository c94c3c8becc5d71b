"""The rules that tie a rider's trips together, on whichever vehicles."""

from collections.abc import Collection, Iterator
from itertools import combinations

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.placings import Placings
from jrtjax.problem.clock import shown_clock
from jrtjax.problem.service import Service, TripRules
from jrtjax.problem.trips import Trip, Trips, appointments_before, legs_by_rider, linked_legs
from jrtjax.problem.words import in_words


def rider_faults(trips: Trips, service: Service, placings: Placings, excused: Collection[str]) -> Iterator[Fault]:
    """An `excused` trip, such as a cancelled one, may go unserved although its rider's other trips are served."""
    rules = service.rules
    riders = [[trips[index] for index in legs] for legs in legs_by_rider(trips) if len(legs) > 1]
    for legs in riders if rules.all_or_nothing else ():
        yield from _partly_served(legs, placings, excused)
    for legs in riders if rules.legs_in_order else ():
        yield from _out_of_order(legs, rules, placings)
    if rules.legs_in_order:
        standing = [trip for trip in trips if trip.trip_id not in excused]
        yield from _before_appointments(standing, placings, service.clock_hours)
    for leg, later in linked_legs(trips):
        if not {trips[leg].trip_id, trips[later].trip_id}.difference(placings.served).intersection(excused):
            yield from _link_faults(trips[leg], trips[later], placings)


def _partly_served(legs: list[Trip], placings: Placings, excused: Collection[str]) -> Iterator[Fault]:
    names = [leg.trip_id for leg in legs]
    served = [name for name in names if name in placings.served]
    missing = [name for name in names if name not in placings.served and name not in excused]
    if served and missing:
        message = f"rider {legs[0].rider_id} has {', '.join(served)} served, but not {', '.join(missing)}"
        yield Fault("rider", message, placings.route_of(served[0]), trip_id=missing[0], size=len(missing))


def _out_of_order(legs: list[Trip], rules: TripRules, placings: Placings) -> Iterator[Fault]:
    """A trip in a taxi has no written times, and so delays no other."""
    for earlier, later in combinations((leg for leg in legs if leg.trip_id in placings.pickups), 2):
        if earlier.trip_id not in placings.dropoffs:
            continue
        ended, starts = placings.dropoffs[earlier.trip_id][0], placings.pickups[later.trip_id][0]
        if (size := ended.time + rules.alighting(earlier) - starts.time) > 0:
            message = f"{later.trip_id} picked up {in_words(size)} before its rider's {earlier.trip_id} has ended"
            yield Fault("leg_order", message, starts.route, trip_id=later.trip_id, size=size)


def _before_appointments(trips: list[Trip], placings: Placings, clock_hours: int) -> Iterator[Fault]:
    """The appointment stands even if the trip to it goes by taxi, or is not served."""
    for leg, outbound in appointments_before(trips).items():
        name, due = trips[leg].trip_id, trips[outbound].appointment or 0
        if name in placings.pickups and (size := due - placings.pickups[name][0].time) > 0:
            appointment = f"the appointment of {trips[outbound].trip_id} at {shown_clock(due, clock_hours)}"
            message = f"{name} picked up {in_words(size)} before {appointment}"
            yield Fault("appointment", message, placings.route_of(name), trip_id=name, size=size)


def _link_faults(leg: Trip, later: Trip, placings: Placings) -> Iterator[Fault]:
    first, second = leg.trip_id, later.trip_id
    if first not in placings.served and second not in placings.served:
        return
    route, other = placings.route_of(first), placings.route_of(second)
    if not route or route != other:
        where = " and ".join(f"{name} is {_whereabouts(name, placings)}" for name in (first, second))
        yield Fault("same_vehicle", f"one vehicle must serve both, but {where}", route or other, trip_id=second)
    elif first in placings.dropoffs:
        between = placings.pickups[second][0].position - placings.dropoffs[first][0].position - 1
        if between < 0:
            yield Fault("same_vehicle", f"{second} is picked up before {first} is dropped off", route, trip_id=second)
        elif between and leg.vehicle_waits:
            message = f"the vehicle must wait between {first} and {second}, but makes other stops"
            yield Fault("vehicle_waits", message, route, trip_id=second, size=between)


def _whereabouts(trip_id: str, placings: Placings) -> str:
    if route := placings.route_of(trip_id):
        return f"on run {placings.run_name(route)}"
    return "in a taxi" if trip_id in placings.in_taxis else "not served"
