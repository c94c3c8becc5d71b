"""Searches of a whole day, to run in the background. Each ends in an event, which is applied like any other."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from jrtjax.operations.commitments import Rank
from jrtjax.operations.events import NewSchedule
from jrtjax.operations.remainder.day import Remainder
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.remainder.search import Effort, RemainderSearch
from jrtjax.operations.repair import adopt, repair
from jrtjax.operations.state import Bounds
from jrtjax.operations.workday import TAXI, Workday
from jrtjax.problem.schedule import Schedule
from jrtjax.solver.budget import Budget

# A search takes the past to be fixed until so long after its end, so that its result is still good when it is applied.
_GRACE = 30
# Of a solve that must keep part of the day: the share for serving more trips. The rest is for a lower cost.
_SERVING_SHARE = 0.7


def fingerprint(workday: Workday) -> tuple[int, int, int]:
    """Hashes of the service, of the trips and their locks, and of the runs."""
    trips = tuple((one.trip, one.lock) for one in workday.state.bookings.values() if one.due)
    runs = tuple((run.route, run.holds, run.out_of_service) for run in workday.state.runs.values())
    return hash(repr(workday.service)), hash(trips), hash((runs, workday.published, len(workday.carriers)))


def is_open(workday: Workday, now: int | None, seconds: float) -> bool:
    """Whether nothing but promises binds a new schedule, so that any method of the solver may plan it."""
    state, opens = workday.state, min(kind.earliest_start for kind in workday.service.vehicle_types)
    held = any(one.lock or one.preferred_run for one in state.bookings.values() if one.due)
    disturbed = any(run.out_of_service or run.holds for run in state.runs.values())
    return not (workday.published or held or disturbed) and _planned_from(workday, now, seconds) < opens


def from_solver(workday: Workday, schedule: Schedule) -> NewSchedule:
    """Each route takes the name of the run that it has most stops of, so that "run 4" keeps its meaning."""
    runs, named = workday.state.runs, {kind.name for kind in workday.service.vehicle_types if kind.named_run}
    shared = Counter(
        (route.vehicle, old)
        for route in schedule.routes
        for stop in route.stops
        if (old := workday.carriers.get(stop.trip_id)) in runs and runs[old].route.vehicle_type == route.vehicle_type
    )
    names = {name: name for name in named}
    for (new, old), _ in shared.most_common():
        if new not in names and old not in names.values():
            names[new] = old
    free = (name for name in workday.changed(runs={}).free_names() if name not in names.values())
    names |= {route.vehicle: next(free) for route in schedule.routes if route.vehicle not in names}
    routes = sorted(
        (replace(r, vehicle=names[r.vehicle], van="") for r in schedule.routes), key=lambda r: r.vehicle.zfill(9)
    )
    unserved = tuple(
        replace(
            entry,
            offers=tuple(replace(o, stops=tuple((names.get(run, run), s) for run, s in o.stops)) for o in entry.offers),
        )
        for entry in schedule.unserved
    )
    bounds = Bounds(schedule.upper_bound, schedule.served, schedule.cost_lower_bound)
    return NewSchedule(tuple(routes), schedule.overflow, unserved, -1, fingerprint(workday), bounds)


def replanned(workday: Workday, now: int | None, seconds: float, interrupted: Callable[[], bool]) -> NewSchedule:
    """A solve that keeps locks, the past and a published plan, and drops no trip. It proves no bound."""
    draft = _draft(workday, now, seconds, interrupted, 0)
    whole, draft.effort = draft.effort, draft.effort.share(_SERVING_SHARE)
    draft.waiting += [name for name, one in workday.state.bookings.items() if one.due and name not in workday.carriers]
    # With no reason on record, a trip that found no room before is searched for like a new one.
    draft.update([name for name in draft.waiting if workday.state.bookings[name].status != "promised"], unserved=None)
    draft.disturbed.update(workday.state.runs)
    draft.replanning = True
    repair(draft)
    if not draft.steady:
        _improve(draft, whole)
    return _event(draft)


def improved(
    workday: Workday, now: int | None, seconds: float, interrupted: Callable[[], bool], seed: int = 0
) -> NewSchedule | None:
    """The same trips at a lower cost, which leaves more room for later callers. A schedule in use is left alone."""
    draft = _draft(workday, now, seconds, interrupted, seed)
    if draft.steady or not workday.carriers or not _improve(draft, draft.effort):
        return None
    return replace(_event(draft), improvement=True, bounds=workday.state.bounds)


def _planned_from(workday: Workday, now: int | None, seconds: float) -> int:
    return (
        -1 if now is None and workday.state.now is None else max(-1, workday.clock(now) + math.ceil(seconds) + _GRACE)
    )


def _draft(workday: Workday, now: int | None, seconds: float, interrupted: Callable[[], bool], seed: int) -> Draft:
    later, effort = _planned_from(workday, now, seconds), Effort(Budget(seconds), seed, interrupted)
    return Draft(workday, workday, later, effort, False, False, workday.published or workday.under_way(later))


def _improve(draft: Draft, effort: Effort) -> bool:
    day = draft.day
    in_taxis = [name for name, run in day.carriers.items() if run == TAXI and not day.state.bookings[name].lock]
    in_taxis = [name for name in in_taxis if day.trip(name).pickup_window.earliest > draft.now]
    rest = Remainder(day, draft.now, [*day.state.runs, *day.spares_up_to(len(in_taxis) + 2)], in_taxis)
    ranks = dict.fromkeys((trip.trip_id for trip in rest.day.trips), Rank.KEPT)
    tours = RemainderSearch(rest, ranks, {}, steady=False, punctual=True).cheaper_tours(effort) if ranks else None
    if tours:
        adopt(draft, rest, tours)
    return tours is not None


def _event(draft: Draft) -> NewSchedule:
    day = draft.day
    routes = tuple(run.route for run in day.state.runs.values() if run.scheduled)
    overflow = tuple(name for name, run in day.carriers.items() if run == TAXI)
    unserved = tuple(
        one.unserved for name, one in day.state.bookings.items() if one.unserved and name not in day.carriers
    )
    return NewSchedule(routes, overflow, unserved, draft.now, fingerprint(draft.before))
