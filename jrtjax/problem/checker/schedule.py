"""Judges any schedule against the bookings and rules as given. It shares no feasibility code with the solver."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from jrtjax.problem.checker.claims import count_faults, distance_faults, list_faults, money_faults
from jrtjax.problem.checker.exceptions import not_excepted
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.fleet import fleet_faults
from jrtjax.problem.checker.placings import Placings
from jrtjax.problem.checker.riders import rider_faults
from jrtjax.problem.checker.route import Journey
from jrtjax.problem.checker.shift import range_faults, shift_faults
from jrtjax.problem.checker.taxis import taxi_faults
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Hold, Route, Schedule, vehicle_type_of
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Trip, Trips

# The `cause` of a trip that its rider cancelled, or did not come for. It no longer ties the rider's other trips.
CALLED_OFF = CANCELLED, NO_SHOW = "cancelled", "no_show"
# How the reason begins when a schedule states that it leaves out a trip that must be served.
MUST_SERVE_NOTE = "must be served, but"


def check(trips: Trips, service: Service, travel: TravelTimes, schedule: Schedule) -> list[Fault]:
    """Every rule that the schedule breaks beyond its recorded exceptions."""
    return not_excepted(breaches(trips, service, travel, schedule), schedule.exceptions)


def breaches(trips: Trips, service: Service, travel: TravelTimes, schedule: Schedule) -> list[Fault]:
    """Every rule that the schedule breaks, excepted or not. Leaving a trip out breaks none, even a must-serve trip."""
    fleet = service.fleet(len(trips) + len(trips.skipped))
    booked = {trip.trip_id: trip for trip in trips}
    placings = Placings(schedule, booked)
    cancelled = {entry.trip_id for entry in schedule.unserved if entry.cause in CALLED_OFF}
    faults: list[Fault] = []
    for number, route in enumerate(schedule.routes, 1):
        kind = vehicle_type_of(route, fleet)
        own = [] if kind else [_unknown_type(route, fleet)]
        own += route_faults(route, kind, booked, service, travel, schedule.holds)
        faults += (replace(fault, route=number) for fault in own)
    faults += fleet_faults(schedule, fleet, service.max_at_once)
    faults += _repeats(placings)
    faults += taxi_faults(schedule, service.overflow, booked, placings)
    faults += rider_faults(trips, service, placings, cancelled)
    faults += list_faults(trips, schedule, placings)
    # A ride that a breakdown split in two counts once.
    faults += count_faults(trips, schedule, len(placings.served) - len(schedule.transfers))
    faults += distance_faults(booked, fleet, schedule)
    faults += money_faults(booked, service, travel, schedule)
    return [replace(f, vehicle=schedule.routes[f.route - 1].vehicle) if f.route else f for f in faults]


def route_faults(
    route: Route,
    kind: VehicleType | None,
    booked: Mapping[str, Trip],
    service: Service,
    travel: TravelTimes,
    holds: Iterable[Hold] = (),
) -> list[Fault]:
    """Every rule that concerns this route alone. Without its `kind`, depots, hours and capacities go unchecked."""
    own: list[Fault] = []
    if kind:
        own += shift_faults(route, kind, service.clock_hours)
        own += range_faults(route, kind, booked, travel, service.travel.distance_unit)
    own += Journey(booked, service, travel, kind).faults(route, holds)
    return [replace(fault, vehicle=route.vehicle) for fault in own]


def missed_must_serve(trips: Trips, schedule: Schedule) -> dict[str, bool]:
    """Each trip that must be served and is neither served nor cancelled, and whether the schedule says so."""
    accounted_for = {stop.trip_id for route in schedule.routes for stop in route.stops}
    accounted_for.update(schedule.overflow)
    accounted_for.update(entry.trip_id for entry in schedule.unserved if entry.cause in CALLED_OFF)
    said = {entry.trip_id for entry in schedule.unserved if entry.reason.startswith(MUST_SERVE_NOTE)}
    return {
        trip.trip_id: trip.trip_id in said for trip in trips if trip.must_serve and trip.trip_id not in accounted_for
    }


def _unknown_type(route: Route, fleet: tuple[VehicleType, ...]) -> Fault:
    problem = f"there is no vehicle type {route.vehicle_type!r}" if route.vehicle_type else "it names no vehicle type"
    return Fault("vehicle_type", f"{problem}; the service has {', '.join(kind.name for kind in fleet)}")


def _repeats(placings: Placings) -> Iterator[Fault]:
    for trip_id, (first, *others) in placings.pickups.items():
        for visit in others:
            message = f"{trip_id} is picked up again, after run {placings.run_name(first.route)} has done so"
            yield Fault("repeat", message, visit.route, trip_id=trip_id, size=len(others))
