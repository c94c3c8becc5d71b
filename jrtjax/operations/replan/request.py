"""What re-planning starts from, once it is known to make sense."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

from jrtjax.operations.replan.driving import Driving
from jrtjax.operations.replan.news import News
from jrtjax.operations.replan.progress import RouteProgress, progress_of
from jrtjax.problem.checker.schedule import CALLED_OFF, CANCELLED, NO_SHOW, check
from jrtjax.problem.clock import format_clock
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.messages import refuse, shown
from jrtjax.problem.schedule import Route, Schedule, vehicle_type_of
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips
from jrtjax.problem.will_call import with_calls

# With one of these faults there is no telling who is in which vehicle.
_MUDDLED = ("pairing", "repeat", "vehicle_type", "fleet")


@dataclass(frozen=True)
class ReplanRequest:
    """The routes name their vehicles and types, and hold each trip whole and once. `progress` has an entry for each.

    `called_off` gives the cause for each trip that is, and none of those has `begun`. `out_of_service` gives each such
    vehicle's type. The `trips` include the will-call trips in `calls`.
    """

    schedule: Schedule
    trips: Trips
    service: Service
    travel: TravelTimes
    now: int
    progress: Sequence[RouteProgress]
    begun: Collection[str]
    called_off: Mapping[str, str]
    out_of_service: Mapping[str, str]
    calls: Mapping[str, int]


def request_of(schedule: Schedule, trips: Trips, service: Service, travel: TravelTimes, news: News) -> ReplanRequest:
    service, calls = _with_the_days_fleet(service, schedule), dict(schedule.calls) | dict(news.ready)
    trips = with_calls(_awaiting_again(trips, schedule, news), calls.items(), service, travel)
    refuse("the schedule", [str(f) for f in check(trips, service, travel, schedule) if f.rule in _MUDDLED])
    schedule = replace(schedule, routes=_named(schedule.routes, service))
    booked = {trip.trip_id for trip in (*trips, *trips.will_call)}
    for subject, names in ("cancel", news.cancel), ("no-show", news.no_show):
        known = booked | _trips_of(schedule)
        refuse(subject, [f"there is no trip {shown(name)}" for name in names if name not in known])
    refuse("the stops reported", list(_report_faults(schedule, news)))
    _require_vehicles("late", news.late, [route.vehicle for route in schedule.routes])
    driving, holds = Driving(trips, service, travel), {hold.vehicle: hold for hold in schedule.holds}
    kinds = {kind.name: kind for kind in service.vehicle_types}
    progress = [progress_of(r, kinds[r.vehicle_type], holds.get(r.vehicle), driving, news) for r in schedule.routes]
    begun = {stop.trip_id: stop.time for one in progress for stop in reversed(one.made)}
    advice = "What has happened stays in the schedule, so keep the rows of trips that have begun."
    gone = [f"{name} was picked up at {format_clock(t)}" for name, t in begun.items() if name not in driving.trips]
    refuse("the day", [f"{what}, but is no longer among the trips" for what in gone], advice)
    causes = {entry.trip_id: entry.cause for entry in schedule.unserved if entry.cause in CALLED_OFF}
    causes = dict.fromkeys(news.cancel, CANCELLED) | causes | dict.fromkeys(news.no_show, NO_SHOW)
    # A rider who was not there may ring again.
    called_off = {name: cause for name, cause in causes.items() if name not in begun and name not in news.ready}
    off_road = _off_the_road(schedule, service, news.out_of_service)
    calls = {name: time for name, time in calls.items() if name in booked}
    return ReplanRequest(schedule, trips, service, travel, news.now, progress, begun, called_off, off_road, calls)


def _trips_of(schedule: Schedule) -> set[str]:
    served = {stop.trip_id for route in schedule.routes for stop in route.stops}
    return served.union(schedule.overflow, (entry.trip_id for entry in schedule.unserved))


def _awaiting_again(trips: Trips, schedule: Schedule, news: News) -> Trips:
    """A second call replaces the first, even where the trips given have the first one's windows."""
    again = {name for name, _ in schedule.calls if name in news.ready}
    waiting = (*trips.will_call, *(trip for trip in trips if trip.trip_id in again))
    names = {trip.trip_id for trip in waiting}
    refuse("ready", [f"there is no will-call trip {shown(name)}" for name in news.ready if name not in names])
    return replace(trips, items=tuple(trip for trip in trips if trip.trip_id not in again), will_call=waiting)


def _report_faults(schedule: Schedule, news: News) -> Iterator[str]:
    on_routes = {stop.trip_id for route in schedule.routes for stop in route.stops}
    now, seen = format_clock(news.now), set()
    for stop in *news.done, *news.expected:
        what = f"the {stop.kind} of {shown(stop.trip_id)}"
        if stop.trip_id not in on_routes:
            yield f"{what} is on no route"
        elif stop.trip_id in news.no_show:
            yield f"{what} is reported, but its rider did not show"
        elif (stop.trip_id, stop.kind) in seen:
            yield f"{what} is reported twice"
        elif stop in news.done and stop.time > news.now:
            yield f"{what} cannot be done at {format_clock(stop.time)}, which is after {now}"
        elif stop in news.expected and stop.time < news.now:
            yield f"{what} cannot be expected at {format_clock(stop.time)}, which is before {now}"
        seen.add((stop.trip_id, stop.kind))


def _with_the_days_fleet(service: Service, schedule: Schedule) -> Service:
    """A fleet that follows the number of bookings was settled when the day was planned."""
    if service.trips_per_vehicle is None:
        return service
    (kind,) = service.fleet(len(_trips_of(schedule) - dict(schedule.calls).keys()))
    in_use = {route.vehicle or number for number, route in enumerate(schedule.routes)}
    size = max(kind.count, len(in_use | dict(schedule.out_of_service).keys()))
    return replace(service, vehicle_types=(replace(kind, count=size),), trips_per_vehicle=None)


def _named(routes: Sequence[Route], service: Service) -> tuple[Route, ...]:
    """A route with no vehicle is known by its run or number, as in the manifests, unless another has that name."""
    taken, named = {route.vehicle for route in routes}, []
    for number, route in enumerate(routes, 1):
        kind = vehicle_type_of(route, service.vehicle_types) or service.vehicle_types[0]
        name = route.vehicle or (kind.name if kind.named_run else "")
        name = name or next(name for name in map(str, count(number)) if name not in taken)
        taken.add(name)
        named.append(replace(route, vehicle=name, vehicle_type=kind.name))
    return tuple(named)


def _off_the_road(schedule: Schedule, service: Service, names: Sequence[str]) -> dict[str, str]:
    earlier = dict(schedule.out_of_service)
    runs = {kind.name: kind.name for kind in service.vehicle_types if kind.named_run}
    types = runs | earlier | {route.vehicle: route.vehicle_type for route in schedule.routes}
    _require_vehicles("out of service", names, types)
    return {name: types[name] for name in [*earlier, *names]}


def _require_vehicles(subject: str, names: Collection[str], known: Collection[str]) -> None:
    unknown = [f"the schedule has no vehicle {shown(name)}" for name in names if name not in known]
    refuse(subject, unknown, f"Its vehicles are: {', '.join(known) or 'none'}.")
