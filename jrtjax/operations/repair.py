"""The one way to ask the search for a schedule that keeps a day's commitments.

First the disturbed runs are brought back within the rules, as far as other runs can take their trips. Then the waiting
trips are placed, by insertion on a few nearby runs if that will do. Last, riders who are out are rescued.
"""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

from jrtjax.operations.commitments import MOST_MOVES, Rank, has_begun, is_way_home, linked_with, rank_of
from jrtjax.operations.explain.left_out import left_out
from jrtjax.operations.explain.sentences import without_ids
from jrtjax.operations.progress.driving import Item, items_of, stops_of, with_items
from jrtjax.operations.remainder.day import Remainder
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.remainder.fleet import faults_of, overlaps, runs_for
from jrtjax.operations.remainder.forcing import harm_of, worsened
from jrtjax.operations.remainder.forestall import forestall
from jrtjax.operations.remainder.rescue import EXTRA_VAN_HARM, extra_van, rescue, total_harm
from jrtjax.operations.remainder.search import Effort, RemainderSearch
from jrtjax.operations.remainder.timing import new_routes
from jrtjax.operations.workday import TAXI, Workday
from jrtjax.problem.clock import FOREVER, HOUR
from jrtjax.problem.day import Tour
from jrtjax.problem.schedule import Stop
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import by_taxi

# Insertion is tried on so many runs, and a search for room on so many. More than a few trips get the whole fleet.
INSERTION_RUNS, SEARCH_RUNS, FEW_TRIPS = 10, 30, 8
# Of what is left of the budget: for all the disturbed runs at once, for handing over one trip, and for placing trips.
RESTORING_SHARE, HANDOVER_SHARE, PLACING_SHARE = 0.4, 0.1, 0.9
# Less is spent on each placing while a rescue may follow.
RESCUING_SHARE = 0.4
MOST_EXTRA_VANS = 8
# The reasons and offers get so many seconds, even if the search has used up its own.
EXPLAINING_SECONDS = 0.1
# With consent, a rider who would be picked up longer than this after the window is dropped.
LATEST_PICKUP = HOUR


def repair(draft: Draft) -> None:
    _restore_rules(draft)
    if draft.required:
        place(draft, draft.required, draft.effort, required=True)
    elif waiting := _unserved(draft, draft.waiting):
        rescuing = any(_is_owed(draft, name) for name in waiting)
        place(draft, waiting, draft.effort.share(RESCUING_SHARE if rescuing else PLACING_SHARE))
    _rescue_all(draft)
    if draft.forestall:
        forestall(draft)
    if not draft.required:
        _drop_other_legs(draft)
        _explain(draft)


def place(draft: Draft, trip_ids: Sequence[str], effort: Effort, required: bool = False) -> None:
    """Put as many of the trips on runs or in taxis as keep the rules there. If `required`, all or none."""
    locks = {draft.day.state.bookings[name].lock for name in trip_ids}
    tried: list[str] = []
    for most, share in ((INSERTION_RUNS, 0), (SEARCH_RUNS, 1)) if len(trip_ids) <= FEW_TRIPS else ((FOREVER, 1),):
        waiting = _unserved(draft, trip_ids)
        runs = sorted(locks) if "" not in locks else runs_for(draft.day, draft.now, waiting, most) if waiting else []
        if waiting and (runs != tried or not effort.exhausted):
            whole_day = len(draft.day.state.runs) <= most
            attempt(draft, runs, waiting, effort.share(1 if whole_day else share), required=required)
            if whole_day:
                return
            tried = runs


def attempt(
    draft: Draft,
    runs: Sequence[str],
    free: Sequence[str],
    effort: Effort,
    strict: Collection[str] = (),
    may_drop: Collection[str] | None = None,
    required: bool = False,
) -> bool:
    """Search these runs with the `free` trips, and adopt the result unless it drops a trip or makes a fault worse."""
    day, now = draft.day, draft.now
    rest = draft.searched = Remainder(day, now, _within_van_limit(day, runs, strict), free, strict)
    served = rest.trip_ids(rest.tours)
    if may_drop is None:
        may_drop = served if draft.consent and not draft.rescue and not required else ()
    ranks, ties = {}, dict[str, Hashable]()
    for name in (trip.trip_id for trip in rest.day.trips):
        kept = name in served and (name not in may_drop or day.state.bookings[name].lock)
        was_served = name in served or name in draft.before.carriers
        ranks[name] = Rank.KEPT if kept else Rank.PROMISED if required else rank_of(day, name, now, was_served)
        # A new trip is not tied to a promised one, so that it cannot sink it. A rider who is out takes what there is.
        tied = day.service.rules.all_or_nothing and day.trip(name).rider_id and name not in served
        if name in free and (required or (tied and ranks[name] != Rank.WAY_HOME)):
            ties[name] = () if required else (day.trip(name).rider_id, ranks[name] >= Rank.PROMISED)
    # On a published day, only saving a promise may move any number of trips.
    saving = not draft.required and (bool(strict) or any(ranks[name] >= Rank.PROMISED for name in free))
    most_moves = None if saving or not day.published else 0 if draft.replanning else MOST_MOVES
    search = RemainderSearch(rest, ranks, ties, draft.steady, most_moves, punctual=required and not draft.force)
    tours = search.best_tours(effort, all_or_none=required)
    lost = served - rest.trip_ids(tours)
    if any(ranks[name] == Rank.KEPT for name in lost) or (required and not rest.trip_ids(tours) >= set(free)):
        return False
    adopt(draft, rest, tours, strict)
    harms = [harm_of(fault for name in strict for fault in one.run(name).faults) for one in (day, draft.day)]
    if harms[1] > harms[0] or worsened(faults_of(day, strict), faults_of(draft.day, strict)):
        draft.day = day
        return False
    draft.waiting += sorted(lost)
    return True


def adopt(draft: Draft, rest: Remainder, tours: Sequence[Tour], retimed: Collection[str] = ()) -> None:
    in_taxis = {rest.day.trips[trip].trip_id for trip in by_taxi(rest.day, tours)}
    were_in_taxis = {rest.day.trips[trip].trip_id for trip in by_taxi(rest.day, rest.tours)}
    routes = new_routes(rest, tours, retimed, draft.before.time_of if draft.steady else None)
    draft.update(sorted(were_in_taxis - in_taxis), fare=None)
    draft.send_by_taxi(sorted(in_taxis - were_in_taxis))
    runs = [replace(rest.workday.run(name), route=route) for name, route in routes.items()]
    draft.set_runs(sorted(runs, key=lambda run: run.route.vehicle.zfill(9)), rest.tracker)


def _rescue_all(draft: Draft) -> None:
    """Rescue with no extra van, with one, with two and so on, for as long as the total harm falls.

    An extra van is first filled within the rules, so that many riders share the harm of calling it on.
    """
    best: tuple[float, Workday] | None = None
    trial = replace(draft)
    for _ in range(MOST_EXTRA_VANS + 1):
        owed = [name for name in _unserved(trial, [*trial.required, *trial.waiting]) if _is_owed(trial, name)]
        rescued = replace(trial)
        for name in sorted(owed, key=lambda one: trial.day.trip(one).pickup_window.earliest):
            rescue(rescued, name)
        if best is None and not owed:
            return
        harm = total_harm(draft.day, rescued.day)
        if best and harm >= best[0]:
            break
        best = harm, rescued.day
        if harm <= total_harm(draft.day, trial.day) + EXTRA_VAN_HARM or trial.required:
            break
        trial.set_runs([extra_van(trial.day, owed)])
        promised = [name for name in trial.waiting if name in owed or name in draft.before.carriers]
        place(trial, _unserved(trial, promised), trial.effort.share(RESCUING_SHARE))
    draft.day = best[1] if best else draft.day


def _restore_rules(draft: Draft) -> None:
    runs = {name: run for name, run in draft.day.state.runs.items() if name in draft.disturbed}
    if not draft.steady:
        for name in (name for name, run in runs.items() if not run.faults):
            attempt(draft, [name], (), draft.effort.share(0), strict=[name], may_drop=())
    troubled = [name for name, run in runs.items() if _has_faults_ahead(draft, name)]
    # A delayed vehicle runs late sooner than leave a rider. Elsewhere, with consent, a trip gives way to the rules.
    excused = [name for name in troubled if runs[name].holds or not draft.consent or _was_at_fault(draft, name)]
    for group in [name for name in troubled if name not in excused], excused:
        trips = [trip for name in group for trip in draft.day.run(name).trip_ids]
        may_drop = () if group is excused else [name for name in trips if not _is_owed(draft, name)]
        faulty = [fault.trip_id for name in group for fault in draft.day.run(name).faults if fault.trip_id]
        nearby = [*group, *runs_for(draft.day, draft.now, faulty or trips, SEARCH_RUNS)] if group else []
        effort = draft.effort.share(RESTORING_SHARE)
        if group and not attempt(draft, list(dict.fromkeys(nearby)), (), effort, group, may_drop):
            for name in group:
                _hand_over(draft, name)


def _hand_over(draft: Draft, name: str) -> None:
    """The run keeps its faults, less those that end when another run takes a trip within the rules."""
    faulty = {fault.trip_id for fault in draft.day.run(name).faults}
    for trip_id in sorted(draft.day.run(name).trip_ids, key=lambda one: one not in faulty):
        if name not in draft.day.state.runs or not _has_faults_ahead(draft, name):
            return
        day, legs = draft.day, linked_with(draft.day, trip_id)
        at = draft.tracker(day.run(name)).locate(day.run(name))
        movable = {stop.trip_id for stop in stops_of(at.ahead) if stop.kind == "pickup"}
        if not movable.issuperset(legs) or day.state.bookings[trip_id].lock:
            continue
        late = at.run.times[trip_id, "pickup"] - day.trip(trip_id).pickup_window.latest
        ahead = [_as_told(draft, item) for item in at.ahead if not isinstance(item, Stop) or item.trip_id not in legs]
        draft.set_runs([replace(at.run, route=draft.tracker(at.run).projected(at, ahead))])
        if harm_of(draft.day.run(name).faults) < harm_of(at.run.faults):
            place(draft, legs, draft.effort.share(HANDOVER_SHARE), required=True)
            if legs[0] in draft.day.carriers:
                continue
            if draft.consent and late > LATEST_PICKUP and not _is_owed(draft, trip_id):
                draft.waiting += legs
                continue
        draft.day = day
    if not attempt(draft, [name], (), draft.effort.share(0), strict=[name], may_drop=()):
        _set_down_sooner(draft, name)


def _set_down_sooner(draft: Draft, name: str) -> None:
    """Where a fault cannot be avoided, making each drop-off as early as it may be can still lessen it."""
    run = draft.day.run(name)
    tracker = draft.tracker(run)
    at = tracker.locate(run)
    dropoffs = [stop for stop in stops_of(at.ahead) if stop.kind == "dropoff"]
    sooner: dict[Item, Item] = {stop: tracker.driving.soonest(stop, draft.now) for stop in dropoffs}
    new = tracker.checked(replace(run, route=tracker.projected(at, [sooner.get(item, item) for item in at.ahead])))
    if dropoffs and harm_of(new.faults) < harm_of(run.faults):
        draft.set_runs([new])


def _as_told(draft: Draft, item: Item) -> Item:
    """A stop that was put back may come forward again: to the time that was told, or into its window."""
    if not isinstance(item, Stop):
        return item
    trip = draft.day.trip(item.trip_id)
    window = trip.pickup_window if item.kind == "pickup" else trip.dropoff_window
    told = min(item.time, draft.before.time_of(item.trip_id, item.kind) or item.time)
    return replace(item, time=max(draft.now, told if window.earliest <= told <= window.latest else window.earliest))


def _has_faults_ahead(draft: Draft, name: str) -> bool:
    run = draft.day.run(name)
    if not run.faults or run.out_of_service or run.route.shift_end < draft.now:
        return False
    tracker = draft.tracker(run)
    past = [item for item in items_of(run.route) if (item.time if isinstance(item, Stop) else item.start) <= draft.now]
    so_far = replace(
        run, route=with_items(replace(run.route, shift_end=max(draft.now, run.route.shift_start + 1)), past)
    )
    return not set(run.faults) <= set(tracker.checked(so_far).faults)


def _was_at_fault(draft: Draft, name: str) -> bool:
    return name in draft.before.state.runs and bool(draft.before.run(name).faults)


def _is_owed(draft: Draft, trip_id: str) -> bool:
    """Whether the trip is to be served even against the rules."""
    if trip_id in draft.required:
        return draft.force
    return draft.rescue and is_way_home(draft.day, trip_id, draft.now)


def _unserved(draft: Draft, trip_ids: Sequence[str]) -> list[str]:
    bookings = draft.day.state.bookings
    return [n for n in dict.fromkeys(trip_ids) if n in bookings and bookings[n].due and n not in draft.day.carriers]


def _within_van_limit(day: Workday, runs: Sequence[str], strict: Collection[str]) -> list[str]:
    """Runs that are out while the vans are too many stay as they are, or else the search would drop one."""
    starts = [(day.run(fault.vehicle).route.shift_start, fault.size) for fault in overlaps(day)]
    routes = {name: day.run(name).route for name in runs}
    return [
        name
        for name, route in routes.items()
        if name in strict or not any(route.shift_start < t + size and t < route.shift_end for t, size in starts)
    ]


def _drop_other_legs(draft: Draft) -> None:
    """A rider who has lost a trip, and is not out yet, is not taken out. A new trip sinks no other."""
    day = draft.day
    lost = [name for name in _unserved(draft, draft.waiting) if name in draft.before.carriers]
    for name in lost if day.service.rules.all_or_nothing and (draft.consent or draft.replanning) else ():
        legs = [leg.trip_id for leg in day.legs(name)]
        if not any(has_begun(day, leg, draft.now) or is_way_home(day, leg, draft.now) for leg in legs):
            on_time = (
                leg for leg in legs if day.carriers.get(leg) != TAXI or day.trip(leg).pickup_window.earliest > draft.now
            )
            draft.take_off(others := list(on_time))
            draft.waiting += others


def _explain(draft: Draft) -> None:
    if unserved := _unserved(draft, draft.waiting):
        runs = runs_for(draft.day, draft.now, unserved, SEARCH_RUNS if len(unserved) <= FEW_TRIPS else FOREVER)
        bookings = draft.day.state.bookings
        budget = Budget(EXPLAINING_SECONDS, counted=draft.effort.budget.counted)
        entries = left_out(Remainder(draft.day, draft.now, runs, unserved), unserved, budget)
        draft.day = draft.day.with_bookings(
            {e.trip_id: replace(bookings[e.trip_id], unserved=without_ids(draft.day, e)) for e in entries}
        )
