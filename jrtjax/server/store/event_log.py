"""Each day as a log. A row holds the events of one change, their author, and the bookings and runs that they changed.

A day at any revision is the snapshot before it with the later entries replayed, which needs no search.
"""

import json
import zlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from jrtjax.operations.log import Entry, replayed
from jrtjax.operations.stored.codec import dump_entry, dump_state, load_entry, load_state
from jrtjax.operations.workday import DayState
from jrtjax.problem.service import Service
from jrtjax.server.store import format_1
from jrtjax.server.store.database import Database
from jrtjax.server.store.schema import SCHEMA

# A snapshot is taken when this many entries, or this many compressed bytes of them, have followed the last.
SNAPSHOT_ENTRIES, SNAPSHOT_BYTES = 100, 400_000
NEWEST = 2**62


@dataclass(frozen=True)
class Record:
    """A line of a day's history. `at` is in UTC, `action` a fixed word, and `details` say what became of each trip."""

    at: str
    author: str
    action: str
    summary: str
    details: Sequence[str] = ()
    undoable: bool = True
    undoes: int | None = None
    revision: int = 0


class Head(NamedTuple):
    """A stored day's latest revision, the time of its first change, and the fingerprint of its service."""

    revision: int = 0
    begun_at: str | None = None
    service: str | None = None


class EventLog:
    def __init__(self, database: Database) -> None:
        self._database = database
        database.migrate(SCHEMA)

    def days(self, first: str = "", last: str = "~") -> list[str]:
        return list(self.heads(first, last))

    def heads(self, first: str, last: str) -> dict[str, Head]:
        query = "SELECT day, revision, begun_at, service FROM days WHERE day BETWEEN ? AND ? ORDER BY day"
        return {day: Head(*head) for day, *head in self._database.rows(query, first, last)}

    def head(self, day: str) -> Head:
        return self.heads(day, day).get(day, Head())

    def state(self, day: str, revision: int, service: Service) -> DayState:
        """The day after every event up to `revision`. Only a day of format 1 needs the `service`."""
        latest = "SELECT revision, kind, state FROM snapshots WHERE day = ? AND revision <= ? ORDER BY revision DESC"
        later = "SELECT entry FROM events WHERE day = ? AND revision > ? AND revision <= ? ORDER BY revision"
        with self._database.reading() as connection:
            since, kind, blob = connection.execute(f"{latest} LIMIT 1", (day, revision)).fetchone() or (0, "", b"")
            entries = connection.execute(later, (day, since, revision)).fetchall()
        if kind == "format 1":
            state = format_1.converted(blob, service)
        else:
            state = load_state(zlib.decompress(blob)) if blob else DayState()
        for (entry,) in entries:
            state = replayed(state, load_entry(zlib.decompress(entry)))
        return state

    def append(
        self, day: str, record: Record, entry: Entry, state: DayState, service: str, riders: Collection[str]
    ) -> int:
        """Store the change that led to `state`, and return its revision. No revision is ever used twice."""
        line = (day, record.at, record.author, record.action, record.summary, record.undoable, record.undoes)
        row = (*line, json.dumps(record.details), _packed(dump_entry(entry)))
        kind = self._snapshot_due(day)
        snapshot = _packed(dump_state(state)) if kind else None
        with self._database.transaction() as connection:
            revision = connection.execute(f"INSERT INTO events VALUES (NULL{', ?' * len(row)})", row).lastrowid or 0
            connection.execute(
                "INSERT INTO days VALUES (?, ?, ?, ?)"
                " ON CONFLICT (day) DO UPDATE SET revision = excluded.revision, service = excluded.service",
                (day, revision, record.at, service),
            )
            connection.executemany("INSERT OR IGNORE INTO day_riders VALUES (?, ?)", [(one, day) for one in riders])
            if snapshot:
                # The last one stays, so that undoing a recent change replays little.
                older = "SELECT revision FROM snapshots WHERE day = ?1 AND kind = 'cache' ORDER BY revision DESC"
                connection.execute(
                    f"DELETE FROM snapshots WHERE day = ?1 AND revision < ({older} LIMIT 1) AND kind = 'cache'", (day,)
                )
                connection.execute("INSERT INTO snapshots VALUES (?, ?, ?, ?)", (day, revision, kind, snapshot))
        return revision

    def _snapshot_due(self, day: str) -> str | None:
        """The kind of snapshot to store with the next entry, if any."""
        latest = "SELECT revision, kind FROM snapshots WHERE day = ? ORDER BY revision DESC LIMIT 1"
        since, kind = next(iter(self._database.rows(latest, day)), (0, ""))
        if kind == "format 1":
            # Its conversion depends on the service, so later entries must not build on it.
            return "base"
        later = "SELECT count(*), total(length(entry)) FROM events WHERE day = ? AND revision > ?"
        ((count, size),) = self._database.rows(later, day, since)
        return "cache" if count + 1 >= SNAPSHOT_ENTRIES or size >= SNAPSHOT_BYTES else None

    def history(self, day: str, count: int = -1, before: int = NEWEST, after: int = 0) -> list[Record]:
        """The last `count` records between those revisions, the newest first."""
        return self._records("revision < ? AND revision > ?", day, before, after, count)

    def last_undoable(self, day: str) -> Record | None:
        standing = "undoable AND NOT EXISTS (SELECT 1 FROM events undoing WHERE undoing.undoes = events.revision)"
        return next(iter(self._records(standing, day, 1)), None)

    def last_of(self, day: str, action: str) -> Record | None:
        return next(iter(self._records("action = ?", day, action, 1)), None)

    def _records(self, condition: str, *values: object) -> list[Record]:
        columns = "at, author, action, summary, details, undoable, undoes, revision"
        query = f"SELECT {columns} FROM events WHERE day = ? AND {condition} ORDER BY revision DESC LIMIT ?"
        return [
            Record(at, author, action, summary, json.loads(details), bool(undoable), *rest)
            for at, author, action, summary, details, undoable, *rest in self._database.rows(query, *values)
        ]

    def entries(self, day: str, first: int = 0, last: int = NEWEST) -> Iterator[tuple[int, bytes]]:
        """Each revision's entry as JSON, for `load_entry`. Format 1 kept none, and erasing a rider removes a day's."""
        query = "SELECT revision, entry FROM events WHERE day = ? AND revision BETWEEN ? AND ? AND entry IS NOT NULL"
        for revision, entry in self._database.rows(f"{query} ORDER BY revision", day, first, last):
            yield revision, zlib.decompress(entry)

    def days_of_rider(self, rider_id: str) -> list[str]:
        """Those on which the rider cancelled or was refused are among them."""
        query = "SELECT day FROM days WHERE EXISTS (SELECT 1 FROM day_riders WHERE day = days.day AND rider_id = ?)"
        return [day for (day,) in self._database.rows(f"{query} ORDER BY day", rider_id)]

    def forget_rider(self, day: str, rider_id: str, state: DayState, records: Sequence[Record]) -> None:
        """Make `state` the only version of the day, and give these records their new text."""
        snapshot = _packed(dump_state(state))
        texts = [(record.summary, json.dumps(record.details), record.revision) for record in records]
        with self._database.transaction() as connection:
            connection.execute("DELETE FROM snapshots WHERE day = ?", (day,))
            connection.execute("DELETE FROM summaries WHERE day = ?", (day,))
            connection.execute("DELETE FROM day_riders WHERE day = ? AND rider_id = ?", (day, rider_id))
            connection.execute("UPDATE events SET entry = NULL, undoable = 0 WHERE day = ?", (day,))
            connection.executemany("UPDATE events SET summary = ?, details = ? WHERE revision = ?", texts)
            connection.execute(
                "INSERT INTO snapshots SELECT day, revision, 'base', ? FROM days WHERE day = ?", (snapshot, day)
            )


def _packed(content: bytes) -> bytes:
    return zlib.compress(content, level=3)
