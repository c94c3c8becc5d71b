"""A day in memory, and the one way to change it: in turn, through the checker, and onto the disk."""

import datetime
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, Protocol

from pydantic import TypeAdapter

from jrtjax.operations.replan.changes import changes_between
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips
from jrtjax.server.days.clock import Clock, end_of_day, seconds_into
from jrtjax.server.days.turns import Turns
from jrtjax.server.errors import Refused, Stale
from jrtjax.server.scheduling.booking import already_taken, booked, trips_of
from jrtjax.server.scheduling.changes import cancelled
from jrtjax.server.scheduling.dispatch import Proposal
from jrtjax.server.scheduling.workday import DayState, Workday
from jrtjax.server.store.database import Database
from jrtjax.server.store.event_log import Entry, EventLog
from jrtjax.server.store.patches import patch_between
from jrtjax.server.store.services import Services, fingerprint_of

# Stands for a date. This day keeps the packaged service, so that trying it out changes no setting.
SAMPLE = "sample"
MOST_DETAILS, MOST_PROPOSALS = 40, 10
_STATE = TypeAdapter(DayState)


class Version(NamedTuple):
    revision: int
    workday: Workday


class Committed(NamedTuple):
    revision: int
    workday: Workday
    repeated: bool = False


class Host(Protocol):
    """What a day needs of the desk."""

    database: Database
    store: EventLog
    services: Services
    clock: Clock
    on_open: list[Callable[["OpenDay"], None]]

    def service_on(self, name: str) -> Service: ...


class OpenDay:
    """`current` may be read at any time. All else needs the turn."""

    current: Version

    def __init__(self, name: str, desk: Host) -> None:
        self.name, self._desk, self._store, self.turns = name, desk, desk.store, Turns()
        self.date = None if name == SAMPLE else datetime.date.fromisoformat(name)
        self._opening, self._loaded = threading.RLock(), False
        # Each with the revision that it was made on.
        self.proposals: dict[str, tuple[int, Proposal]] = {}

    def open(self) -> None:
        with self._opening:
            if not self._loaded:
                revision = self._store.head(self.name).revision
                self.current = Version(revision, self._at(revision, self._desk.service_on(self.name)))
                self._loaded = True
                for hook in self._desk.on_open if self.date and not self.is_past else ():
                    hook(self)

    def _at(self, revision: int, service: Service) -> Workday:
        return Workday.stored(_STATE.validate_python(self._store.state(self.name, revision) or {}), service)

    @property
    def service(self) -> Service:
        return self.current.workday.agency

    @property
    def is_past(self) -> bool:
        return bool(self.date and seconds_into(self.date, self._desk.clock(), self.service) > end_of_day(self.service))

    def now(self) -> int | None:
        seconds = seconds_into(self.date, self._desk.clock(), self.service) if self.date else -1
        return None if seconds < 0 or self.is_past else seconds

    @contextmanager
    def turn(self, seen: int | None = None, arrived: float | None = None, errand: object = None) -> Iterator[Workday]:
        """`seen` is the revision of the view that an edit was made on."""
        with self.turns.taken(arrived, editing=seen is not None, errand=errand):
            yield self.as_seen(seen)

    def as_seen(self, seen: int | None) -> Workday:
        revision, workday = self.current
        if seen not in (None, revision):
            raise Stale("The day has changed since you saw it, so nothing was done. Look again.", revision=revision)
        return workday if workday.state.now is None else workday.changed(now=max(workday.state.now, self.now() or 0))

    def book(self, trips: Trips, author: str, replacing: tuple[str, ...] = (), undoable: bool = True) -> Committed:
        """Promise one rider's trips. The trips in `replacing` are cancelled, unless the new ones are refused."""
        with self.turn(arrived=time.monotonic()) as workday:
            if not replacing and already_taken(workday, trips):
                return Committed(*self.current, repeated=True)
            for name in replacing:
                workday = cancelled(workday, name, self.patience)
            new, (refusal,) = booked(workday, [trips], self.patience, self.current.revision)
            if refusal:
                raise refusal
            names = ", ".join(trip.trip_id for trip in trips_of(trips))
            self.commit(new, "book", f"Booked {names}", author=author, undoable=undoable)
            return Committed(*self.current)

    def cancel(self, trip_id: str, author: str, reason: str = "") -> Committed:
        with self.turn() as workday:
            new = cancelled(workday, trip_id, self.patience)
            self.commit(new, "cancel", f"Cancelled {trip_id}", author=author, checked=False)
            return Committed(*self.current)

    def offer(self, seen: int, proposal: Proposal) -> str:
        """Hold a proposal for its dispatcher to accept, under the name that is returned."""
        with self.turn(seen):
            name = secrets.token_hex(8)
            self.proposals = dict([*self.proposals.items(), (name, (seen, proposal))][-MOST_PROPOSALS:])
        return name

    def patience(self) -> float:
        """The seconds that this turn's search may still take. Timing, checking and storing come after it."""
        return self.turns.seconds_left() - 0.01 - 0.0001 * len(self.current.workday.state.trips)

    def commit(
        self, new: Workday, action: str, summary: str, *, author: str = "", undoable: bool = True, checked: bool = True
    ) -> None:
        """A day that is under way is not checked: a late van breaks rules, and that must be stored too."""
        old = self.current.workday
        if checked and new.state.now is None:
            if faults := new.faults():
                raise RuntimeError(f"a schedule broke the rule {faults[0].rule!r}, and was withheld")
            if new.broken_promises - old.broken_promises:
                raise RuntimeError("a schedule broke a promise, and was withheld")
        self._record(new, Entry("", author, action, summary, _details(old, new) if undoable else (), None, undoable))

    def undo(self) -> str:
        last = self._store.last_undoable(self.name)
        if last is None:
            raise Refused("There is nothing to undo.")
        new = self._at(last.revision - 1, self.service)
        details = _details(self.current.workday, new)
        self._record(new, entry := Entry("", "", "undo", f"Undid: {last.summary}", details, None, False, last.revision))
        return entry.summary

    def erase(self) -> None:
        self._desk.database.erase_day(self.name)
        self.proposals, self.current = {}, Version(0, self._at(0, self.service))
        self._desk.database.purge()

    def follow_service(self) -> bool:
        """Take up the desk's present service for this date. Says whether that was a change."""
        self.open()
        with self.turn():
            service = self._desk.service_on(self.name)
            if service == self.service:
                return False
            new = Workday.stored(self.current.workday.state, service)
            if self.current.revision:
                self._record(new, Entry("", "", "service", "Changed the service", undoable=False))
            else:
                self.current = Version(0, new)
            return True

    def _record(self, new: Workday, entry: Entry) -> None:
        entry = replace(entry, at=self._desk.clock().astimezone(datetime.UTC).isoformat(timespec="seconds"))
        self._desk.services.keep(new.agency, fingerprint := fingerprint_of(new.agency))
        snapshot = _STATE.dump_python(new.state, mode="json") if self._store.needs_snapshot(self.name) else None
        patch = patch_between(self.current.workday.state, new.state)
        self.current = Version(self._store.append(self.name, entry, patch, snapshot, fingerprint, ()), new)


def _details(old: Workday, new: Workday) -> list[str]:
    changes = changes_between(old.state.schedule, new.state.schedule, ())
    more = [f"and {len(changes) - MOST_DETAILS:,} more"] if len(changes) > MOST_DETAILS else []
    return [*map(str, changes[:MOST_DETAILS]), *more]
