"""Each day as a log of events. An entry holds the event, its author and a patch: what the event did to the day.

A day at any revision is the snapshot before it with the later patches applied. The patches, and not the events, are
replayed, since a search with a time limit need not find the same schedule twice.
"""

import json
import sqlite3
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from jrtjax.server.store.database import Database
from jrtjax.server.store.patches import Patch, patched
from jrtjax.server.store.schema import SCHEMA, packed, unpacked

# Opening a day applies fewer patches than this.
SNAPSHOT_INTERVAL = 100
NEWEST = 2**62


@dataclass(frozen=True)
class Entry:
    """A line of a day's history. `at` is in UTC, `action` a fixed word, and `details` say what became of each trip."""

    at: str
    author: str
    action: str
    summary: str
    details: Sequence[str] = ()
    event: Any = None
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

    def days_of_rider(self, rider_id: str) -> list[str]:
        """Those on which the rider was cancelled or refused are among them."""
        return [day for (day,) in self._database.rows("SELECT day FROM day_riders WHERE rider_id = ?", rider_id)]

    def state(self, day: str, revision: int) -> Any:
        """The day's JSON form after every event up to `revision`. None if it had not begun."""
        latest = "SELECT revision, state FROM snapshots WHERE day = ? AND revision <= ? ORDER BY revision DESC LIMIT 1"
        later = "SELECT patch FROM events WHERE day = ? AND revision > ? AND revision <= ? ORDER BY revision"
        with self._database.reading() as connection:
            since, snapshot = connection.execute(latest, (day, revision)).fetchone() or (revision, None)
            patches = connection.execute(later, (day, since, revision)).fetchall()
        state = snapshot and unpacked(snapshot)
        for (patch,) in patches:
            state = patched(state, unpacked(patch)) if patch else state
        return state

    def needs_snapshot(self, day: str) -> bool:
        """Whether the next entry should have one: it is the day's first, or the last snapshot is far behind."""
        ((last,),) = self._database.rows("SELECT max(revision) FROM snapshots WHERE day = ?", day)
        since = "SELECT count(*) FROM events WHERE day = ? AND revision > ?"
        return last is None or self._database.rows(since, day, last)[0][0] + 1 >= SNAPSHOT_INTERVAL

    def append(self, day: str, entry: Entry, patch: Patch, snapshot: Any, service: str, riders: Collection[str]) -> int:
        """Store one change and return its revision. No revision is ever used twice, even after a day is erased."""
        head = (day, entry.at, entry.author, entry.action, entry.summary, entry.undoable, entry.undoes)
        row = (*head, json.dumps(entry.details), json.dumps(entry.event), packed(patch))
        state = snapshot and packed(snapshot)
        with self._database.transaction() as connection:
            revision = connection.execute(f"INSERT INTO events VALUES (NULL{', ?' * len(row)})", row).lastrowid or 0
            connection.execute(
                "INSERT INTO days VALUES (?, ?, ?, ?)"
                " ON CONFLICT DO UPDATE SET revision = excluded.revision, service = excluded.service",
                (day, revision, entry.at, service),
            )
            connection.executemany("INSERT OR IGNORE INTO day_riders VALUES (?, ?)", [(one, day) for one in riders])
            if state:
                connection.execute("INSERT INTO snapshots VALUES (?, ?, ?)", (day, revision, state))
        return revision

    def history(self, day: str, count: int = -1, before: int = NEWEST, action: str | None = None) -> list[Entry]:
        """The last `count` entries before that revision, the newest first."""
        return self._entries("revision < ? AND action = coalesce(?, action)", day, before, action, count)

    def last_undoable(self, day: str) -> Entry | None:
        standing = "undoable AND NOT EXISTS (SELECT 1 FROM events undoing WHERE undoing.undoes = events.revision)"
        return next(iter(self._entries(standing, day, 1)), None)

    def _entries(self, condition: str, *values: object) -> list[Entry]:
        columns = "at, author, action, summary, details, event, undoable, undoes, revision"
        query = f"SELECT {columns} FROM events WHERE day = ? AND {condition} ORDER BY revision DESC LIMIT ?"
        return [
            Entry(at, author, action, summary, json.loads(details), json.loads(event or "null"), bool(undoable), *rest)
            for at, author, action, summary, details, event, undoable, *rest in self._database.rows(query, *values)
        ]

    def rewrite(self, day: str, state: Any, entries: Sequence[Entry], rider_id: str) -> None:
        """Make `state` the day's only version, and replace the text of these entries, so that a rider is forgotten."""
        with self._database.transaction() as connection:
            connection.execute("DELETE FROM snapshots WHERE day = ?", (day,))
            connection.execute("DELETE FROM summaries WHERE day = ?", (day,))
            connection.execute("DELETE FROM day_riders WHERE rider_id = ? AND day = ?", (rider_id, day))
            connection.execute("UPDATE events SET patch = NULL, undoable = 0 WHERE day = ?", (day,))
            connection.execute(
                "INSERT INTO snapshots SELECT day, revision, ? FROM days WHERE day = ?", (packed(state), day)
            )
            for entry in entries:
                _replace_text(connection, entry)


def _replace_text(connection: sqlite3.Connection, entry: Entry) -> None:
    texts = entry.summary, json.dumps(entry.details), json.dumps(entry.event), entry.revision
    connection.execute("UPDATE events SET summary = ?, details = ?, event = ? WHERE revision = ?", texts)
