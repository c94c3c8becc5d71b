"""Taking a change back, from the log, without touching what anybody has done since."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from jrtjax.operations import events
from jrtjax.operations.log import patch_between
from jrtjax.operations.stored.codec import load_entry
from jrtjax.operations.workday import DayState
from jrtjax.server.days.clock import seconds_into
from jrtjax.server.days.open_day import Committed, OpenDay, Seen
from jrtjax.server.errors import Refused
from jrtjax.server.store.event_log import EventLog, Record

# Nobody asked for these, so an undo may pass over them. Denials are kept, and the present service applies.
_AUTOMATIC = ("improve", "refuse", "service")


def undone(
    day: OpenDay, log: EventLog, author: str, seen: Seen, revision: int | None, *, own_only: bool = False
) -> Committed:
    """Take back the change with this `revision`, or else the day's last, which must then be the author's own."""
    with day.turn(seen) as workday:
        change, later = _change_and_later(day, log, revision)
        if change.author not in ("", author) and (own_only or revision is None):
            message = f"That change is {change.author}'s, and was not undone: {change.summary}."
            raise Refused(message, cause="others_change", revision=change.revision)
        before = log.state(day.name, change.revision - 1, day.service)
        inverse: list[events.Event]
        if standing := _standing(later):
            inverse = _cancellations(day, log, change, set(before.bookings))
            if not inverse:
                who = standing[0].author or "somebody"
                message = f"That can no longer be undone, since {who} changed the day after it: {standing[0].summary}."
                raise Refused(message, cause="later_change")
        else:
            _require_not_driven(day, change, before)
            inverse = [events.Undo(patch_between(workday.state, replace(before, denials=workday.state.denials)))]
            if any(record.action == "service" for record in later):
                inverse.append(events.ChangeService())
        summary = f"Undid: {change.summary}"
        return day.record(
            day.tried(inverse, author), action="undo", summary=summary, undoable=False, undoes=change.revision
        )


def last_change(log: EventLog, day: str) -> tuple[Record | None, bool]:
    """The day's last change that is of a kind to be undone, and whether later ones still allow that."""
    last = log.last_undoable(day)
    return last, last is not None and (last.action == "book" or not _standing(log.history(day, after=last.revision)))


def _change_and_later(day: OpenDay, log: EventLog, revision: int | None) -> tuple[Record, list[Record]]:
    if revision is None:
        if (last := log.last_undoable(day.name)) is None:
            raise Refused("There is nothing to undo.")
        revision = last.revision
    *later, change = log.history(day.name, after=revision - 1) or [Record("", "", "", "", undoable=False)]
    if change.revision != revision or not change.undoable or any(record.undoes == revision for record in later):
        raise Refused("That change has been undone already, or is not one that can be undone.")
    return change, later


def _require_not_driven(day: OpenDay, change: Record, before: DayState) -> None:
    """Going back must not alter which stops each run has made since the change."""
    if day.date is None or (now := day.now()) is None:
        return
    since = seconds_into(day.date, datetime.datetime.fromisoformat(change.at), day.service)
    times = [
        {(name, *stop): time for name, run in state.runs.items() for stop, time in run.times.items()}
        for state in (before, day.current.workday.state)
    ]
    if any(
        since < time <= now for one, other in (times, times[::-1]) for stop, time in one.items() if stop not in other
    ):
        raise Refused("That can no longer be undone, since the vans have driven on.", cause="driven")


def _standing(later: Sequence[Record]) -> list[Record]:
    """The later changes that going back would remove. A change and its undo cancel out."""
    revisions, undone = {record.revision for record in later}, {record.undoes for record in later}
    return [
        record
        for record in later
        if record.action not in _AUTOMATIC and record.revision not in undone and record.undoes not in revisions
    ]


def _cancellations(day: OpenDay, log: EventLog, change: Record, known_before: set[str]) -> list[events.Event]:
    """A booking of new trips can be taken back at any time, by cancelling them. For any other change, none."""
    happened = [
        event
        for _, entry in log.entries(day.name, change.revision, change.revision)
        for event in load_entry(entry).events
    ]
    if len(happened) != 1 or not isinstance(booking := happened[0], events.Book):
        return []
    now = day.current.workday.state.bookings
    names = [trip.trip_id for trip in (*booking.trips, *booking.will_call) if trip.trip_id not in known_before]
    return [
        events.Cancel(name, "booked by mistake") for name in names if name in now and now[name].status == "promised"
    ]
