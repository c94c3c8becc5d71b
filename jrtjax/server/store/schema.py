"""The tables that hold days, and the migration from format 1, which kept a whole copy of a day for each change."""

import json
import sqlite3
import zlib
from typing import Any

from jrtjax.server.store.database import Schema, run_script

_TABLES = """
-- `begun_at` is the time of the day's first change, and `service` the fingerprint of the rules that it is run under.
CREATE TABLE days (day TEXT PRIMARY KEY, revision INTEGER NOT NULL, begun_at TEXT NOT NULL, service TEXT);
CREATE TABLE services (fingerprint TEXT PRIMARY KEY, content TEXT NOT NULL);
CREATE TABLE events (
    revision INTEGER PRIMARY KEY AUTOINCREMENT, day TEXT NOT NULL, at TEXT NOT NULL, author TEXT NOT NULL,
    action TEXT NOT NULL, summary TEXT NOT NULL, undoable INTEGER NOT NULL, undoes INTEGER,
    details TEXT NOT NULL, event TEXT, patch BLOB
);
CREATE INDEX events_by_day ON events (day, revision);
CREATE INDEX events_undone ON events (undoes) WHERE undoes IS NOT NULL;
-- The whole day, after every event up to `revision`.
CREATE TABLE snapshots (day TEXT NOT NULL, revision INTEGER NOT NULL, state BLOB NOT NULL, PRIMARY KEY (day, revision));
CREATE TABLE day_riders (rider_id TEXT NOT NULL, day TEXT NOT NULL, PRIMARY KEY (rider_id, day)) WITHOUT ROWID;
CREATE TABLE summaries (
    kind TEXT NOT NULL, day TEXT NOT NULL, revision INTEGER NOT NULL, value TEXT NOT NULL, PRIMARY KEY (kind, day)
)
"""
_FROM_FORMAT_1 = """
INSERT INTO days SELECT day, revision, coalesce((SELECT min(at) FROM history WHERE day = old.day), ''), NULL
    FROM old_days old;
INSERT INTO events SELECT revision, day, at, '', action, summary, revision IN (SELECT revision FROM undo), NULL,
    details, NULL, NULL FROM history;
DELETE FROM sqlite_sequence WHERE name = 'events';
UPDATE sqlite_sequence SET name = 'events' WHERE name = 'history'
"""


def packed(document: Any) -> bytes:
    return zlib.compress(json.dumps(document, separators=(",", ":")).encode(), level=1)


def unpacked(blob: bytes) -> Any:
    return json.loads(zlib.decompress(blob))


def _create(connection: sqlite3.Connection) -> None:
    format_1 = connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'history'").fetchone()
    if not format_1:
        run_script(connection, _TABLES)
        return
    run_script(connection, f"ALTER TABLE days RENAME TO old_days; {_TABLES}; {_FROM_FORMAT_1}")
    # An undo row held the day as it was before its revision.
    states = "SELECT day, revision, state FROM old_days UNION ALL SELECT day, revision - 1, state FROM undo"
    for day, revision, state in connection.execute(states):
        old = unpacked(state)
        connection.execute("INSERT INTO snapshots VALUES (?, ?, ?)", (day, revision, packed(_converted(old))))
        trips = [trip for kind in ("items", "will_call", "skipped") for trip in old.get("trips", {}).get(kind, ())]
        riders = {(trip["rider_id"], day) for trip in trips if trip.get("rider_id")}
        connection.executemany("INSERT OR IGNORE INTO day_riders VALUES (?, ?)", riders)
    run_script(connection, "DROP TABLE old_days; DROP TABLE history; DROP TABLE undo")


def _converted(old: dict[str, Any]) -> dict[str, Any]:
    return old


SCHEMA = Schema("days", (_create,))
