"""A day in memory, and the one way to change it: in turn, through the checker, and onto the disk."""

import datetime
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from jrtjax.operations.replan.changes import changes_between
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.service import Service
from jrtjax.server.days.store import Entry, Store
from jrtjax.server.days.turns import Turns
from jrtjax.server.errors import Refused, Stale
from jrtjax.server.scheduling.dispatch import Proposal
from jrtjax.server.scheduling.workday import Workday

MOST_DETAILS, MOST_PROPOSALS = 40, 10


class Version(NamedTuple):
    revision: int
    workday: Workday


class OpenDay:
    """`current` may be read at any time. All else needs the turn."""

    def __init__(self, name: str, store: Store, service: Service) -> None:
        self.name, self._store, self.turns = name, store, Turns()
        revision, state = store.load(name)
        self.current = Version(revision, Workday.stored(state, service))
        # Each with the revision that it was made on.
        self.proposals: dict[str, tuple[int, Proposal]] = {}

    @contextmanager
    def turn(self, seen: int | None = None, arrived: float | None = None, errand: object = None) -> Iterator[Workday]:
        """`seen` is the revision of the view that an edit was made on."""
        with self.turns.taken(arrived, editing=seen is not None, errand=errand):
            yield self.as_seen(seen)

    def as_seen(self, seen: int | None) -> Workday:
        revision, workday = self.current
        if seen not in (None, revision):
            raise Stale("The day has changed since you saw it, so nothing was done. Look again.", revision=revision)
        now, clock = workday.state.now, datetime.datetime.now()
        if now is None or self.name != clock.date().isoformat():
            return workday
        # Today's vans drive on between one event and the next.
        return workday.changed(now=max(now, clock.hour * HOUR + clock.minute * MINUTE + clock.second))

    def offer(self, seen: int, proposal: Proposal) -> str:
        """Hold a proposal for its dispatcher to accept, under the name that is returned."""
        with self.turn(seen):
            name = secrets.token_hex(8)
            self.proposals = dict([*self.proposals.items(), (name, (seen, proposal))][-MOST_PROPOSALS:])
        return name

    def patience(self) -> float:
        """The seconds that this turn's search may still take. Timing, checking and storing come after it."""
        return self.turns.seconds_left() - 0.01 - 0.0001 * len(self.current.workday.state.trips)

    def commit(self, new: Workday, action: str, summary: str, *, undoable: bool = True, checked: bool = True) -> None:
        """A day that is under way is not checked: a late van breaks rules, and that must be stored too."""
        old = self.current.workday
        if checked and new.state.now is None:
            if faults := new.faults():
                raise RuntimeError(f"a schedule broke the rule {faults[0].rule!r}, and was withheld")
            if new.broken_promises - old.broken_promises:
                raise RuntimeError("a schedule broke a promise, and was withheld")
        self._record(new, Entry(action, summary, _details(old, new) if undoable else (), undoable))

    def undo(self) -> str:
        last = self._store.last_undoable(self.name)
        if last is None:
            raise Refused("There is nothing to undo.")
        (revision, summary), old = last, self.current.workday
        new = Workday.stored(self._store.state_before(revision), old.agency)
        entry = Entry("undo", f"Undid: {summary}", _details(old, new), undoable=False)
        self._record(new, entry, undoes=revision)
        return entry.summary

    def erase(self) -> None:
        self._store.erase(self.name)
        self.proposals = {}
        revision, state = self._store.load(self.name)
        self.current = Version(revision, Workday(state, self.current.workday.agency))

    def judge_by(self, service: Service) -> None:
        new = Workday.stored(self.current.workday.state, service)
        if self.current.revision:
            self._record(new, Entry("service", "Changed the service", undoable=False))
        else:
            self.current = Version(0, new)

    def _record(self, new: Workday, entry: Entry, undoes: int | None = None) -> None:
        self.current = Version(self._store.record(self.name, new.state, entry, undoes), new)


def _details(old: Workday, new: Workday) -> list[str]:
    changes = changes_between(old.state.schedule, new.state.schedule, ())
    more = [f"and {len(changes) - MOST_DETAILS:,} more"] if len(changes) > MOST_DETAILS else []
    return [*map(str, changes[:MOST_DETAILS]), *more]
