"""Assignments, run logs and the taps already taken. They hold nothing about riders: stop times are in the day's log."""

import json
import sqlite3
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

from fastapi import Depends, Request

from jrtjax.server.audit import Audit, Clock
from jrtjax.server.drivers.run_log import Reading, in_words
from jrtjax.server.store.database import Database, Schema

_TABLES = """
CREATE TABLE assignments (day TEXT NOT NULL, run TEXT NOT NULL, driver TEXT NOT NULL, PRIMARY KEY (day, run));
CREATE TABLE readings (
    day TEXT NOT NULL, run TEXT NOT NULL, point TEXT NOT NULL, time INTEGER, odometer REAL, unit TEXT NOT NULL,
    author TEXT NOT NULL, PRIMARY KEY (day, run, point)
) WITHOUT ROWID;
CREATE TABLE taps (
    day TEXT NOT NULL, driver TEXT NOT NULL, id TEXT NOT NULL, run TEXT NOT NULL, action TEXT NOT NULL,
    time INTEGER NOT NULL, refusal TEXT NOT NULL, PRIMARY KEY (day, driver, id)
) WITHOUT ROWID
"""


class TakenTap(NamedTuple):
    """`refusal` says why it was not applied, and is empty if it was."""

    day: str
    driver: str
    id: str
    run: str
    action: str
    time: int
    refusal: str = ""


class RunRecords:
    def __init__(self, database: Database, clock: Clock) -> None:
        database.migrate(Schema("drivers", (_TABLES,)))
        self._database, self.audit = database, Audit(database, "runs", clock)

    def drivers(self, first: str, last: str) -> dict[tuple[str, str], str]:
        """By day and run."""
        rows = self._many_rows("day, run, driver", "assignments WHERE day BETWEEN ? AND ?", first, last)
        return {(day, run): driver for day, run, driver in rows}

    def runs_of(self, driver: str, first: str, last: str) -> list[tuple[str, str]]:
        """Pairs of a day and a run."""
        query = "SELECT day, run FROM assignments WHERE day BETWEEN ? AND ? AND driver = ?"
        return self._database.rows(query, first, last, driver)

    def assign(self, day: str, run: str, driver: str | None, author: str) -> None:
        with self._database.transaction() as connection:
            connection.execute("DELETE FROM assignments WHERE day = ? AND run = ?", (day, run))
            if driver:
                connection.execute("INSERT INTO assignments VALUES (?, ?, ?)", (day, run, driver))
            self.audit.record(connection, author, f"Gave run {run} to {driver or 'nobody'}", day)

    def log(self, day: str, run: str) -> dict[str, Reading]:
        query = "SELECT point, time, odometer, unit FROM readings WHERE day = ? AND run = ?"
        return {point: Reading(*reading) for point, *reading in self._database.rows(query, day, run)}

    def logs(self, day: str) -> dict[str, dict[str, Reading]]:
        """By run."""
        logs: dict[str, dict[str, Reading]] = {}
        for run, point, *reading in self._many_rows("run, point, time, odometer, unit", "readings WHERE day = ?", day):
            logs.setdefault(run, {})[point] = Reading(*reading)
        return logs

    def key_in(self, day: str, run: str, readings: Mapping[str, Reading], author: str) -> None:
        """These replace what was logged at their points."""
        with self._database.transaction() as connection:
            _write(connection, day, run, readings, author)
            self.audit.record(connection, author, f"Keyed in run {run}: {', '.join(map(in_words, readings))}", day)

    def taken(self, day: str, driver: str, tap_id: str) -> TakenTap | None:
        rows = self._database.rows("SELECT * FROM taps WHERE day = ? AND driver = ? AND id = ?", day, driver, tap_id)
        return TakenTap(*rows[0]) if rows else None

    def take(self, tap: TakenTap, readings: Mapping[str, Reading]) -> None:
        """Store that the tap was taken, together with what it changes in the run's log."""
        with self._database.transaction() as connection:
            connection.execute("INSERT INTO taps VALUES (?, ?, ?, ?, ?, ?, ?)", tap)
            _write(connection, tap.day, tap.run, readings, tap.driver)

    def refused_taps(self, day: str) -> list[TakenTap]:
        query = "SELECT * FROM taps WHERE day = ? AND refusal != '' ORDER BY time"
        return [TakenTap(*row) for row in self._database.rows(query, day)]

    def _many_rows(self, columns: str, source: str, *values: object) -> list[Any]:
        """Fetched as one value. sqlite3 gives up the GIL at each row, and on a busy desk waits long to get it back."""
        query = f"SELECT json_group_array(json_array({columns})) FROM {source}"
        return json.loads(self._database.rows(query, *values)[0][0])


def _write(connection: sqlite3.Connection, day: str, run: str, readings: Mapping[str, Reading], author: str) -> None:
    for point, reading in readings.items():
        connection.execute("DELETE FROM readings WHERE day = ? AND run = ? AND point = ?", (day, run, point))
        if reading.time is not None or reading.odometer is not None:
            connection.execute("INSERT INTO readings VALUES (?, ?, ?, ?, ?, ?, ?)", (day, run, point, *reading, author))


async def _records(request: Request) -> RunRecords:
    return request.app.state.run_records


TheRecords = Annotated[RunRecords, Depends(_records)]
