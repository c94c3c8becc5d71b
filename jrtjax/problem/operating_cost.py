"""What a written schedule costs the agency: its shifts, and its taxis' fares."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise

from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Route, vehicle_type_of
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Trip


def operating_cost(
    routes: Iterable[Route], overflow: Iterable[str], trips: Iterable[Trip], service: Service, travel: TravelTimes
) -> float:
    """The operating cost, to the cent. `overflow` names the trips that go by taxi."""
    return round(unrounded_cost(routes, overflow, {trip.trip_id: trip for trip in trips}, service, travel), 2)


def unrounded_cost(
    routes: Iterable[Route], overflow: Iterable[str], booked: Mapping[str, Trip], service: Service, travel: TravelTimes
) -> float:
    """A route of no known type, and a trip that is not booked, cost nothing."""
    typed = ((route, vehicle_type_of(route, service.vehicle_types)) for route in routes)
    shifts = [route_cost(route, kind, booked, travel) for route, kind in typed if kind]
    return math.fsum([*shifts, *(taxi_fare(booked[name], service, travel) for name in overflow if name in booked)])


def route_cost(route: Route, kind: VehicleType, booked: Mapping[str, Trip], travel: TravelTimes) -> float:
    if kind.costs is None:
        return 0.0
    return kind.costs.of_shift(route.shift_end - route.shift_start, driving(route, kind, booked, travel))


def driving(route: Route, kind: VehicleType, booked: Mapping[str, Trip], travel: TravelTimes) -> int:
    """The route's driving time from depot to depot, in seconds at the ordinary pace."""
    places = [getattr(booked[stop.trip_id], stop.kind) for stop in route.stops if stop.trip_id in booked]
    return sum(travel.between(*leg) for leg in pairwise([kind.depot, *places, kind.last_depot]))


def taxi_fare(trip: Trip, service: Service, travel: TravelTimes) -> float:
    return service.overflow.fare(travel.between(trip.pickup, trip.dropoff)) if service.overflow else 0.0
