"""A day in memory, and the one way to change it: wait for its turn, apply the events, store the outcome."""

import datetime
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, Protocol, TypeVar

from jrtjax.api.workday import open_workday
from jrtjax.operations import events
from jrtjax.operations.apply import Outcome, apply
from jrtjax.operations.refusal import Refusal
from jrtjax.operations.workday import DayState, Workday
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.server.days import records
from jrtjax.server.days.clock import Clock, is_over, seconds_into
from jrtjax.server.days.refusals import error_for
from jrtjax.server.days.turns import Turns
from jrtjax.server.errors import Refused, Stale
from jrtjax.server.store.database import Database
from jrtjax.server.store.event_log import EventLog, Head
from jrtjax.server.store.services import Services, fingerprint_of

# Stands for a date. This day keeps the packaged service, so that trying it out changes no setting.
SAMPLE = "sample"
# With no time zone stated, a date further back than this is taken for a replay of old bookings, and not for a slip.
REPLAY_AGE = datetime.timedelta(days=31)

# The revisions that an edit may have been made on. None stands for any.
Seen = Collection[int] | None
Value = TypeVar("Value")
Events = events.Event | Sequence[events.Event]


class Version(NamedTuple):
    revision: int
    workday: Workday


class Committed(NamedTuple):
    """`repeated` says that the events had been applied before, so that nothing was stored."""

    revision: int
    workday: Workday
    summary: str
    changes: Sequence[Any] = ()
    repeated: bool = False
    return_trips: Sequence[str] = ()


class Host(Protocol):
    """What a day needs of the desk."""

    database: Database
    store: EventLog
    services: Services
    clock: Clock
    on_open: list[Callable[["OpenDay"], None]]

    def service_on(self, name: str) -> Service: ...

    def name_of(self, trip: Trip) -> str: ...


class OpenDay:
    """`current` may be read at any time. `tried` and `record` need the turn, which `submit` takes itself."""

    current: Version

    def __init__(self, name: str, desk: Host) -> None:
        self.name, self._desk, self.turns = name, desk, Turns()
        self.date = None if name == SAMPLE else datetime.date.fromisoformat(name)
        # For what is worked out from the day, and must go when it is erased or leaves memory.
        self.memory: dict[str, Any] = {}
        self._opening, self._loaded = threading.RLock(), False

    def open(self) -> None:
        """Read the day and run the desk's hooks, unless that is done. If it fails, the next request tries again."""
        with self._opening:
            if self._loaded:
                return
            with self.turns.taken():
                self.load()
            self._loaded = True
            try:
                self.follow_service()
                for hook in self._desk.on_open if self.date and not self.is_past else ():
                    hook(self)
            except BaseException:
                self._loaded = False
                raise

    def load(self) -> None:
        """With the turn: take the day from the database, under the service that it was stored with."""
        desk, head = self._desk, self._desk.store.head(self.name)
        service = desk.services[head.service] if head.service else desk.service_on(self.name)
        self._head = head._replace(service=head.service or fingerprint_of(service))
        self._last_edit, self.memory = head.revision, {}
        self.current = Version(
            head.revision, self._workday(service, desk.store.state(self.name, head.revision, service))
        )

    def remembered(self, name: str, version: object, make: Callable[[], Value]) -> Value:
        """What `make` gives, made once for each `version` however many ask at the same time."""
        memory = self.memory
        with memory.setdefault(f"{name} lock", threading.Lock()):
            if memory.get(name, (None,))[0] != version:
                memory[name] = version, make()
            return memory[name][1]

    def _workday(self, service: Service, state: DayState) -> Workday:
        return open_workday(service, state, self._desk.name_of)

    @property
    def service(self) -> Service:
        return self.current.workday.service

    @property
    def fingerprint(self) -> str:
        return self._head.service or ""

    @property
    def is_past(self) -> bool:
        return self.date is not None and is_over(self.date, self._desk.clock(), self.service)

    @property
    def has_clock(self) -> bool:
        """A day that was first stored after it had ended, such as one of an old export, is only being studied."""
        begun_at = self._head.begun_at
        begun = datetime.datetime.fromisoformat(begun_at) if begun_at else self._desk.clock()
        return self.date is not None and not is_over(self.date, begun, self.service)

    def now(self) -> int | None:
        """The agency's time in seconds of this day. None before the day, and on one that has no clock."""
        seconds = seconds_into(self.date, self._desk.clock(), self.service) if self.date and self.has_clock else -1
        return None if seconds < 0 else min(seconds, HORIZON)

    def require_bookable(self) -> None:
        if self.date is None or not self.is_past:
            return
        replay = not self.has_clock and self._desk.clock().date() - self.date > REPLAY_AGE
        if self.service.bookings.time_zone or not replay:
            raise Refused(f"{self.date:%A}, {self.name} is over, and takes no bookings.", cause="past_day", offers=[])

    def submit(
        self, happened: Events, author: str, *, seen: Seen = None, undoable: bool = True, **options: Any
    ) -> Committed:
        """Apply one event, or several as one change. A refusal is raised as a DeskError. `options` are `apply`'s."""
        with self.turn(seen):
            return self.record(self.tried(happened, author, **options), undoable=undoable)

    def book(self, trips: Trips, author: str, replacing: Sequence[str] = (), undoable: bool = True) -> Committed:
        """Promise one rider's trips. The trips in `replacing` are cancelled, unless the new ones are refused."""
        self.require_bookable()
        booking = events.Book(trips.items, trips.will_call)
        return self.submit([*map(events.Cancel, replacing), booking], author, undoable=undoable)

    def cancel(self, trip_id: str, author: str, reason: str = "") -> Committed:
        return self.submit(events.Cancel(trip_id, reason), author)

    def follow_service(self) -> bool:
        """Take up the desk's present service for this date, unless the day has been run. Says whether it changed."""
        self.open()
        with self.turns.taken():
            if self.is_past and self.has_clock:
                return False
            service = self._desk.service_on(self.name)
            if (fingerprint := fingerprint_of(service)) == self.fingerprint:
                return False
            workday = self._workday(service, self.current.workday.state)
            if self.current.revision:
                outcome = self.tried(events.ChangeService(), "", workday=workday)
                self.record(outcome, undoable=False, fingerprint=fingerprint)
            else:
                self.current, self._head = Version(0, workday), Head(service=fingerprint)
            return True

    def erase(self, seen: Seen) -> None:
        """The day then opens afresh, so that its standing orders come before any other booking."""
        with self._opening, self.turn(seen):
            self._desk.database.erase_day(self.name)
            self.load()
            self._loaded = False
        self._desk.database.purge()

    @contextmanager
    def turn(self, seen: Seen = None, arrived: float | None = None) -> Iterator[Workday]:
        with self.turns.taken(arrived):
            yield self.as_seen(seen).workday

    def as_seen(self, seen: Seen) -> Version:
        """The present version, unless somebody has edited the day since the view that the caller had of it."""
        current = self.current
        if seen is not None and not any(self._last_edit <= revision <= current.revision for revision in seen):
            changed = "The day has changed since you saw it, so nothing was done. Look again."
            raise Stale(changed, revision=current.revision)
        return current

    def tried(self, happened: Events, author: str, workday: Workday | None = None, **options: Any) -> Outcome:
        """What the events would make of the day. Nothing is stored."""
        workday = workday or self.current.workday
        signed = records.signed(happened, author, self._desk.clock())
        options = {"now": self.now(), "seconds": self._search_seconds, "seed": self.current.revision} | options
        result = apply(workday, signed, **options)
        if isinstance(result, Refusal):
            raise error_for(result, workday, signed)
        return result

    def _search_seconds(self) -> float:
        """What is left of this turn's share, less the time to check and store the result."""
        return self.turns.seconds_left() - 0.02 - 0.00002 * len(self.current.workday.state.bookings)

    def record(self, outcome: Outcome, *, fingerprint: str | None = None, **wording: Any) -> Committed:
        """Store an outcome of the present version. `wording` overrides fields of its line in the history."""
        workday, fingerprint = outcome.workday, fingerprint or self.fingerprint
        if outcome.repeated and fingerprint == self.fingerprint:
            return Committed(*self.current, outcome.summary, repeated=True)
        record, riders = records.record_of(outcome, **wording), records.riders_of(outcome.entry)
        self._desk.services.keep(workday.service, fingerprint)
        revision = self._desk.store.append(self.name, record, outcome.entry, workday.state, fingerprint, riders)
        self._head = Head(revision, self._head.begun_at or record.at, fingerprint)
        self.current = Version(revision, workday)
        if records.is_edit(outcome.entry):
            self._last_edit = revision
        return Committed(revision, workday, record.summary, outcome.changes, False, outcome.return_trips)
