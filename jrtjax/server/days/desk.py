"""The desk: one data folder, its service, and the days that are open."""

import sqlite3
import threading
from collections import deque
from pathlib import Path
from weakref import WeakValueDictionary

from jrtjax.api.inputs import read_sample, read_service
from jrtjax.problem.errors import InputError
from jrtjax.problem.service import Service
from jrtjax.server.days.improver import Improver
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.days.solving import Solving
from jrtjax.server.days.store import Store
from jrtjax.server.errors import Refused
from jrtjax.server.intake.exports import Exports

# Stands for a date. This day keeps the packaged service, so that trying it out settles nothing.
SAMPLE = "sample"
DAYS_IN_MEMORY = 16


class Desk:
    """Without a `service_file`, the service is the one that the form has written into the folder, if any."""

    def __init__(self, folder: Path, service_file: Path | None = None) -> None:
        self.folder, self.owns_service = folder, service_file is None
        self.service_file = service_file or folder / "service.toml"
        self._service = read_service(self.service_file) if service_file or self.service_file.exists() else None
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._claim = _claimed(folder)
        try:
            self.store = Store(folder / "desk.sqlite")
        except InputError:
            self._claim.close()
            raise
        self.improver = Improver()
        self.solving: Solving | None = None
        self.exports, self.service_lock = Exports(), threading.Lock()
        self._lock = threading.Lock()
        # A day stays open while it is recent or in use, so that there are never two of it.
        self._open: WeakValueDictionary[str, OpenDay] = WeakValueDictionary()
        self._recent: deque[OpenDay] = deque(maxlen=DAYS_IN_MEMORY)

    @property
    def has_service(self) -> bool:
        return self._service is not None

    @property
    def service(self) -> Service:
        if self._service is None:
            raise Refused("The desk has no service yet. Fill in the form under Start, or pass --service.")
        return self._service

    def day(self, name: str) -> OpenDay:
        with self._lock:
            day = self._open.get(name)
            if day is None:
                day = self._open[name] = OpenDay(name, self.store, read_sample()[1] if name == SAMPLE else self.service)
            if day not in self._recent:
                self._recent.append(day)
            return day

    def adopt(self, service: Service) -> None:
        """From now on every day is judged by this service."""
        self.stop_solving()
        with self._lock:
            self._service, days = service, [day for name, day in self._open.items() if name != SAMPLE]
        for day in days:
            with day.turn():
                day.judge_by(service)

    def improve(self, day: OpenDay) -> None:
        """A solve of the day does the same work better."""
        solving = self.solving
        if not (solving and solving.day is day and solving.outcome is None):
            self.improver.start(day)

    def solve(self, day: OpenDay, seconds: float) -> None:
        """One solve at a time, since each uses the whole machine."""
        state = day.current.workday.state
        if state.now is not None:
            raise Refused("This day is under way. Dispatch re-plans what is left of it.")
        if not state.trips:
            raise Refused("This day has no trips yet.")
        with self._lock:
            if self.solving and self.solving.outcome is None:
                raise Refused(f"A solve is running already, for {self.solving.day.name}.")
            self.improver.leave(day)
            self.solving = Solving(day, seconds)

    def stop_solving(self, day: OpenDay | None = None) -> None:
        if (solving := self.solving) and day in (None, solving.day):
            solving.stop()

    def abandon_solving(self, day: OpenDay) -> None:
        if (solving := self.solving) and solving.day is day:
            solving.stop(keep=False)
            self.solving = None

    def close(self) -> None:
        self.stop_solving()
        self.improver.close()
        self.store.close()
        self._claim.close()


def _claimed(folder: Path) -> sqlite3.Connection:
    """SQLite's lock works on every system, and goes with the process however that ends."""
    try:
        claim = sqlite3.connect(folder / "desk.lock", timeout=0, check_same_thread=False)
        claim.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        busy = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
        raise InputError(f"{folder}: {'another jrtjax serve is using this folder' if busy else error}") from error
    return claim
