"""Reports from the road. Each is written into its run, and returns a summary of itself."""

from dataclasses import replace

from jrtjax.operations import events
from jrtjax.operations.explain.sentences import clock_in_words
from jrtjax.operations.progress.driving import breaks_of, items_of, stops_of, with_items
from jrtjax.operations.refusal import Refusal, Refused, refuse_unless
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.state import Report, Run
from jrtjax.problem.clock import MINUTE, format_clock
from jrtjax.problem.errors import require
from jrtjax.problem.messages import shown
from jrtjax.problem.schedule import Hold, Stop

_StopReport = events.Arrived | events.Done | events.Expected


def arrived(draft: Draft, event: events.Arrived) -> str:
    if event.kind == "pickup" and draft.booking(event.trip_id).status == "no_show":
        draft.update([event.trip_id], pickup=Report(arrived=event.time))
        return f"The van reached {draft.day.label(event.trip_id)} at {clock_in_words(draft.day, event.time)}"
    run, stop = _stop_of(draft, event)
    report = draft.booking(event.trip_id).report(event.kind) or Report()
    if report.arrived != event.time:
        # Whoever arrives early waits for the window to open.
        start = max(event.time, draft.tracker(run).driving.window(stop).earliest)
        _record(draft, run, stop, replace(report, arrived=event.time), start if report.started is None else stop.time)
    return (
        f"Run {run.route.vehicle} reached {draft.day.label(event.trip_id)} at {clock_in_words(draft.day, event.time)}"
    )


def done(draft: Draft, event: events.Done) -> str:
    """The same report twice changes nothing. One with another time corrects the first."""
    run, stop = _stop_of(draft, event)
    report, start = draft.booking(event.trip_id).report(event.kind) or Report(), event.time
    if event.departed and report.departed != event.time:
        dwell = draft.tracker(run).driving.after(stop).free - stop.time
        earlier = [other.time for other in run.route.stops if other != stop and _is_reported(draft, other)]
        guessed = max([event.time - dwell, *(time for time in earlier if time <= event.time)])
        start = min(event.time, stop.time if report != Report() else guessed)
        _record(draft, run, stop, replace(report, started=start, departed=event.time), start)
    elif not event.departed:
        _record(draft, run, stop, replace(report, started=start), start)
    verb = "picked up" if event.kind == "pickup" else "dropped off"
    return f"{draft.day.label(event.trip_id)} was {verb} at {clock_in_words(draft.day, event.time)}"


def expected(draft: Draft, event: events.Expected) -> str:
    run, stop = _stop_of(draft, event)
    too_soon = f"cannot be expected at {format_clock(event.time)}, which is before {format_clock(draft.now)}"
    require(event.time >= draft.now, f"the {event.kind} of {shown(event.trip_id)} {too_soon}")
    require(not _is_reported(draft, stop), f"the {event.kind} of {shown(event.trip_id)} is reported twice")
    _hold_up(draft, run, event.time - stop.time, stop)
    when = clock_in_words(draft.day, event.time)
    return f"Run {run.route.vehicle} is expected for {draft.day.label(event.trip_id)} at {when}"


def late(draft: Draft, event: events.Late) -> str:
    run = draft.run(event.run)
    refuse_unless(run.scheduled, f"Run {event.run} has no trips.", "not_found")
    _hold_up(draft, run, event.seconds)
    draft.disturbed.add(event.run)
    return f"Run {event.run} is {round(event.seconds / MINUTE)} min late"


def no_show(draft: Draft, event: events.NoShow) -> str:
    """A vehicle that has been to the pickup, or is about to get there, goes on from that door."""
    name, booking = event.trip_id, draft.booking(event.trip_id)
    boarded = booking.dropoff or (booking.pickup and booking.pickup.started is not None)
    require(not boarded, f"a stop of {shown(name)} is reported, but its rider did not show")
    if run := draft.day.state.runs.get(draft.day.carriers.get(name, "")):
        leaves = _leaves_door(draft, run, name) if event.time is None else event.time
        if leaves is not None:
            later = [hold for hold in run.holds if hold.until > max(leaves, draft.now if event.time is None else 0)]
            held = _held(
                replace(run, holds=tuple(h for h in run.holds if h not in later)), Hold(run.route.vehicle, leaves, name)
            )
            draft.day = draft.day.with_runs({run.route.vehicle: replace(held, holds=(*held.holds, *later))})
    disturbed = set(draft.disturbed)
    draft.take_off([name])
    if event.time is not None:
        # A driver's own report moves no other trip, since that driver may have no signal to hear of it.
        draft.disturbed = disturbed
    if booking.status != "no_show" or event.time is not None:
        closed_at = max(0, draft.now) if event.time is None else event.time
        draft.update([name], status="no_show", closed_at=closed_at, lock="", unserved=None, awaits_call=False)
    return f"{draft.day.label(name)} is a no-show"


def _leaves_door(draft: Draft, run: Run, trip_id: str) -> int | None:
    """When the vehicle can leave the door of a rider who is not there. None if it has not set out for that door."""
    tracker, pickup = draft.tracker(run), Stop(trip_id, "pickup", run.times[trip_id, "pickup"])
    at, driving = tracker.so_far(run), tracker.driving
    if pickup not in at.fixed:
        there = driving.arrival(at.position.until(draft.now), driving.place(pickup))
        if pickup != at.next_stop or at.state == "waiting" or there < pickup.time:
            return None
    return max(pickup.time, min(draft.now, driving.after(pickup).free))


def _stop_of(draft: Draft, event: _StopReport) -> tuple[Run, Stop]:
    what, time = f"the {event.kind} of {shown(event.trip_id)}", draft.day.time_of(event.trip_id, event.kind)
    if time is None:
        raise Refused(Refusal(f"{what} is on no route", "not_found"))
    too_late = f"cannot be done at {format_clock(event.time)}, which is after {format_clock(max(0, draft.now))}"
    require(isinstance(event, events.Expected) or event.time <= draft.now, f"{what} {too_late}")
    return draft.day.run(draft.day.carriers[event.trip_id]), Stop(event.trip_id, event.kind, time)


def _is_reported(draft: Draft, stop: Stop) -> bool:
    return draft.day.state.bookings[stop.trip_id].report(stop.kind) is not None


def _held(run: Run, hold: Hold) -> Run:
    return replace(run, holds=(*(old for old in run.holds if old.trip_id and old.trip_id != hold.trip_id), hold))


def _record(draft: Draft, run: Run, stop: Stop, report: Report, start: int) -> None:
    """Write in a stop's actual time. It goes ahead of any that were due before it and are not yet made."""
    tracker = draft.tracker(run)
    were_made, driving = stops_of(tracker.so_far(run).fixed), tracker.driving
    draft.update([stop.trip_id], **{stop.kind: report})
    overstayed = report.departed is not None and report.departed > driving.after(replace(stop, time=start)).free
    if start == stop.time and stop in were_made and not overstayed:
        return
    route, actual = run.route, {one: one.time for one in run.route.stops if _is_reported(draft, one)} | {stop: start}
    last = max(map(route.stops.index, actual))
    written = [one for one in route.stops[: last + 1] if one in actual or one in were_made]
    made = _in_order(written, actual)
    for number, one in enumerate(made):
        boarded = one.kind == "pickup" or any(other.trip_id == one.trip_id for other in made[:number])
        require(boarded, f"done: {one.trip_id} is dropped off before it is picked up; give its pickup's time too")
    items = items_of(route)
    begun = [rest for rest in breaks_of(items[: items.index(written[-1])]) if rest.start < made[-1].time]
    # A stop that was made during a break cut it short.
    rests = [replace(r, end=min(r.end, *(one.time for one in made if one.time > r.start))) for r in begun]
    departed = (draft.booking(made[-1].trip_id).report(made[-1].kind) or Report()).departed or 0
    hold = Hold(route.vehicle, max(made[-1].time, departed))
    ahead = [item for item in items if item not in written and item not in begun]
    timed, at = driving.pushed(driving.after(made[-1]).until(hold.until), ahead)
    route = with_items(replace(route, shift_start=min(route.shift_start, made[0].time)), [*made, *rests, *timed])
    # A time that is put right afterwards does not end a delay that has been reported since.
    later = run.holds and run.holds[-1].until > max(draft.now, hold.until) and stop in were_made
    new = replace(run, route=driving.closed(route, draft.day.kind_of(run), at))
    if not later and not (run.holds and run.holds[-1].trip_id and run.holds[-1].until >= hold.until):
        new = _held(new, hold)
    draft.set_runs([new])


def _in_order(stops: list[Stop], actual: dict[Stop, int]) -> list[Stop]:
    """By their actual times. One with none was made as written, as far as those before and after it allow."""
    times = [actual.get(stop, stop.time) for stop in stops]
    for number, stop in enumerate(stops):
        if stop not in actual:
            following = min(actual[other] for other in stops[number:] if other in actual)
            times[number] = min(max(times[: number + 1]), following)
    return sorted((replace(stop, time=time) for stop, time in zip(stops, times, strict=True)), key=lambda s: s.time)


def _hold_up(draft: Draft, run: Run, delay: int, overdue: Stop | None = None) -> None:
    """The vehicle reaches its next stop, or else its depot, so much later than written. A break before that stays."""
    tracker = draft.tracker(run)
    at, driving = tracker.so_far(run, overdue), tracker.driving
    stop, breaks = at.next_stop, breaks_of(at.ahead[: at.count_through(at.next_stop) or None])
    at = tracker.advanced(at, sum(not rest.at_next_stop for rest in breaks))
    place, due = (driving.place(stop), stop.time) if stop else (at.kind.last_depot, run.route.shift_end)
    here = tracker.departure(at)
    resting = sum(rest.end - rest.start for rest in breaks if rest.at_next_stop)
    until = max(here.free, driving.leaving(here, place, due + max(0, delay) - resting))
    absent = run.holds[-1].trip_id if run.holds and here.free == run.holds[-1].until else ""
    run = _held(run, Hold(at.name, until, absent))
    at = replace(at, run=run, state="running", position=here.until(until))
    draft.set_runs([replace(run, route=tracker.projected(at, at.ahead))])
