"""Events that concern the day's plan as a whole. Each returns a summary of itself."""

from dataclasses import replace

from jrtjax.operations import events
from jrtjax.operations.commitments import has_begun, linked_with
from jrtjax.operations.explain.sentences import without_ids
from jrtjax.operations.planning import fingerprint
from jrtjax.operations.publishing import revision_of
from jrtjax.operations.refusal import refuse_unless
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.state import TAXI, Manifest, Run, patched
from jrtjax.operations.workday import updated
from jrtjax.problem.words import counted


def repair(draft: Draft, event: events.Repair) -> str:
    """A leg that breaks a rule between a rider's trips is placed afresh, unless it is locked or has begun."""
    draft.steady, draft.forestall = True, event.forestall
    draft.disturbed.update(name for name, run in draft.day.state.runs.items() if run.is_available(draft.now))
    draft.check_again(draft.day.state.runs)
    day, rules = draft.day, ("same_vehicle", "vehicle_waits", "leg_order", "appointment")
    legs = {
        leg
        for f in day.breaches
        if f.rule in rules and f.trip_id in day.carriers
        for leg in linked_with(day, f.trip_id)
    }
    if draft.consent and not any(run.holds or run.out_of_service for run in day.state.runs.values()):
        draft.take_off([leg for leg in legs if not day.state.bookings[leg].lock and not has_begun(day, leg, draft.now)])
    draft.waiting += [
        name for name, one in draft.day.state.bookings.items() if one.due and name not in draft.day.carriers
    ]
    return "Repaired the schedule"


def publish(draft: Draft, event: events.Publish) -> str:
    day = draft.day
    draft.update(
        [name for name, one in day.state.bookings.items() if one.active and (name in day.carriers or one.awaits_call)],
        status="promised",
    )
    untold = [name for name in day.carriers if day.state.bookings[name].told is None]
    draft.day = draft.day.changed(published=True)
    notified(draft, events.Notified(tuple(day.state.manifests | day.state.runs), tuple(untold)))
    return "Published the day"


def notified(draft: Draft, event: events.Notified) -> str:
    day, manifests = draft.day, {}
    for name in event.runs:
        if name in day.state.runs:
            manifests[name] = Manifest(day.run(name).route, revision_of(day, name))
        elif name in day.state.manifests:
            manifests[name] = Manifest(replace(day.state.manifests[name].route, stops=()), revision_of(day, name))
    bookings = {name: day.state.bookings[name] for name in event.trip_ids if name in day.state.bookings}
    told = {name: replace(one, told=_told(draft, name)) for name, one in bookings.items()}
    draft.day = day.changed(manifests=updated(day.state.manifests, manifests)).with_bookings(told)
    return f"Reprinted {counted(len(manifests), 'manifest')} and rang {counted(len(told), 'rider')}"


def change_service(draft: Draft, event: events.ChangeService) -> str:
    """A run whose vehicle type is gone gets the first one. What the new rules forbid is repaired, or else recorded."""
    day = draft.day.changed(bounds=None, most_trips=max(draft.day.state.most_trips, len(draft.day.trips)))
    kinds = [kind.name for kind in day.service.vehicle_types]
    retyped = {
        name: replace(run, route=replace(run.route, vehicle_type=kinds[0]))
        for name, run in day.state.runs.items()
        if run.route.vehicle_type not in kinds
    }
    draft.day = day.with_runs(retyped)
    draft.send_by_taxi([name for name, run in day.carriers.items() if run == TAXI])
    draft.check_again(day.state.runs)
    for name in day.state.runs:
        if draft.day.run(name).faults and draft.day.run(name).route.shift_end >= draft.now:
            draft.set_runs([draft.retimed(draft.day.run(name))])
            draft.disturbed.add(name)
    return "Changed the service"


def new_schedule(draft: Draft, event: events.NewSchedule) -> str:
    """Bookings may have changed since the search began. Trips that are gone are left out, and new ones inserted."""
    day, bookings = draft.day, draft.day.state.bookings
    same_trips, unchanged = _compared_with_basis(draft, event)
    carriers = {stop.trip_id: route.vehicle for route in event.routes for stop in route.stops}
    carriers |= dict.fromkeys(event.overflow, TAXI)
    due = {name: one for name, one in bookings.items() if one.due}
    gone = {name for name, run in carriers.items() if name not in due or due[name].lock not in ("", run)}
    idle = {name: run for name, run in day.state.runs.items() if not run.scheduled}
    draft.day = day.changed(runs=idle, bounds=event.bounds if same_trips else None)
    draft.update([name for name, run in day.carriers.items() if run == TAXI], fare=None)
    draft.send_by_taxi([name for name in event.overflow if name not in gone])
    runs = [replace(day.state.runs.get(route.vehicle) or Run(route), route=route) for route in event.routes]
    draft.set_runs([draft.without(run, gone) for run in runs])
    if unchanged:
        entries = (without_ids(day, entry) for entry in event.unserved if entry.trip_id in due)
        draft.day = draft.day.with_bookings(
            {e.trip_id: replace(due[e.trip_id], fare=None, unserved=e) for e in entries}
        )
    else:
        stale = [run.route.vehicle for run in runs if gone & run.trip_ids.keys() or draft.run(run.route.vehicle).faults]
        draft.set_runs([draft.retimed(draft.run(name)) for name in stale])
        draft.disturbed.update(stale)
        draft.waiting += [name for name in due if name not in draft.day.carriers]
    draft.replanning, draft.within_rules = True, event.improvement or not unchanged
    if event.improvement:
        return f"Improved the schedule: {counted(len(carriers.items() - day.carriers.items()), 'trip')} changed runs"
    return f"Planned the day: {len(draft.day.carriers):,} of {counted(len(day.trips), 'trip')} served"


def _compared_with_basis(draft: Draft, event: events.NewSchedule) -> tuple[bool, bool]:
    """Whether the trips, and the whole day, are still as they were searched. Refuses a result that is of no use."""
    day, stays = draft.day, "The schedule stays as it was"
    same_service, same_trips, same_runs = (a == b for a, b in zip(fingerprint(day), event.basis, strict=True))
    refuse_unless(same_service, f"{stays}, since the service changed during the search.", "stale")
    begun = day.under_way(draft.now) or any(route.shift_start <= draft.now for route in event.routes)
    unchanged = same_trips and same_runs and (draft.now <= event.planned_from or not begun)
    in_use = begun or day.published or any(run.out_of_service or run.holds for run in day.state.runs.values())
    mergeable = not in_use and not event.improvement
    refuse_unless(unchanged or mergeable, f"{stays}, since the day changed during the search.", "stale")
    return same_trips, unchanged


def undo(draft: Draft, event: events.Undo) -> str:
    draft.day = replace(draft.day, state=patched(draft.day.state, event.patch))
    draft.restored = True
    return "Undid the last change"


def start_from_master(draft: Draft, event: events.StartFromMaster) -> str:
    refuse_unless(not draft.day.state.bookings, "The day has bookings already.", "not_empty")
    undo(draft, events.Undo(event.patch))
    return "Started from the master schedule"


def _told(draft: Draft, trip_id: str) -> int | None:
    if draft.day.carriers.get(trip_id) == TAXI:
        return draft.day.trip(trip_id).pickup_window.earliest
    return draft.day.time_of(trip_id, "pickup")
