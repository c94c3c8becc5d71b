"""The desk: one data folder, its service, and the days that are open."""

import datetime
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from jrtjax.api.inputs import read_sample, read_service
from jrtjax.api.workday import open_workday
from jrtjax.operations.workday import Workday
from jrtjax.problem.errors import InputError
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips
from jrtjax.server.days.clock import Clock, local, system_clock
from jrtjax.server.days.erasure import erase_rider_from
from jrtjax.server.days.improver import Improver
from jrtjax.server.days.open_day import SAMPLE, OpenDay
from jrtjax.server.days.solving import Solving
from jrtjax.server.errors import Refused
from jrtjax.server.intake.contacts import Contact, contact_of
from jrtjax.server.intake.exports import Exports
from jrtjax.server.store.database import Database
from jrtjax.server.store.event_log import EventLog, Head
from jrtjax.server.store.services import Services
from jrtjax.server.store.summaries import current_summaries, keep_summaries

DAYS_IN_MEMORY, IDLE_SECONDS = 8, 600
Rows = list[dict[str, Any]]


class Desk:
    """Without a `service_file`, the service is the one that set-up has written into the folder, if any."""

    def __init__(self, folder: Path, service_file: Path | None = None, clock: Clock = system_clock) -> None:
        self.folder, self.owns_service, self.clock = folder, service_file is None, clock
        self.service_file = service_file or folder / "service.toml"
        self._service = read_service(self.service_file) if service_file or self.service_file.exists() else None
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        with ExitStack() as opened:
            opened.enter_context(closing(_claimed(folder)))
            self.database = opened.enter_context(closing(Database(folder / "desk.sqlite")))
            self.database.remove_unfinished_backups()
            self.store, self.services = EventLog(self.database), Services(self.database)
            if self._service:
                self.services.assume(self._service)
            self._opened = opened.pop_all()

        # Other features add to these. The first gives a date's own hours and roster.
        self.calendar: Callable[[datetime.date, Service], Service] = lambda date, base: base
        # Run when a date that is not past comes into memory, before any request sees it.
        self.on_open: list[Callable[[OpenDay], None]] = []
        # Run first when the desk closes, to stop threads that use the database.
        self.on_close: list[Callable[[], None]] = []
        # They complete a caller's rows before these are read, and refuse the trips afterwards by raising a DeskError.
        self.row_hooks: list[Callable[[OpenDay, Rows], Rows]] = []
        self.booking_checks: list[Callable[[OpenDay, Trips], None]] = []
        self.import_hooks: list[Callable[[OpenDay, Trips], Trips]] = []
        # A rider's name and phone, by id.
        self.contacts: Callable[[str], tuple[str, str] | None] = lambda rider_id: None
        # Past days' bookings by label, from `--history`, and what picks the time of a flexible booking on a day.
        self.history: Mapping[str, Trips] = {}
        self.time_chooser: Callable[[OpenDay], Any] = lambda day: None

        self.solving: Solving | None = None
        self.exports, self.service_lock = Exports(), threading.Lock()
        self._lock = threading.Lock()
        # A day stays open while it is recent or in use, so that there are never two of it.
        self._open: WeakValueDictionary[str, OpenDay] = WeakValueDictionary()
        self._last_used: dict[OpenDay, float] = {}
        self.improver = Improver(when_idle=self.release_idle_days)

    @property
    def has_service(self) -> bool:
        return self._service is not None

    @property
    def service(self) -> Service:
        if self._service is None:
            raise Refused("The desk has no service yet. An administrator can describe it under Set-up.")
        return self._service

    def service_on(self, name: str) -> Service:
        return read_sample()[1] if name == SAMPLE else self.calendar(datetime.date.fromisoformat(name), self.service)

    def local_time(self) -> datetime.datetime:
        return local(self.clock(), self._service)

    def today(self) -> datetime.date:
        return self.local_time().date()

    def contact_of(self, trip: Trip) -> Contact:
        return contact_of(trip, self.contacts(trip.rider_id) if trip.rider_id else None)

    def name_of(self, trip: Trip) -> str:
        return self.contact_of(trip).name

    def day(self, name: str) -> OpenDay:
        with self._lock:
            day = self._open.get(name) or self._open.setdefault(name, OpenDay(name, self))
            self._last_used.pop(day, None)
            self._last_used[day] = time.monotonic()
        self.release_idle_days()
        day.open()
        return day

    def open_days(self) -> list[OpenDay]:
        with self._lock:
            return [day for day in self._open.values() if hasattr(day, "current")]

    def release_idle_days(self) -> None:
        with self._lock:
            oldest, latest = time.monotonic() - IDLE_SECONDS, list(self._last_used.items())[-DAYS_IN_MEMORY:]
            self._last_used = {day: used for day, used in latest if used > oldest}

    def stored_days(self, first: str, last: str) -> Iterator[tuple[str, int, Workday]]:
        """The name, revision and contents of each stored day in a range of dates. None is opened or kept in memory."""
        for name, head in self.store.heads(first, last).items():
            yield name, head.revision, self._stored(name, head)

    def summaries(self, first: str, last: str, kind: str, summarise: Callable[[str, Workday], Any]) -> dict[str, Any]:
        """What `summarise` gives, as JSON, for each stored day in a range. It is kept until the day changes."""
        known, heads = current_summaries(self.database, kind, first, last), self.store.heads(first, last)
        for name, head in heads.items():
            if name not in known:
                known[name] = summarise(name, self._stored(name, head))
                keep_summaries(self.database, kind, {(name, head.revision): known[name]})
        return {name: known[name] for name in heads}

    def _stored(self, name: str, head: Head) -> Workday:
        service = self.services[head.service] if head.service else self.service_on(name)
        return open_workday(service, self.store.state(name, head.revision, service), self.name_of)

    def days_of_rider(self, rider_id: str) -> list[str]:
        return self.store.days_of_rider(rider_id)

    def erase_rider(self, rider_id: str) -> None:
        """Make the rider's trips anonymous on every stored day. Cancel those that are still to come first."""
        on_record = self.contacts(rider_id)
        for name in self.days_of_rider(rider_id):
            self.abandon_solving(day := self.day(name))
            erase_rider_from(day, self.store, rider_id, on_record)
        self.exports.clear()
        self.database.purge()

    def adopt(self, service: Service) -> None:
        """From now on every day that is not over is judged by this service."""
        self._service = service
        self.refresh_services()

    def refresh_services(self) -> None:
        """Call this when `calendar` would give other answers. Days that are not in memory ask it when they open."""
        with self._lock:
            days = list(self._open.values())
        for day in days:
            if day.follow_service():
                self.stop_solving(day)

    def improve(self, day: OpenDay) -> None:
        """Unless the day is being solved, which does the same work better."""
        if not (self.solving and self.solving.runs_on(day)):
            self.improver.start(day)

    def solve(self, day: OpenDay, seconds: float, author: str) -> None:
        """One solve at a time, since each uses the whole machine."""
        workday = day.current.workday
        if workday.under_way(day.now()):
            raise Refused("This day is under way. Dispatch re-plans what is left of it.")
        if not workday.trips:
            raise Refused("This day has no trips yet.")
        with self._lock:
            if self.solving and self.solving.outcome is None:
                raise Refused(f"A solve is running already, for {self.solving.name}.")
            self.improver.leave(day)
            self.solving = Solving(day, seconds, author)

    def stop_solving(self, day: OpenDay | None = None) -> None:
        if (solving := self.solving) and (day is None or solving.runs_on(day)):
            solving.stop()

    def abandon_solving(self, day: OpenDay) -> None:
        if (solving := self.solving) and solving.name == day.name:
            solving.stop(keep=False)
            self.solving = None

    def close(self) -> None:
        for hook in self.on_close:
            hook()
        self.stop_solving()
        self.improver.close()
        self._opened.close()


def _claimed(folder: Path) -> sqlite3.Connection:
    """Lock the folder against a second desk. SQLite's lock works on every system, and ends with the process."""
    try:
        claim = sqlite3.connect(folder / "desk.lock", timeout=0, check_same_thread=False)
        claim.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        busy = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
        raise InputError(f"{folder}: {'another jrtjax serve is using this folder' if busy else error}") from error
    return claim
