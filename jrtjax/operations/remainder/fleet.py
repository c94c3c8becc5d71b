"""What each vehicle can still do, as a vehicle type; and which vehicles are worth trying for a trip."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from weakref import WeakKeyDictionary

from jrtjax.operations.commitments import linked_with
from jrtjax.operations.progress.driving import breaks_of, stops_of
from jrtjax.operations.progress.vehicles import Tracker, Vehicle
from jrtjax.operations.workday import Run, Workday
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.fleet import fleet_faults
from jrtjax.problem.clock import FOREVER, HOUR
from jrtjax.problem.geography.computed_times import straight_seconds
from jrtjax.problem.geography.distances import meters_of
from jrtjax.problem.schedule import Schedule
from jrtjax.problem.service import BreakRule, VehicleType
from jrtjax.problem.trips import Place, Trip

# In ranking runs for a trip, a second of detour that fits into slack counts this much beside one that does not.
_DETOUR_WEIGHT = 0.2
# A refusal asks for the same ranking several times.
_RANKINGS: WeakKeyDictionary[Workday, dict[tuple[Trip, int], list[str]]] = WeakKeyDictionary()


def type_for(at: Vehicle, tracker: Tracker) -> VehicleType:
    """The vehicle as a type of its own. It meets the needs that name its real type."""
    kind = replace(at.kind, name=f"{at.kind.name}: {at.name}", count=1, features=(at.kind.name, *at.kind.features))
    if at.state != "waiting":
        return _running(at, kind, tracker)
    start = at.run.route.shift_start
    if tracker.workday.published and start > max(0, tracker.now) and not at.run.out_of_service:
        return replace(kind, earliest_start=start, latest_start=start)
    first = first_start(kind, tracker.now)
    last = kind.latest_end if kind.latest_start is None else min(kind.latest_start, kind.latest_end)
    return (
        replace(kind, earliest_start=first) if first <= last and not at.run.out_of_service else replace(kind, count=0)
    )


def first_start(kind: VehicleType, now: int) -> int:
    """The first point of the type's grid of shift starts that has not passed."""
    return max(kind.earliest_start, now + (kind.earliest_start - now) % (kind.step or 1))


def counted_from(origin: int, rule: BreakRule, shift_start: int) -> BreakRule:
    """The break's window in that shift, as seconds after `origin`."""
    opens, closes = rule.window(shift_start)
    return replace(rule, earliest=max(0, opens - origin), latest=max(0, closes - origin), by_clock=False)


def with_break_rules(kind: VehicleType, rules: Sequence[BreakRule]) -> VehicleType:
    return replace(kind, driver_break=rules[0] if rules else None, later_breaks=tuple(rules[1:]))


def shifts_outside(workday: Workday, vehicles: Sequence[Vehicle]) -> tuple[tuple[int, int], ...]:
    """The shifts of the other runs, and the fixed parts of these, which count against the vans that may be out."""
    if workday.service.max_at_once is None:
        return ()
    inside = {at.name: at for at in vehicles}
    shifts = [
        (run.route.shift_start, run.route.shift_end) for name, run in workday.state.runs.items() if name not in inside
    ]
    shifts += [(at.run.route.shift_start, at.position.free) for at in vehicles if at.state != "waiting"]
    return tuple((start, end) for start, end in shifts if start < end)


def faults_of(day: Workday, exempt: Collection[str] = ()) -> list[Fault]:
    """The faults of the runs that are not exempt, and those against the number of vans. It is quick on any day."""
    return [*(f for name, run in day.state.runs.items() if name not in exempt for f in run.faults), *overlaps(day)]


def overlaps(day: Workday) -> list[Fault]:
    if day.service.max_at_once is None:
        return []
    routes = tuple(run.route for run in day.state.runs.values() if run.scheduled)
    faults = fleet_faults(Schedule(routes, (), 0, 0), (), day.service.max_at_once)
    return [replace(fault, vehicle=routes[fault.route - 1].vehicle) for fault in faults if fault.rule == "max_at_once"]


def runs_for(workday: Workday, now: int, trip_ids: Sequence[str], most: int = FOREVER) -> list[str]:
    """Runs to try for these trips: the `most` that pass nearest, those that they are meant for, and some spares."""
    runs = {name: run for name, run in workday.state.runs.items() if run.is_available(now)}
    chosen = set(runs) if len(runs) <= most else set()
    for name in trip_ids:
        booking, trip = workday.state.bookings[name], workday.trip(name)
        chosen |= {
            booking.lock,
            booking.preferred_run,
            *(workday.carriers.get(leg, "") for leg in linked_with(workday, name)),
        }
        if len(runs) > most:
            ranked = _RANKINGS.setdefault(workday, {}).get((trip, now))
            ranked = ranked or sorted(runs, key=lambda run: _misfit(workday, runs[run], trip, now))
            _RANKINGS[workday][trip, now] = ranked
            chosen.update(ranked[: -(-most // len(trip_ids))])
    chosen.update(workday.spares_up_to(len(trip_ids) + 1))
    return [name for name in (*runs, *workday.all_spares) if name in chosen]


def _running(at: Vehicle, kind: VehicleType, tracker: Tracker) -> VehicleType:
    start, free = at.run.route.shift_start, at.position.free
    owed = kind.breaks_due(start)[len(breaks_of(at.fixed)) :]
    rules = [counted_from(free, rule, start) for rule in owed]
    # What the shift has cost so far is spent, whatever happens next.
    unpaid = max(0, kind.costs.min_paid_hours - (free - start) / HOUR) if kind.costs else 0
    costs = kind.costs and replace(kind.costs, per_shift=0, min_paid_hours=unpaid)
    path = [kind.depot, *map(tracker.driving.place, stops_of(at.fixed)), at.position.place]
    driven = sum(meters_of(list(pairwise(path)), tracker.driving.travel)) if kind.max_meters else 0
    return replace(
        with_break_rules(kind, rules),
        depot=at.position.place,
        end_depot=kind.last_depot,
        earliest_start=free,
        latest_start=free,
        latest_end=max(free, min(kind.latest_end, start + kind.max_duration)),
        costs=costs,
        max_meters=kind.max_meters and max(1, kind.max_meters - driven),
    )


def _misfit(workday: Workday, run: Run, trip: Trip, now: int) -> float:
    """A rough measure, on straight lines, of the seconds that the run lacks to fit the trip between two stops."""
    if not run.scheduled and not run.out_of_service:
        return 0
    route, kind, window, rules = run.route, workday.kind_of(run), trip.pickup_window, workday.service.rules
    if run.out_of_service or not kind.may_take(trip) or not kind.has_room(trip.seats_taken, trip.wheelchairs):
        return FOREVER

    if (outside := max(window.earliest - route.shift_start, route.shift_end - window.latest) - kind.max_duration) > 0:
        return HOUR + outside

    def drive(origin: Place, destination: Place) -> int:
        return straight_seconds(origin, destination, workday.service.travel) if origin.located else 0

    def at(number: int) -> tuple[Place, int]:
        if 0 <= number < len(route.stops):
            return getattr(workday.trip(route.stops[number].trip_id), route.stops[number].kind), route.stops[
                number
            ].time
        if number >= 0:
            return kind.last_depot, min(kind.latest_end, route.shift_start + kind.max_duration)
        fixed = workday.published or route.shift_start <= now
        return kind.depot, route.shift_start if fixed else route.shift_end - kind.max_duration

    first, last = (bisect_left(route.stops, time, key=attrgetter("time")) for time in (window.earliest, window.latest))
    ride, misfits = drive(trip.pickup, trip.dropoff) + rules.boarding(trip) + rules.alighting(trip), []
    for (here, leaves), (there, due) in ((at(n - 1), at(n)) for n in range(first, min(last, first + 3) + 1)):
        approach, onward = drive(here, trip.pickup), drive(trip.dropoff, there)
        pickup = max(window.earliest, max(now, leaves + rules.dwell) + approach)
        lacking = max(0, pickup - window.latest) + max(0, pickup + ride + onward - due)
        misfits.append(lacking + _DETOUR_WEIGHT * (approach + onward))
    return min(misfits)
