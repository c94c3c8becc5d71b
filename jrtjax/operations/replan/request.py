"""What re-planning starts from, once it is known to make sense."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

from jrtjax.operations.replan.vehicle_state import stops_made
from jrtjax.problem.checker.schedule import CANCELLED, check, vehicle_type_of
from jrtjax.problem.clock import format_clock
from jrtjax.problem.messages import refuse, shown
from jrtjax.problem.schedule import Route, Schedule
from jrtjax.problem.service import Service
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import Trips

# With one of these faults there is no telling who is in which vehicle.
_MUDDLED = ("pairing", "repeat", "vehicle_type", "fleet")


@dataclass(frozen=True)
class ReplanRequest:
    """The routes name their vehicles and types, and hold each trip whole and once. No cancelled trip has begun.

    `out_of_service` gives each such vehicle's type.
    """

    schedule: Schedule
    trips: Trips
    service: Service
    travel: TravelTimes
    now: int
    begun: Collection[str]
    cancelled: Collection[str]
    out_of_service: Mapping[str, str]


def request_of(
    schedule: Schedule,
    trips: Trips,
    service: Service,
    travel: TravelTimes,
    now: int,
    cancel: Sequence[str],
    out_of_service: Sequence[str],
) -> ReplanRequest:
    service = _with_the_days_fleet(service, schedule)
    refuse("the schedule", [str(f) for f in check(trips, service, travel, schedule) if f.rule in _MUDDLED])
    schedule = replace(schedule, routes=_named(schedule.routes, service))
    booked = {trip.trip_id for trip in trips}
    made = [stop for route in schedule.routes for stop in stops_made(route, now)]
    begun = {stop.trip_id: stop.time for stop in reversed(made)}
    advice = "What has happened stays in the schedule, so keep the rows of trips that have begun."
    gone = [f"{name} was picked up at {format_clock(time)}" for name, time in begun.items() if name not in booked]
    refuse("the day", [f"{what}, but is no longer among the trips" for what in gone], advice)
    known = booked | _trips_of(schedule)
    refuse("cancel", [f"there is no trip {shown(name)}" for name in cancel if name not in known])
    earlier = {entry.trip_id for entry in schedule.unserved if entry.cause == CANCELLED}
    cancelled = (earlier | set(cancel)) - begun.keys()
    return ReplanRequest(
        schedule, trips, service, travel, now, begun, cancelled, _off_the_road(schedule, out_of_service)
    )


def _trips_of(schedule: Schedule) -> set[str]:
    served = {stop.trip_id for route in schedule.routes for stop in route.stops}
    return served | {entry.trip_id for entry in schedule.unserved}


def _with_the_days_fleet(service: Service, schedule: Schedule) -> Service:
    """A fleet that follows the number of bookings was settled when the day was planned."""
    if service.trips_per_vehicle is None:
        return service
    (kind,) = service.fleet(len(_trips_of(schedule)))
    in_use = {route.vehicle or number for number, route in enumerate(schedule.routes)}
    size = max(kind.count, len(in_use | dict(schedule.out_of_service).keys()))
    return replace(service, vehicle_types=(replace(kind, count=size),), trips_per_vehicle=None)


def _named(routes: Sequence[Route], service: Service) -> tuple[Route, ...]:
    """A route with no vehicle is known by its number, as in the manifests, unless another has that name."""
    taken, named = {route.vehicle for route in routes}, []
    for number, route in enumerate(routes, 1):
        name = route.vehicle or next(name for name in map(str, count(number)) if name not in taken)
        taken.add(name)
        kind = vehicle_type_of(route, service.vehicle_types) or service.vehicle_types[0]
        named.append(replace(route, vehicle=name, vehicle_type=kind.name))
    return tuple(named)


def _off_the_road(schedule: Schedule, names: Sequence[str]) -> dict[str, str]:
    earlier = dict(schedule.out_of_service)
    types = earlier | {route.vehicle: route.vehicle_type for route in schedule.routes}
    unknown = [f"the schedule has no vehicle {shown(name)}" for name in names if name not in types]
    refuse("out of service", unknown, f"Its vehicles are: {', '.join(types) or 'none'}.")
    return {name: types[name] for name in [*earlier, *names]}
