"""The tables that hold days, and the migration from format 1, which kept a whole copy of a day for each change."""

import sqlite3

from jrtjax.server.store.database import Schema, run_script
from jrtjax.server.store.format_1 import riders_in

_TABLES = """
-- `begun_at` is the time of the day's first change, and `service` the fingerprint of the rules that it is run under.
CREATE TABLE days (day TEXT PRIMARY KEY, revision INTEGER NOT NULL, begun_at TEXT NOT NULL, service TEXT);
CREATE TABLE services (fingerprint TEXT PRIMARY KEY, content TEXT NOT NULL);
CREATE TABLE events (
    revision INTEGER PRIMARY KEY AUTOINCREMENT, day TEXT NOT NULL, at TEXT NOT NULL, author TEXT NOT NULL,
    action TEXT NOT NULL, summary TEXT NOT NULL, undoable INTEGER NOT NULL, undoes INTEGER,
    details TEXT NOT NULL, entry BLOB
);
CREATE INDEX events_by_day ON events (day, revision);
CREATE INDEX events_undoable ON events (day, revision) WHERE undoable;
CREATE INDEX events_undone ON events (undoes) WHERE undoes IS NOT NULL;
-- The whole day after every event up to `revision`. `kind` is 'cache' if the log can make it again, or else 'base' or
-- 'format 1'.
CREATE TABLE snapshots (
    day TEXT NOT NULL, revision INTEGER NOT NULL, kind TEXT NOT NULL, state BLOB NOT NULL, PRIMARY KEY (day, revision)
);
CREATE TABLE day_riders (rider_id TEXT NOT NULL, day TEXT NOT NULL, PRIMARY KEY (day, rider_id)) WITHOUT ROWID;
CREATE TABLE summaries (
    kind TEXT NOT NULL, day TEXT NOT NULL, revision INTEGER NOT NULL, value TEXT NOT NULL, PRIMARY KEY (kind, day)
)
"""
_FROM_FORMAT_1 = """
INSERT INTO days
    SELECT day, revision, (SELECT min(at) FROM history WHERE history.day = old_days.day), NULL FROM old_days;
INSERT INTO events
    SELECT revision, day, at, '', action, summary, revision IN (SELECT revision FROM undo), NULL, details, NULL
    FROM history;
INSERT INTO snapshots SELECT day, revision, 'format 1', state FROM old_days;
-- An undo row held the day as it was before its revision.
INSERT INTO snapshots SELECT day, revision - 1, 'format 1', state FROM undo;
DELETE FROM sqlite_sequence WHERE name = 'events';
UPDATE sqlite_sequence SET name = 'events' WHERE name = 'history';
DROP TABLE old_days;
DROP TABLE history;
DROP TABLE undo
"""


def _create(connection: sqlite3.Connection) -> None:
    if not connection.execute("SELECT 1 FROM sqlite_master WHERE name = 'history'").fetchone():
        run_script(connection, _TABLES)
        return
    run_script(connection, f"ALTER TABLE days RENAME TO old_days; {_TABLES}; {_FROM_FORMAT_1}")
    for day, state in connection.execute("SELECT day, state FROM snapshots"):
        connection.executemany("INSERT OR IGNORE INTO day_riders VALUES (?, ?)", [(r, day) for r in riders_in(state)])


SCHEMA = Schema("days", (_create,))
