"""Re-planning from files: a written schedule, the bookings as they now stand, and what a dispatcher reports.

They become a live day and its events. Every trip that the schedule serves counts as promised.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from jrtjax.operations import events
from jrtjax.operations.apply import Refusal, apply
from jrtjax.operations.changes import KINDS, Change, changes_between
from jrtjax.operations.commitments import has_begun
from jrtjax.operations.known_times import KnownTimes
from jrtjax.operations.progress.driving import items_of, with_items
from jrtjax.operations.progress.vehicles import Tracker
from jrtjax.operations.schedule import with_expected_on_time
from jrtjax.operations.stored.loading import named, state_of
from jrtjax.operations.workday import Workday
from jrtjax.problem.checker.exceptions import not_excepted
from jrtjax.problem.checker.schedule import CANCELLED, check
from jrtjax.problem.clock import FOREVER, format_clock
from jrtjax.problem.errors import InputError
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.messages import refuse, shown
from jrtjax.problem.schedule import Schedule, Stop, Unserved, vehicle_type_of
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips, Window
from jrtjax.problem.will_call import with_calls, with_transfers
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.prepare import prepare_day

# With one of these faults there is no telling who is in which vehicle.
_MUDDLED = ("pairing", "repeat", "vehicle_type", "fleet")


@dataclass(frozen=True)
class Reports:
    """`late` gives seconds by vehicle, and `ready` the time of day by will-call trip."""

    now: int
    cancel: Sequence[str]
    no_show: Sequence[str]
    out_of_service: Sequence[str]
    breakdown: Sequence[str]
    back_in_service: Sequence[str]
    late: Mapping[str, int]
    done: Sequence[Stop]
    expected: Sequence[Stop]
    ready: Mapping[str, int]


class Replanned(NamedTuple):
    """`broken` has a sentence for each trip that is dropped, or that will miss its window or ride limit."""

    schedule: Schedule
    trips: Trips
    service: Service
    travel: TravelTimes
    changes: tuple[Change, ...]
    broken: tuple[str, ...]


def replanned(
    schedule: Schedule,
    trips: Trips,
    service: Service,
    times: KnownTimes,
    reports: Reports,
    rescue: bool,
    seconds: Callable[[], float],
    work: float | None,
    seed: int,
) -> Replanned:
    def applied(day: Workday, batch: list[events.Event]) -> Workday:
        answer = apply(day, batch, reports.now, seconds=seconds, work=work, seed=seed, consent=True, rescue=rescue)
        if isinstance(answer, Refusal):
            raise InputError(answer.reason)
        return answer.workday

    start, deleted = _loaded(schedule, trips, _with_the_days_fleet(service, schedule), times)
    _require_known(start, reports)
    # The actual times come first, since they decide which trips have begun.
    stops: list[events.Event] = [events.Expected(stop.trip_id, stop.kind, stop.time) for stop in reports.expected]
    stops += [events.Done(stop.trip_id, stop.kind, stop.time) for stop in sorted(reports.done, key=lambda s: s.time)]
    day = applied(start, stops) if stops else start
    begun = [n for n in (*deleted, *reports.cancel) if n not in reports.no_show and has_begun(day, n, reports.now)]
    gone = [
        f"{name} was picked up at {format_clock(day.time_of(name, 'pickup') or 0)}" for name in begun if name in deleted
    ]
    advice = "What has happened stays in the schedule, so keep the rows of trips that have begun."
    refuse("the day", [f"{what}, but is no longer among the trips" for what in gone], advice)
    cancelled = [
        n for n in dict.fromkeys((*deleted, *reports.cancel)) if n not in (*begun, *reports.no_show, *reports.ready)
    ]
    day = applied(day, list(_events(day, reports, cancelled)))
    changes = changes_between(start, day, format_clock, "vehicle")
    changes += [Change("kept", f"{name} had already begun, so it is not cancelled", name) for name in begun]
    changes.sort(key=lambda change: KINDS.index(change.kind))
    broken = (*(str(change) for change in changes if change.kind == "dropped"), *_missed_from(day, reports.now))
    new, all_trips = _written(day, deleted, keep_exceptions=rescue or bool(schedule.exceptions))
    return Replanned(new, all_trips, day.service, day.travel, tuple(changes), broken)


def _events(day: Workday, reports: Reports, cancelled: Sequence[str]) -> Iterator[events.Event]:
    bookings = day.state.bookings
    yield from (events.NoShow(name) for name in reports.no_show if bookings[name].active)
    yield from (events.Late(run, seconds) for run, seconds in reports.late.items())
    yield from map(events.BackInService, reports.back_in_service)
    yield from map(events.OutOfService, reports.out_of_service)
    yield from map(events.Breakdown, reports.breakdown)
    yield from (events.Cancel(name) for name in cancelled if bookings[name].active)
    yield from (events.Ready(name, time) for name, time in reports.ready.items())
    yield events.Repair(forestall=False)


def _loaded(schedule: Schedule, trips: Trips, service: Service, times: KnownTimes) -> tuple[Workday, list[str]]:
    """The live day, and the scheduled trips whose rows have been deleted."""
    trips = with_calls(trips, schedule.calls, service, times.whole_day([*trips, *trips.will_call]))
    trips = with_transfers(trips, schedule.transfers, service)
    travel = times.whole_day([*trips, *trips.will_call])
    refuse("the schedule", [str(f) for f in check(trips, service, travel, schedule) if f.rule in _MUDDLED])
    deleted = _stand_ins(schedule, trips, service)
    served = {stop.trip_id for route in schedule.routes for stop in route.stops}.union(schedule.overflow)
    state = state_of(replace(trips, items=(*trips, *deleted)), schedule, service, travel, promised=served)
    # Only the recorded exceptions were accepted. Any other fault comes from a row that has been edited since.
    runs = {
        name: replace(run, faults=tuple(set(run.faults).difference(not_excepted(run.faults, schedule.exceptions))))
        for name, run in state.runs.items()
    }
    return Workday(replace(state, runs=runs), service, times), [trip.trip_id for trip in deleted]


def _stand_ins(schedule: Schedule, trips: Trips, service: Service) -> list[Trip]:
    """For the scheduled trips that have no row: trips whose stops take no time, where their vehicles are anyway."""
    booked, always = {trip.trip_id: trip for trip in trips}, Window(0, FOREVER - 1)
    depot = service.vehicle_types[0].depot
    places = {name: [depot, depot] for name in schedule.overflow if name not in booked}
    for route in schedule.routes:
        here = (vehicle_type_of(route, service.vehicle_types) or service.vehicle_types[0]).depot
        for stop in route.stops:
            if stop.trip_id in booked:
                here = getattr(booked[stop.trip_id], stop.kind)
            else:
                places.setdefault(stop.trip_id, []).append(here)
    return [Trip(name, at[0], at[-1], always, always, seats=0, boarding=0) for name, at in places.items()]


def _with_the_days_fleet(service: Service, schedule: Schedule) -> Service:
    """A fleet that follows the number of bookings was fixed when the day was planned."""
    if service.trips_per_vehicle is None:
        return service
    names = {stop.trip_id for route in schedule.routes for stop in route.stops}
    names.update(schedule.overflow, (entry.trip_id for entry in schedule.unserved))
    (kind,) = service.fleet(len(names - dict(schedule.calls).keys()) - len(schedule.transfers))
    extra = {exception.vehicle for exception in schedule.exceptions if exception.rule == "fleet"}
    in_use = {route.vehicle for route in named(schedule.routes, service)} | dict(schedule.out_of_service).keys()
    return replace(
        service, vehicle_types=(replace(kind, count=max(kind.count, len(in_use - extra))),), trips_per_vehicle=None
    )


def _require_known(day: Workday, reports: Reports) -> None:
    bookings = day.state.bookings
    for subject, names in ("cancel", reports.cancel), ("no-show", reports.no_show):
        refuse(subject, [f"there is no trip {shown(name)}" for name in names if name not in bookings])
    will_calls = {name for name, one in bookings.items() if one.awaits_call or one.called_at is not None}
    refuse("ready", [f"there is no will-call trip {shown(name)}" for name in reports.ready if name not in will_calls])
    stops = [(stop.trip_id, stop.kind) for stop in (*reports.done, *reports.expected)]
    twice = [
        f"the {kind} of {shown(name)} is reported twice" for name, kind in set(stops) if stops.count((name, kind)) > 1
    ]
    refuse("the stops reported", twice)
    scheduled = [name for name, run in day.state.runs.items() if run.scheduled]
    known = [*day.state.runs, *(name for name, kind in day.all_spares.items() if kind.named_run)]
    off_road = (*reports.out_of_service, *reports.breakdown, *reports.back_in_service)
    for subject, given, runs in ("late", reports.late, scheduled), ("out of service", off_road, known):
        unknown = [f"the schedule has no vehicle {shown(name)}" for name in given if name not in runs]
        refuse(subject, unknown, f"Its vehicles are: {', '.join(runs) or 'none'}.")


def _missed_from(day: Workday, now: int) -> Iterator[str]:
    """The windows and ride limits that will be missed. What has already happened does not count."""
    for name, run in day.state.runs.items():
        if faults := [fault for fault in run.faults if fault.rule in ("window", "ride")]:
            made = [item for item in items_of(run.route) if isinstance(item, Stop) and item.time <= now]
            past = Tracker(day, now, [run]).checked(replace(run, route=with_items(run.route, made))).faults
            yield from (f"vehicle {name}: {fault.message}" for fault in faults if fault not in past)


def _written(day: Workday, deleted: Collection[str], keep_exceptions: bool) -> tuple[Schedule, Trips]:
    """A cancelled trip whose row is still there is listed as unserved."""
    bookings, schedule = {n: one for n, one in day.state.bookings.items() if n not in deleted}, day.schedule
    timed = tuple(one.trip for one in bookings.values() if not one.awaits_call)
    trips = replace(day.trips, items=timed, will_call=tuple(one.trip for one in bookings.values() if one.awaits_call))
    entries = {entry.trip_id: entry for entry in schedule.unserved if entry.cause != "skipped"}
    entries |= {n: Unserved(n, "it was cancelled", CANCELLED) for n, one in bookings.items() if one.status == CANCELLED}
    unserved = (
        *(entries[name] for name in bookings if name in entries),
        *(e for e in schedule.unserved if e.cause == "skipped"),
    )
    untied = replace(day.service, rules=replace(day.service.rules, all_or_nothing=False))
    due = Trips(tuple(one.trip for one in bookings.values() if one.due))
    possible = int(possible_trips(prepare_day(due, untied, day.travel)).sum())
    schedule = replace(
        with_expected_on_time(schedule, day.trips, day.service, day.travel),
        routes=tuple(sorted(schedule.routes, key=lambda route: list(day.state.runs).index(route.vehicle))),
        unserved=unserved,
        upper_bound=max(schedule.served, possible - len(schedule.transfers)),
        cost_lower_bound=0.0 if day.service.priced else None,
        calls=tuple((name, one.called_at) for name, one in bookings.items() if one.called_at is not None),
        exceptions=schedule.exceptions if keep_exceptions else (),
    )
    return schedule, trips
