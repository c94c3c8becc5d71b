"""Checks of what a schedule states about itself: its lists, its counts, its costs and its bounds."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.placings import Placings
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.operating_cost import unrounded_cost
from jrtjax.problem.schedule import Schedule, vehicle_type_of
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Trip, Trips

# Costs are written with two decimals.
COST_TOLERANCE = 0.01


def list_faults(trips: Trips, schedule: Schedule, placings: Placings) -> Iterator[Fault]:
    skipped = Counter(entry.trip_id for entry in trips.skipped)
    listed = Counter(entry.trip_id for entry in schedule.unserved)
    for name in (trip.trip_id for trip in trips):
        times = listed.pop(name, 0)
        if name in placings.served and times > skipped[name]:
            message = f"{name} is served, but listed as unserved"
            yield Fault("unserved_list", message, placings.route_of(name), trip_id=name)
        elif name not in placings.served and not times:
            yield Fault("unserved_list", f"{name} is neither served nor listed as unserved", trip_id=name)
        elif times > skipped[name] + 1:
            yield Fault("unserved_list", f"{name} is listed as unserved {times} times", trip_id=name, size=times - 1)
    known = {*skipped, *trips.left_out, *(trip.trip_id for trip in trips.will_call)}
    for name in listed:
        if name not in known:
            yield Fault("unserved_list", f"{name} is listed as unserved, but is not among the trips", trip_id=name)


def count_faults(trips: Trips, schedule: Schedule, served: int) -> Iterator[Fault]:
    if size := abs(schedule.served - served):
        yield Fault("count", f"the schedule says it serves {schedule.served}, but it serves {served}", size=size)
    if (size := served - schedule.upper_bound) > 0:
        yield Fault("bound", f"the upper bound, {schedule.upper_bound}, is below the {served} served", size=size)
    if (size := schedule.upper_bound - len(trips) - len(trips.skipped)) > 0:
        yield Fault("bound", f"the upper bound, {schedule.upper_bound}, is above the number of trips", size=size)


def distance_faults(booked: Mapping[str, Trip], fleet: tuple[VehicleType, ...], schedule: Schedule) -> Iterator[Fault]:
    if schedule.cost is None:
        return
    distance = 0.0
    for route in schedule.routes:
        depot = (vehicle_type_of(route, fleet) or fleet[0]).depot
        places = [getattr(booked[stop.trip_id], stop.kind) for stop in route.stops if stop.trip_id in booked]
        distance += sum(math.hypot(a.lat - b.lat, a.lon - b.lon) for a, b in pairwise([depot, *places, depot]))
    if not abs(distance - schedule.cost) <= COST_TOLERANCE:
        yield Fault("cost", f"the schedule says it costs {schedule.cost:.2f}, but it drives {distance:.2f}")


def money_faults(
    booked: Mapping[str, Trip], service: Service, travel: TravelTimes, schedule: Schedule
) -> Iterator[Fault]:
    """A schedule need not state its cost, and a service with no rates cannot judge one."""
    if not service.priced:
        return
    cost = unrounded_cost(schedule.routes, schedule.overflow, booked, service, travel)
    said, bound = schedule.operating_cost, schedule.cost_lower_bound
    # Slightly under a cent, so that floating-point error cannot let a sum pass that is a whole cent out.
    if said is not None and not abs(said - cost) < 0.999 * COST_TOLERANCE:
        yield Fault("operating_cost", f"the schedule says it costs {said:,.2f}, but it costs {cost:,.2f}")
    if bound is not None and not bound - cost < 0.999 * COST_TOLERANCE:
        yield Fault("bound", f"the cost's lower bound, {bound:,.2f}, is above the cost of {cost:,.2f}")
