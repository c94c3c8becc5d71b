"""Who changed a user, a rider, a standing order or the calendar, and when. A day's changes are in its event log."""

import datetime
import sqlite3
from collections.abc import Callable
from dataclasses import dataclass

from jrtjax.server.store.database import Database, Schema

MOST_ENTRIES = 200
_TABLES = """
CREATE TABLE audit (
    id INTEGER PRIMARY KEY, at TEXT NOT NULL, author TEXT NOT NULL,
    kind TEXT NOT NULL, subject TEXT NOT NULL, summary TEXT NOT NULL
);
CREATE INDEX audit_by_subject ON audit (kind, subject, id)
"""

Clock = Callable[[], datetime.datetime]


@dataclass(frozen=True)
class AuditEntry:
    at: str
    author: str
    summary: str


class Audit:
    """The trail of one `kind` of record. A `subject` is the id of one such record."""

    def __init__(self, database: Database, kind: str, clock: Clock) -> None:
        database.migrate(Schema("audit", (_TABLES,)))
        self._database, self._kind, self._clock = database, kind, clock

    def record(self, connection: sqlite3.Connection, author: str, summary: str, subject: str = "") -> None:
        """Call it inside the transaction that makes the change."""
        at = self._clock().astimezone(datetime.UTC).isoformat(timespec="seconds")
        row = at, author, self._kind, subject, summary
        connection.execute("INSERT INTO audit VALUES (NULL, ?, ?, ?, ?, ?)", row)

    def entries(self, subject: str = "") -> list[AuditEntry]:
        """The latest entries, newest first."""
        query = "SELECT at, author, summary FROM audit WHERE kind = ? AND subject = ? ORDER BY id DESC LIMIT ?"
        return [AuditEntry(*row) for row in self._database.rows(query, self._kind, subject, MOST_ENTRIES)]

    def erase(self, connection: sqlite3.Connection, subject: str) -> None:
        connection.execute("DELETE FROM audit WHERE kind = ? AND subject = ?", (self._kind, subject))
