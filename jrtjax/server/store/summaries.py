"""Figures worked out from a whole day, kept until the day changes, so that a report on a year need not read a year."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from jrtjax.server.errors import NotStored
from jrtjax.server.store.database import Database


def current_summaries(database: Database, kind: str, first: str, last: str) -> dict[str, Any]:
    query = "SELECT day, value FROM summaries JOIN days USING (day, revision) WHERE kind = ? AND day BETWEEN ? AND ?"
    return {day: json.loads(value) for day, value in database.rows(query, kind, first, last)}


def keep_summaries(database: Database, kind: str, summaries: Mapping[tuple[str, int], Any]) -> None:
    """By day and revision. One whose day has changed or gone meanwhile is dropped, and so are all on a full disk."""
    rows = [(kind, json.dumps(value), day, revision) for (day, revision), value in summaries.items()]
    insert = "INSERT OR REPLACE INTO summaries SELECT ?, day, revision, ? FROM days WHERE day = ? AND revision = ?"
    with suppress(NotStored), database.transaction() as connection:
        connection.executemany(insert, rows)
