"""The database. A change is one transaction, which is on the disk when `record` returns."""

import datetime
import json
import sqlite3
import threading
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter

from jrtjax.problem.errors import InputError, require
from jrtjax.server.errors import NotStored
from jrtjax.server.scheduling.workday import DayState

FORMAT_VERSION = 1
# How many changes of a day can be undone. Each keeps a whole copy of the day.
UNDO_DEPTH = 30

_APPLICATION_ID = int.from_bytes(b"jrtj")
_SCHEMA = f"""
BEGIN;
CREATE TABLE days (day TEXT PRIMARY KEY, revision INTEGER NOT NULL, state BLOB NOT NULL);
CREATE TABLE history (
    revision INTEGER PRIMARY KEY AUTOINCREMENT, day TEXT NOT NULL, at TEXT NOT NULL,
    action TEXT NOT NULL, summary TEXT NOT NULL, details TEXT NOT NULL
);
CREATE INDEX history_by_day ON history (day, revision);
CREATE TABLE undo (revision INTEGER PRIMARY KEY, day TEXT NOT NULL, state BLOB NOT NULL);
CREATE INDEX undo_by_day ON undo (day, revision);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""
_STATE = TypeAdapter(DayState)


@dataclass(frozen=True)
class Entry:
    """A line of a day's history. `action` is a fixed word, and `details` say what happened to each trip."""

    action: str
    summary: str
    details: Sequence[str] = ()
    undoable: bool = True


class Store:
    def __init__(self, path: Path) -> None:
        self._lock = threading.Lock()
        try:
            path.touch(mode=0o600)
            self._database = sqlite3.connect(path, check_same_thread=False)
            self._prepare(path)
        except sqlite3.Error as error:
            raise InputError(f"{path} cannot be opened as the desk's database: {error}") from error

    def _prepare(self, path: Path) -> None:
        def first(query: str) -> int:
            return self._database.execute(query).fetchone()[0]

        if not first("SELECT count(*) FROM sqlite_master"):
            self._database.executescript(_SCHEMA)
        require(first("PRAGMA application_id") == _APPLICATION_ID, f"{path} is some other program's database")
        version = first("PRAGMA user_version")
        newer = f"{path}: database format {version} is newer than this jrtjax reads ({FORMAT_VERSION}); upgrade jrtjax"
        require(version <= FORMAT_VERSION, newer)
        self._database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON")

    def close(self) -> None:
        with self._lock:
            self._database.close()

    def days(self) -> list[str]:
        return [day for (day,) in self._rows("SELECT day FROM days ORDER BY day")]

    def load(self, day: str) -> tuple[int, DayState]:
        """The day's revision and state. A day that has not begun is empty, at revision 0."""
        for revision, state in self._rows("SELECT revision, state FROM days WHERE day = ?", day):
            return revision, _unpacked(state)
        return 0, DayState()

    def record(self, day: str, state: DayState, entry: Entry, undoes: int | None = None) -> int:
        """Store the day's new state, and return its revision. No revision is ever used twice."""
        packed, at = _packed(state), datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
        with self._transaction() as database:
            line = (day, at, entry.action, entry.summary, json.dumps(entry.details))
            revision = database.execute("INSERT INTO history VALUES (NULL, ?, ?, ?, ?, ?)", line).lastrowid or 0
            if entry.undoable:
                before = "coalesce((SELECT state FROM days WHERE day = :day), :empty)"
                values = {"revision": revision, "day": day, "empty": _packed(DayState()), "depth": UNDO_DEPTH}
                database.execute(f"INSERT INTO undo VALUES (:revision, :day, {before})", values)
                oldest = "SELECT revision FROM undo WHERE day = :day ORDER BY revision DESC LIMIT -1 OFFSET :depth"
                database.execute(f"DELETE FROM undo WHERE revision IN ({oldest})", values)
            database.execute("DELETE FROM undo WHERE revision = ?", (undoes,))
            database.execute("INSERT OR REPLACE INTO days VALUES (?, ?, ?)", (day, revision, packed))
        return revision

    def last_undoable(self, day: str) -> tuple[int, str] | None:
        """Its revision and summary."""
        query = "SELECT revision, summary FROM undo JOIN history USING (revision) WHERE undo.day = ?"
        return next(iter(self._rows(f"{query} ORDER BY revision DESC LIMIT 1", day)), None)

    def state_before(self, revision: int) -> DayState:
        return _unpacked(self._rows("SELECT state FROM undo WHERE revision = ?", revision)[0][0])

    def history(self, day: str, count: int, before: int) -> list[dict[str, object]]:
        """The last `count` entries before that revision, the newest first."""
        query = "SELECT revision, at, action, summary, details FROM history WHERE day = ? AND revision < ?"
        rows = self._rows(f"{query} ORDER BY revision DESC LIMIT ?", day, before, count)
        return [
            {"revision": revision, "at": at, "action": action, "summary": summary, "details": json.loads(details)}
            for revision, at, action, summary, details in rows
        ]

    def erase(self, day: str) -> None:
        with self._transaction() as database:
            for table in "days", "history", "undo":
                database.execute(f"DELETE FROM {table} WHERE day = ?", (day,))
        # The log would go on holding the erased pages.
        with self._transaction() as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    def backup(self) -> bytes:
        """A whole database, as of one moment."""
        with self._lock:
            return self._database.serialize()

    def _rows(self, query: str, *values: object) -> list[tuple]:
        with self._lock:
            return self._database.execute(query, values).fetchall()

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock, self._database:
                yield self._database
        except sqlite3.OperationalError as error:
            raise NotStored(f"The change was not made: it could not be stored ({error}). Is the disk full?") from error


def _packed(state: DayState) -> bytes:
    return zlib.compress(_STATE.dump_json(state, exclude_defaults=True), level=1)


def _unpacked(packed: bytes) -> DayState:
    # A field that has been renamed must not be dropped in silence.
    return _STATE.validate_json(zlib.decompress(packed), extra="forbid")
