"""Judges any schedule against the bookings and rules as given. It shares no feasibility code with the solver."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain, combinations, pairwise

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.route import Journey, shift_faults
from jrtjax.problem.schedule import Route, Schedule
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import Trip, Trips, legs_by_rider
from jrtjax.problem.words import counted, in_words

# The `cause` of a trip that its rider called off. It no longer ties the rider's other trips.
CANCELLED = "cancelled"
# How the reason begins when a schedule owns up to leaving out a trip that must be served.
MUST_SERVE_NOTE = "must be served, but"
# Published costs have two decimals.
COST_TOLERANCE = 0.01

# For each trip, the route number and time of each of its pickups, or of each of its drop-offs.
Visits = Mapping[str, list[tuple[int, int]]]


def check(trips: Trips, service: Service, travel: TravelTimes, schedule: Schedule) -> list[Fault]:
    """Every rule that the schedule breaks. Leaving a trip out breaks none, even one that must be served."""
    booked = {trip.trip_id: trip for trip in trips}
    fleet = service.fleet(len(trips) + len(trips.skipped))
    pickups, dropoffs = _visits(schedule, booked, "pickup"), _visits(schedule, booked, "dropoff")
    faults: list[Fault] = []
    for number, route in enumerate(schedule.routes, 1):
        kind = vehicle_type_of(route, fleet)
        own = shift_faults(route, kind) if kind else [_unknown_type(route, fleet)]
        journey = Journey(booked, service.rules, travel, kind)
        faults += (replace(fault, route=number) for fault in chain(own, journey.faults(route)))
    faults += _fleet_faults(schedule, fleet)
    faults += _repeats(pickups)
    if service.rules.all_or_nothing:
        faults += _partly_served(trips, schedule, pickups)
    if service.rules.legs_in_order:
        faults += _legs_out_of_order(trips, service, pickups, dropoffs)
    faults += _list_faults(trips, schedule, pickups)
    faults += _count_faults(trips, schedule, len(pickups))
    faults += _cost_faults(booked, fleet, schedule)
    return [replace(f, vehicle=schedule.routes[f.route - 1].vehicle) if f.route else f for f in faults]


def missed_must_serve(trips: Trips, schedule: Schedule) -> dict[str, bool]:
    """Each trip that must be served and is neither served nor cancelled, and whether the schedule says so."""
    settled = {stop.trip_id for route in schedule.routes for stop in route.stops}
    settled.update(entry.trip_id for entry in schedule.unserved if entry.cause == CANCELLED)
    said = {entry.trip_id for entry in schedule.unserved if entry.reason.startswith(MUST_SERVE_NOTE)}
    return {trip.trip_id: trip.trip_id in said for trip in trips if trip.must_serve and trip.trip_id not in settled}


def vehicle_type_of(route: Route, fleet: tuple[VehicleType, ...]) -> VehicleType | None:
    """The type that the route names. With a single type, it need not name it."""
    if not route.vehicle_type and len(fleet) == 1:
        return fleet[0]
    return next((kind for kind in fleet if kind.name == route.vehicle_type), None)


def _visits(schedule: Schedule, booked: Mapping[str, Trip], kind: str) -> Visits:
    visits = defaultdict(list)
    for number, route in enumerate(schedule.routes, 1):
        for stop in route.stops:
            if stop.kind == kind and stop.trip_id in booked:
                visits[stop.trip_id].append((number, stop.time))
    return dict(visits)


def _unknown_type(route: Route, fleet: tuple[VehicleType, ...]) -> Fault:
    problem = f"there is no vehicle type {route.vehicle_type!r}" if route.vehicle_type else "it names no vehicle type"
    return Fault("vehicle_type", f"{problem}; the service has {', '.join(kind.name for kind in fleet)}")


def _fleet_faults(schedule: Schedule, fleet: tuple[VehicleType, ...]) -> Iterator[Fault]:
    in_use = Counter(vehicle_type_of(route, fleet) for route in schedule.routes)
    for kind in fleet:
        if (size := in_use[kind] - kind.count) > 0:
            of_type = f" of type {kind.name}" if len(fleet) > 1 else ""
            message = f"{counted(in_use[kind], 'route')} for {counted(kind.count, 'vehicle')}{of_type}"
            yield Fault("fleet", message, size=size)
    first_use: dict[str, int] = {}
    for number, route in enumerate(schedule.routes, 1):
        if route.vehicle and first_use.setdefault(route.vehicle, number) != number:
            yield Fault("fleet", f"this vehicle also drives route {first_use[route.vehicle]}", number)


def _repeats(pickups: Visits) -> Iterator[Fault]:
    for trip_id, visits in pickups.items():
        for number, _ in visits[1:]:
            message = f"{trip_id} is picked up again, after route {visits[0][0]} has done so"
            yield Fault("repeat", message, number, trip_id=trip_id, size=len(visits) - 1)


def _partly_served(trips: Trips, schedule: Schedule, pickups: Visits) -> Iterator[Fault]:
    cancelled = {entry.trip_id for entry in schedule.unserved if entry.cause == CANCELLED}
    for legs in legs_by_rider(trips):
        names = [trips[index].trip_id for index in legs]
        served = [name for name in names if name in pickups]
        missing = [name for name in names if name not in pickups and name not in cancelled]
        if served and missing:
            message = f"rider {trips[legs[0]].rider_id} has {', '.join(served)} served, but not {', '.join(missing)}"
            yield Fault("rider", message, pickups[served[0]][0][0], trip_id=missing[0], size=len(missing))


def _legs_out_of_order(trips: Trips, service: Service, pickups: Visits, dropoffs: Visits) -> Iterator[Fault]:
    for legs in legs_by_rider(trips):
        for earlier, later in combinations((trips[index] for index in legs if trips[index].trip_id in pickups), 2):
            if earlier.trip_id not in dropoffs:
                continue
            number, starts = pickups[later.trip_id][0]
            if (size := dropoffs[earlier.trip_id][0][1] + service.rules.alighting(earlier) - starts) > 0:
                message = f"{later.trip_id} picked up {in_words(size)} before its rider's {earlier.trip_id} has ended"
                yield Fault("leg_order", message, number, trip_id=later.trip_id, size=size)


def _list_faults(trips: Trips, schedule: Schedule, pickups: Visits) -> Iterator[Fault]:
    skipped = Counter(entry.trip_id for entry in trips.skipped)
    listed = Counter(entry.trip_id for entry in schedule.unserved)
    for name in (trip.trip_id for trip in trips):
        times = listed.pop(name, 0)
        if name in pickups and times > skipped[name]:
            yield Fault("unserved_list", f"{name} is served, but listed as unserved", pickups[name][0][0], trip_id=name)
        elif name not in pickups and not times:
            yield Fault("unserved_list", f"{name} is neither served nor listed as unserved", trip_id=name)
        elif times > skipped[name] + 1:
            yield Fault("unserved_list", f"{name} is listed as unserved {times} times", trip_id=name, size=times - 1)
    for name in listed:
        if name not in skipped:
            yield Fault("unserved_list", f"{name} is listed as unserved, but is not among the trips", trip_id=name)


def _count_faults(trips: Trips, schedule: Schedule, served: int) -> Iterator[Fault]:
    if size := abs(schedule.served - served):
        yield Fault("count", f"the schedule says it serves {schedule.served}, but it serves {served}", size=size)
    if (size := served - schedule.upper_bound) > 0:
        yield Fault("bound", f"the upper bound, {schedule.upper_bound}, is below the {served} served", size=size)
    if (size := schedule.upper_bound - len(trips) - len(trips.skipped)) > 0:
        yield Fault("bound", f"the upper bound, {schedule.upper_bound}, is above the number of trips", size=size)


def _cost_faults(booked: Mapping[str, Trip], fleet: tuple[VehicleType, ...], schedule: Schedule) -> Iterator[Fault]:
    if schedule.cost is None:
        return
    distance = 0.0
    for route in schedule.routes:
        depot = (vehicle_type_of(route, fleet) or fleet[0]).depot
        places = [getattr(booked[stop.trip_id], stop.kind) for stop in route.stops if stop.trip_id in booked]
        distance += sum(math.hypot(a.lat - b.lat, a.lon - b.lon) for a, b in pairwise([depot, *places, depot]))
    if not abs(distance - schedule.cost) <= COST_TOLERANCE:
        yield Fault("cost", f"the schedule says it costs {schedule.cost:.2f}, but it drives {distance:.2f}")
