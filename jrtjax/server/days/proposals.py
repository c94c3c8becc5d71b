"""A dispatcher's report is first applied without being stored, so that its consequences can be accepted or not."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass

from jrtjax.operations import events
from jrtjax.operations.apply import Outcome
from jrtjax.problem.clock import MINUTE, shown_clock
from jrtjax.problem.errors import require
from jrtjax.server.days.open_day import Committed, OpenDay, Seen
from jrtjax.server.errors import NotFound, Stale

MOST_HELD = 10
SEARCH_SECONDS = 1.5
# A dispatcher's clock shows no seconds, and need not agree with the desk's.
_MOST_BEHIND, _MOST_AHEAD = MINUTE, 10 * MINUTE


@dataclass(frozen=True)
class Proposal:
    """`outcome` is what `reports` make of the day's `revision` at the time `now`."""

    name: str
    revision: int
    now: int
    reports: Sequence[events.Event]
    rescue: bool
    outcome: Outcome


def proposed(
    day: OpenDay, reports: Sequence[events.Event], author: str, seen: Seen, stated: int | None, *, rescue: bool
) -> Proposal:
    """It does not take the day's turn, so callers do not wait for its search."""
    revision, workday = day.as_seen(seen)
    require(workday.state.bookings, "This day has no trips.")
    now = _time_of_report(day, stated)
    outcome = day.tried(reports, author, workday, now=now, seconds=SEARCH_SECONDS, consent=True, rescue=rescue)
    proposal = Proposal(secrets.token_hex(8), revision, now, reports, rescue, outcome)
    with day.turn(seen):
        day.memory["proposals"] = [*day.memory.get("proposals", ()), proposal][-MOST_HELD:]
    return proposal


def accepted(day: OpenDay, name: str, author: str) -> Committed:
    """If vans have driven on since, the reports are applied afresh. That may break no promise that was not shown."""
    proposal = next((one for one in day.memory.get("proposals", ()) if one.name == name), None)
    if proposal is None:
        raise NotFound("That proposal is no longer held. Send the report again.")
    with day.turn([proposal.revision]):
        outcome, now = proposal.outcome, max(proposal.now, day.now() or 0)
        overtaken = day.current.revision != proposal.revision or now > proposal.now + _MOST_BEHIND
        if overtaken or outcome.entry.events[0].author != author:
            outcome = day.tried(proposal.reports, author, now=now, consent=True, rescue=proposal.rescue)
            if _dropped(outcome) - _dropped(proposal.outcome):
                raise Stale("The vans have driven on, and other riders would now be affected. Send the report again.")
        return day.record(outcome, action="dispatch")


def _dropped(outcome: Outcome) -> set[str]:
    return {change.trip_id for change in outcome.changes if change.kind == "dropped"}


def _time_of_report(day: OpenDay, stated: int | None) -> int:
    clock, reached = day.now(), day.current.workday.state.now or 0

    def shown(time: int) -> str:
        return shown_clock(time, day.service.clock_hours)

    if clock is not None:
        require((stated or 0) <= clock + _MOST_AHEAD, f"It is {shown(clock)} now, so {shown(stated or 0)} is to come.")
        return max(clock, reached, stated or 0)
    require(stated is not None or reached, "Give the time of the report, since this day is not today.")
    back = f"The day has reached {shown(reached)} already. To go back, undo the last change."
    require(stated is None or stated > reached - _MOST_BEHIND, back)
    return max(stated or 0, reached)
