"""Judges any schedule against the bookings and rules as given. It shares no feasibility code with the solver."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from jrtjax.problem.checker.claims import count_faults, distance_faults, list_faults, money_faults
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.placings import Placings
from jrtjax.problem.checker.riders import rider_faults
from jrtjax.problem.checker.route import Journey
from jrtjax.problem.checker.shift import shift_faults
from jrtjax.problem.checker.taxis import taxi_faults
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Route, Schedule, vehicle_type_of
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Trips
from jrtjax.problem.words import counted

# The `cause` of a trip that its rider called off, or did not come for. It no longer ties the rider's other trips.
CALLED_OFF = CANCELLED, NO_SHOW = "cancelled", "no_show"
# How the reason begins when a schedule owns up to leaving out a trip that must be served.
MUST_SERVE_NOTE = "must be served, but"


def check(trips: Trips, service: Service, travel: TravelTimes, schedule: Schedule) -> list[Fault]:
    """Every rule that the schedule breaks. Leaving a trip out breaks none, even one that must be served."""
    fleet = service.fleet(len(trips) + len(trips.skipped))
    booked = {trip.trip_id: trip for trip in trips}
    placings = Placings(schedule, booked)
    cancelled = {entry.trip_id for entry in schedule.unserved if entry.cause in CALLED_OFF}
    faults: list[Fault] = []
    for number, route in enumerate(schedule.routes, 1):
        kind = vehicle_type_of(route, fleet)
        own = shift_faults(route, kind) if kind else [_unknown_type(route, fleet)]
        journey = Journey(booked, service, travel, kind)
        faults += (replace(fault, route=number) for fault in chain(own, journey.faults(route, schedule.holds)))
    faults += _fleet_faults(schedule, fleet)
    faults += _repeats(placings)
    faults += taxi_faults(schedule.overflow, service.overflow, booked, placings)
    faults += rider_faults(trips, service.rules, placings, cancelled)
    faults += list_faults(trips, schedule, placings)
    faults += count_faults(trips, schedule, len(placings.served))
    faults += distance_faults(booked, fleet, schedule)
    faults += money_faults(booked, service, travel, schedule)
    return [replace(f, vehicle=schedule.routes[f.route - 1].vehicle) if f.route else f for f in faults]


def missed_must_serve(trips: Trips, schedule: Schedule) -> dict[str, bool]:
    """Each trip that must be served and is neither served nor cancelled, and whether the schedule says so."""
    settled = {stop.trip_id for route in schedule.routes for stop in route.stops}
    settled.update(schedule.overflow)
    settled.update(entry.trip_id for entry in schedule.unserved if entry.cause in CALLED_OFF)
    said = {entry.trip_id for entry in schedule.unserved if entry.reason.startswith(MUST_SERVE_NOTE)}
    return {trip.trip_id: trip.trip_id in said for trip in trips if trip.must_serve and trip.trip_id not in settled}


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


def _repeats(placings: Placings) -> Iterator[Fault]:
    for trip_id, (first, *others) in placings.pickups.items():
        for visit in others:
            message = f"{trip_id} is picked up again, after route {first.route} has done so"
            yield Fault("repeat", message, visit.route, trip_id=trip_id, size=len(others))
