"""A live day's state from a written schedule and its trips."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import count

from jrtjax.operations.known_times import KnownTimes
from jrtjax.operations.progress.vehicles import Tracker
from jrtjax.operations.state import Booking, DayState, Report, Run
from jrtjax.operations.workday import Workday
from jrtjax.problem.checker.schedule import CALLED_OFF
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.operating_cost import taxi_fare
from jrtjax.problem.schedule import Route, Schedule, vehicle_type_of
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips, with_link_ids


def state_of(
    trips: Trips,
    schedule: Schedule,
    service: Service,
    travel: TravelTimes,
    *,
    promised: Collection[str] = (),
    locks: Mapping[str, str] | None = None,
    now: int | None = None,
    done: Collection[tuple[str, str]] = (),
    most_trips: int = 0,
) -> DayState:
    """Every trip on the routes must be among the `trips`. `done` has the (trip, kind) of the stops reported made."""
    routes, calls = named(schedule.routes, service), dict(schedule.calls)
    times = {(stop.trip_id, stop.kind): stop.time for route in routes for stop in route.stops}
    entries, transfers = {e.trip_id: e for e in schedule.unserved}, {t.trip_id: t for t in schedule.transfers}
    bookings, waiting, in_taxis = {}, {trip.trip_id for trip in trips.will_call}, set(schedule.overflow)
    for trip in *with_link_ids(trips), *trips.will_call:
        name, served = trip.trip_id, (trip.trip_id, "pickup") in times or trip.trip_id in in_taxis
        entry = (
            None if served or name not in entries or entries[name].cause in ("skipped", "unplanned") else entries[name]
        )
        called_off = entry.cause if entry and entry.cause in CALLED_OFF else None
        pickup, dropoff = (
            Report(started=times[key]) if key in done and key in times else None
            for key in ((name, "pickup"), (name, "dropoff"))
        )
        bookings[name] = Booking(
            trip,
            called_off or ("promised" if name in promised else "planned" if served or entry else "unplanned"),  # type: ignore[arg-type]
            awaits_call=name in waiting,
            called_at=calls.get(name),
            lock=(locks or {}).get(name, ""),
            fare=taxi_fare(trip, service, travel) if name in in_taxis else None,
            unserved=None if called_off else entry,
            pickup=pickup,
            dropoff=dropoff,
            transfer=transfers.get(name),
        )
    runs = {r.vehicle: Run(r, tuple(hold for hold in schedule.holds if hold.vehicle == r.vehicle)) for r in routes}
    kinds = [kind.name for kind in service.vehicle_types]
    for name, kind in schedule.out_of_service:
        spare = Run(Route(0, 0, (), name, kind if kind in kinds else kinds[0]))
        runs[name] = replace(runs.get(name, spare), out_of_service=True)
    unread = replace(trips, items=(), will_call=())
    state = DayState(bookings, runs, unread=unread, now=now, most_trips=max(most_trips, len(trips) - len(calls)))
    workday = Workday(state, service, KnownTimes(lambda *_: travel, service, travel))
    tracker = Tracker(workday, -1, runs.values())
    return replace(state, runs={name: tracker.checked(run) for name, run in runs.items()})


def named(routes: Sequence[Route], service: Service) -> list[Route]:
    """A route with no name is known by its run or number, as in the manifests, unless another has that name."""
    taken, found = {route.vehicle for route in routes}, []
    for number, route in enumerate(routes, 1):
        kind = vehicle_type_of(route, service.vehicle_types) or service.vehicle_types[0]
        name = route.vehicle or (kind.name if kind.named_run else "")
        name = name or next(name for name in map(str, count(number)) if name not in taken)
        taken.add(name)
        found.append(replace(route, vehicle=name, vehicle_type=kind.name))
    return found
