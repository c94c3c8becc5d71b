"""How an outcome is written into a day's history."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from jrtjax.operations import events
from jrtjax.operations.apply import Outcome
from jrtjax.operations.log import Entry
from jrtjax.server.store.event_log import Record

MOST_DETAILS = 40
# An event that is not listed is a report from the road.
_ACTIONS: dict[type, str] = {
    events.Book: "book",
    events.Cancel: "cancel",
    events.Edit: "edit",
    events.Import: "import",
    events.StartFromMaster: "import",
    events.Wait: "wait",
    events.Deny: "refuse",
    events.Move: "place",
    events.Lock: "place",
    events.Unlock: "unlock",
    events.Publish: "publish",
    events.Notified: "notify",
    events.NewSchedule: "plan",
    events.ChangeService: "service",
    events.Undo: "undo",
}
# These come all day long and overrule nobody, so an edit made on an earlier view is still taken.
_ROUTINE = (events.Arrived, events.Done, events.Deny, events.Notified)


def signed(happened: events.Event | Sequence[events.Event], author: str, at: datetime.datetime) -> list[events.Event]:
    stamp = at.astimezone(datetime.UTC).isoformat(timespec="seconds")
    return [
        replace(one, author=author, at=stamp) for one in (happened if isinstance(happened, Sequence) else [happened])
    ]


def record_of(outcome: Outcome, **wording: Any) -> Record:
    happened, changes = outcome.entry.events, outcome.changes
    actions = [_ACTIONS.get(type(event), "dispatch") for event in happened]
    action = "dispatch" if "dispatch" in actions else actions[-1]
    more = [f"and {len(changes) - MOST_DETAILS:,} more"] if len(changes) > MOST_DETAILS else []
    details = [*(change.message for change in changes[:MOST_DETAILS]), *more]
    return replace(Record(happened[0].at, happened[0].author, action, outcome.summary, details), **wording)


def is_edit(entry: Entry) -> bool:
    """Whether a view from before it is out of date. The background search, which has no author, makes none so."""
    return not all(
        isinstance(event, _ROUTINE) or (isinstance(event, events.NewSchedule) and not event.author)
        for event in entry.events
    )


def riders_of(entry: Entry) -> set[str]:
    changed = entry.patch.values
    trips = [
        *(one.trip for one in changed.bookings.values()),
        *(t for one in changed.denials.values() for t in one.trips),
    ]
    return {*(trip.rider_id for trip in trips), *(row.rider_id for row in changed.unread.skipped)} - {""}
