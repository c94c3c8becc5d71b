"""The one function that changes a live day."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from jrtjax.operations import events
from jrtjax.operations.changes import Change, changes_between
from jrtjax.operations.commitments import has_begun
from jrtjax.operations.effects import bookings, plans, road, vehicles
from jrtjax.operations.events import Book, Event
from jrtjax.operations.explain.left_out import left_out
from jrtjax.operations.explain.reasons import offered
from jrtjax.operations.explain.sentences import breach_in_words, clock_in_words, without_ids
from jrtjax.operations.log import Entry
from jrtjax.operations.moves import refusal_of_move
from jrtjax.operations.negotiation.choice import TimeChooser
from jrtjax.operations.negotiation.ranges import allows, moved, ranges_of
from jrtjax.operations.refusal import Refusal, Refused
from jrtjax.operations.remainder.day import Remainder
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.remainder.fleet import faults_of, runs_for
from jrtjax.operations.remainder.forcing import worsened
from jrtjax.operations.remainder.search import Effort
from jrtjax.operations.repair import SEARCH_RUNS, place, repair
from jrtjax.operations.state import Patch, patch_between, patched
from jrtjax.operations.workday import Workday
from jrtjax.problem.checker.schedule import MUST_SERVE_NOTE
from jrtjax.problem.schedule import Unserved
from jrtjax.problem.vans import with_vans
from jrtjax.solver.budget import Budget

__all__ = ["Outcome", "Refusal", "apply"]

_EFFECTS: dict[type[Event], Callable[[Draft, Any], str]] = {
    events.Book: bookings.book,
    events.Import: bookings.import_trips,
    events.Wait: bookings.wait,
    events.Deny: bookings.deny,
    events.Cancel: bookings.cancel,
    events.Edit: bookings.edit,
    events.Ready: bookings.ready,
    events.Move: bookings.move,
    events.Lock: bookings.lock,
    events.Unlock: bookings.unlock,
    events.Arrived: road.arrived,
    events.Done: road.done,
    events.Expected: road.expected,
    events.Late: road.late,
    events.NoShow: road.no_show,
    events.Breakdown: vehicles.breakdown,
    events.OutOfService: vehicles.out_of_service,
    events.BackInService: vehicles.back_in_service,
    events.Repair: plans.repair,
    events.Publish: plans.publish,
    events.Notified: plans.notified,
    events.ChangeService: plans.change_service,
    events.NewSchedule: plans.new_schedule,
    events.Undo: plans.undo,
    events.StartFromMaster: plans.start_from_master,
}


@dataclass(frozen=True)
class Outcome:
    """If `repeated`, the day already was as the events ask, and there is nothing to store.

    `broken_promises` has a sentence for each trip that is dropped, and each rule that is newly broken.
    `return_trips` are the later trips of riders who did not show, which a dispatcher may want to cancel.
    """

    workday: Workday
    entry: Entry
    changes: tuple[Change, ...]
    summary: str
    repeated: bool
    broken_promises: tuple[str, ...]
    return_trips: tuple[str, ...]


def apply(
    workday: Workday,
    event: Event | Sequence[Event],
    now: int | None,
    *,
    seconds: float | Callable[[], float] = 0.5,
    work: float | None = None,
    seed: int = 0,
    consent: bool = False,
    rescue: bool = True,
    choose_time: TimeChooser | None = None,
) -> Outcome | Refusal:
    """The day after the events, which are taken together or not at all. `now` is None before the service day.

    A search for room takes at most `seconds`. As a function, that gives the seconds left, and is asked repeatedly.
    `work` replaces the clock by counted effort. Without `consent` no served trip is dropped: its run goes late, or the
    events are refused. With `rescue`, a rider who is out is brought home even against the rules.
    """
    batch, left = (event,) if isinstance(event, Event) else tuple(event), seconds if callable(seconds) else None
    budget = Budget(work, counted=True) if work is not None else Budget(seconds() if callable(seconds) else seconds)
    effort = Effort(budget, seed, lambda: left is not None and left() <= 0)
    start = partial(_draft, workday, now, consent=consent, rescue=rescue)
    if len(batch) > 1 or not isinstance(booking := batch[0], Book) or not booking.flexible_minutes:
        return _applied(start(effort), batch, batch, now)
    for proposal in (choose_time or TimeChooser()).proposals(start(effort), booking):
        draft = replace(start(effort.share(0.3)), day=proposal.day)
        if isinstance(answer := _applied(draft, batch, [moved(booking, proposal.shifts)], now), Outcome):
            return answer
    answer, ranges = _applied(start(effort), batch, batch, now), ranges_of(workday, booking)
    for offer in answer.offers if isinstance(answer, Refusal) else ():
        if allows(ranges, dict(offer.moves)):
            return _applied(start(effort), batch, [moved(booking, dict(offer.moves))], now)
    return answer


def _draft(workday: Workday, now: int | None, effort: Effort, consent: bool, rescue: bool) -> Draft:
    steady = workday.published or workday.under_way(now)
    return Draft(workday, workday, workday.clock(now), effort, consent, rescue, steady)


def _applied(draft: Draft, logged: tuple[Event, ...], batch: Sequence[Event], now: int | None) -> Outcome | Refusal:
    try:
        summary = "; ".join(_EFFECTS[type(event)](draft, event) for event in batch)
        repair(draft)
    except Refused as error:
        return error.refusal
    if unplaced := [name for name in dict.fromkeys(draft.required) if name not in draft.day.carriers]:
        moved = any(isinstance(event, events.Move) for event in batch)
        return refusal_of_move(draft, unplaced[0]) if moved else _no_room(draft, unplaced)
    before = draft.before
    patch = patch_between(before.state, draft.day.state if draft.restored else _tidied(draft).state)
    repeated = patch == Patch()
    if not repeated and not draft.restored and draft.now >= 0:
        patch = replace(patch, values=replace(patch.values, now=draft.now), replaced=(*patch.replaced, "now"))
    # The log's own replay makes the new state, so the two cannot differ even in the order of entries.
    after = replace(draft.day, state=patched(before.state, patch))
    changes = changes_between(before, after, partial(clock_in_words, after))
    faults = worsened(faults_of(before), faults_of(after)) if patch.keys("runs") else []
    # A driver who is quicker than planned breaks the rule on travel times, and no promise.
    broken = [breach_in_words(after, fault) for fault in faults if fault.rule != "travel"]
    dropped = [str(c) for c in changes if c.kind == "dropped" and _is_held(draft, c.trip_id)]
    if not draft.restored and dropped and not draft.consent:
        return Refusal(
            "Not every promise could be kept, so nothing was changed.", "promise", (), (*dropped, *broken), True
        )
    if broken and (draft.within_rules or (draft.required and not draft.force)) and not draft.restored:
        return Refusal(f"That would break a rule: {broken[0]}.", "rule", (), tuple(broken), bool(draft.required))
    absent = [event.trip_id for event in batch if isinstance(event, events.NoShow)]
    later = [
        leg.trip_id
        for name in absent
        for leg in _later_trips(after, name)
        if not has_begun(after, leg.trip_id, draft.now)
    ]
    return Outcome(
        after, Entry(logged, now, patch), tuple(changes), summary, repeated, (*dropped, *broken), tuple(later)
    )


def _is_held(draft: Draft, trip_id: str) -> bool:
    booking = draft.day.state.bookings[trip_id]
    return not draft.replanning or booking.status == "promised" or bool(booking.lock)


def _later_trips(workday: Workday, trip_id: str) -> list[Any]:
    """The rider's trips after this one, and their will-calls."""
    trip = workday.trip(trip_id)
    theirs = [one for one in workday.state.bookings.values() if trip.rider_id and one.trip.rider_id == trip.rider_id]
    opens = trip.pickup_window.earliest
    return [one.trip for one in theirs if one.active and (one.awaits_call or one.trip.pickup_window.earliest >= opens)]


def _tidied(draft: Draft) -> Workday:
    """Bring the bookings' records up to date with the schedule, and forget bounds that were proven for other trips."""
    day, old, changes = draft.day, draft.before.state.bookings, {}
    for name in {
        *draft.required,
        *draft.waiting,
        *(day.carriers.keys() - draft.before.carriers.keys()),
    } & day.state.bookings.keys():
        booking = day.state.bookings[name]
        if name in day.carriers:
            told = day.time_of(name, "pickup") if day.published and booking.told is None else booking.told
            booking = replace(booking, unserved=None, told=told)
        changes[name] = replace(booking, status="planned") if booking.status == "unplanned" else booking
    if draft.replanning:
        unplanned = (
            n
            for n, one in day.state.bookings.items()
            if one.status == "unplanned" and one.unserved and n not in changes
        )
        changes |= {name: replace(day.state.bookings[name], status="planned") for name in unplanned}
    day = day.with_bookings(changes)
    # A published run that has lost its trips is kept until its start, since its driver expects that start.
    unused = (name for name, run in day.state.runs.items() if not run.scheduled and not run.out_of_service)
    day = day.with_runs({n: None for n in unused if not day.published or day.run(n).route.shift_start <= draft.now})
    if day.service.max_at_once is not None and day.state.runs is not draft.before.state.runs:
        routes = with_vans([run.route for run in day.state.runs.values() if run.scheduled], day.service)
        day = day.with_runs(
            {r.vehicle: replace(day.run(r.vehicle), route=r) for r in routes if r != day.run(r.vehicle).route}
        )
    if day.state.bounds and day.state.bookings is not old:
        trips = [[one.trip for one in entries.values() if one.due] for entries in (old, day.state.bookings)]
        return day if trips[0] == trips[1] else day.changed(bounds=None)
    return day


def _no_room(draft: Draft, trip_ids: list[str]) -> Refusal:
    """It blames the leg that does not fit, and offers only times that have been seen to be bookable."""
    day, now = draft.day, draft.now
    rest = draft.searched
    if rest is None or rest.workday is not day or rest.free != trip_ids:
        rest = Remainder(day, now, runs_for(day, now, trip_ids, SEARCH_RUNS), trip_ids)
    entries = left_out(rest, trip_ids, draft.effort.budget, together=True)
    shifts = {offer: dict.fromkeys(trip_ids, 0) | dict(offer.moves) for offer in entries[0].offers}
    offers = tuple(offer for offer, moves in shifts.items() if any(moves.values()) and _fits(draft, moves))
    blamed = [entry for entry in entries if entry.cause not in ("other_trip", "no_room")]
    moved = [entry for entry in entries if offers and dict(offers[0].moves).get(entry.trip_id)]
    alone = (entry for entry in entries if len(entries) == 1 or not _fits(draft, {entry.trip_id: 0}))
    entry = next(iter(blamed or moved), None) or next(alone, entries[0])
    reason, trip = (
        entry.reason.removesuffix(offered(entry.offers)).removeprefix(f"{MUST_SERVE_NOTE} "),
        day.trip(entry.trip_id),
    )
    if entry.cause in ("no_room", "too_late"):
        reason = reason.partition(" for it and the rider's other")[0]
        reason += "" if offers else "; no other time within an hour was found"
    reason = without_ids(day, Unserved(entry.trip_id, reason)).reason
    what = f"The trip of {day.label(entry.trip_id)} from {clock_in_words(day, trip.pickup_window.earliest)}"
    forcible = entry.cause not in ("capacity", "needs")
    return Refusal(f"{what} cannot be served: {reason}.", entry.cause, offers, (), forcible, entry.trip_id)


def _fits(draft: Draft, shifts: Mapping[str, int]) -> bool:
    known = draft.day.state.bookings
    moved = {name: replace(known[name], trip=bookings.shifted(known[name].trip, move)) for name, move in shifts.items()}
    trial = replace(draft, day=draft.day.with_bookings(moved), waiting=[])
    place(trial, list(moved), Effort(Budget(0)), required=True)
    return trial.day.carriers.keys() >= moved.keys()
