"""The tables of standing orders: the orders, what each date wants and has been promised, and the master schedules."""

import datetime
import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from pydantic import TypeAdapter

from jrtjax.server.standing_orders.itinerary import Itinerary, number_of
from jrtjax.server.standing_orders.masters import Master
from jrtjax.server.standing_orders.order import StandingOrder
from jrtjax.server.store.database import Database, Schema

_TABLES = """
CREATE TABLE standing_orders (number INTEGER PRIMARY KEY AUTOINCREMENT, entry TEXT NOT NULL);
CREATE TABLE standing_itineraries (key TEXT PRIMARY KEY, itinerary TEXT NOT NULL);
CREATE TABLE standing_dates (
    date TEXT, number INTEGER, wanted TEXT NOT NULL, promised TEXT NOT NULL, refusal TEXT NOT NULL,
    PRIMARY KEY (date, number)
) WITHOUT ROWID;
CREATE INDEX standing_dates_unmet ON standing_dates (date) WHERE wanted != promised;
CREATE TABLE standing_masters (
    id TEXT PRIMARY KEY, weekday INTEGER NOT NULL, service TEXT NOT NULL, runs TEXT NOT NULL, state BLOB NOT NULL
)
"""


@dataclass(frozen=True)
class Entry:
    """An order, with the keys of its usual itinerary and of those of its changed days."""

    number: int
    order_id: str
    order: StandingOrder
    usual: str
    changed: dict[datetime.date, str]

    def key_on(self, date: datetime.date) -> str:
        return self.changed.get(date, self.usual)


class Claim(NamedTuple):
    """An order on one date, as keys of itineraries. Without room for `wanted`, `promised` is an earlier one or empty.

    `wanted` is empty while trips that the order no longer has are still to be cancelled.
    """

    wanted: str
    promised: str = ""
    refusal: str = ""


# By date, then by the order's number.
Claims = dict[datetime.date, dict[int, Claim]]
_ENTRY, _ITINERARY = TypeAdapter(Entry), TypeAdapter(Itinerary)


@dataclass(frozen=True)
class Contents:
    """All that is held in memory. `entries` are by the order's id, and the newest master is the last."""

    entries: dict[str, Entry]
    itineraries: dict[str, Itinerary]
    masters: list[Master]


class OrderStore:
    """`contents` is replaced whole at each change, so that readers need no lock."""

    def __init__(self, database: Database) -> None:
        database.migrate(Schema("standing_orders", (_TABLES,)))
        self._database, rows = database, database.rows
        entries = (_ENTRY.validate_json(text) for (text,) in rows("SELECT entry FROM standing_orders ORDER BY number"))
        itineraries = (
            _ITINERARY.validate_json(text, extra="forbid") for _, text in rows("SELECT * FROM standing_itineraries")
        )
        masters = rows("SELECT * FROM standing_masters ORDER BY rowid")
        self.contents = Contents(
            {entry.order_id: entry for entry in entries},
            {itinerary.key: itinerary for itinerary in itineraries},
            [
                Master(name, weekday, service, json.loads(runs), state)
                for name, weekday, service, runs, state in masters
            ],
        )

    def number(self, order_id: str) -> int:
        """The order's number, or a new one. A deleted order keeps its number while today's trips still refer to it."""
        if entry := self.contents.entries.get(order_id):
            return entry.number
        known = [number_of(key) for key, one in self.contents.itineraries.items() if one.order_id == order_id]
        last = self._database.rows("SELECT seq FROM sqlite_sequence WHERE name = 'standing_orders'")
        return known[0] if known else last[0][0] + 1 if last else 1

    def claims(self, first: datetime.date, last: datetime.date = datetime.date.max) -> Claims:
        by_text: dict[str, dict[int, Claim]] = defaultdict(dict)
        query = "SELECT * FROM standing_dates WHERE date BETWEEN ? AND ?"
        for date, number, *claim in self._database.rows(query, str(first), str(last)):
            by_text[date][number] = Claim(*claim)
        return {datetime.date.fromisoformat(date): claims for date, claims in by_text.items()}

    def unmet(self, first: datetime.date) -> dict[int, dict[str, Claim]]:
        """By the order's number and the date, the claims whose promise is not what the order wants."""
        found: dict[int, dict[str, Claim]] = defaultdict(dict)
        query = "SELECT * FROM standing_dates WHERE date >= ? AND wanted != promised ORDER BY date"
        for date, number, *claim in self._database.rows(query, str(first)):
            found[number][date] = Claim(*claim)
        return found

    @contextmanager
    def changing(self, contents: Contents, old: Claims, new: Claims) -> Iterator[sqlite3.Connection]:
        """Store the contents, and turn the `old` claims into the `new`, in a transaction that the caller may add to."""
        was = self.contents
        with self._database.transaction() as connection:
            for order_id in was.entries.keys() - contents.entries.keys():
                connection.execute("DELETE FROM standing_orders WHERE number = ?", (was.entries[order_id].number,))
            for order_id, entry in contents.entries.items():
                if entry is not was.entries.get(order_id):
                    text = _ENTRY.dump_json(entry, exclude_defaults=True).decode()
                    connection.execute("INSERT OR REPLACE INTO standing_orders VALUES (?, ?)", (entry.number, text))
            _write_itineraries(connection, was.itineraries, contents.itineraries)
            _write_masters(connection, was.masters, contents.masters)
            _write_claims(connection, old, new)
            yield connection
        self.contents = contents


def _write_itineraries(connection: sqlite3.Connection, old: dict[str, Itinerary], new: dict[str, Itinerary]) -> None:
    connection.executemany("DELETE FROM standing_itineraries WHERE key = ?", [(key,) for key in old if key not in new])
    for key, itinerary in new.items():
        if itinerary is not old.get(key):
            text = _ITINERARY.dump_json(itinerary, exclude_defaults=True).decode()
            connection.execute("INSERT OR REPLACE INTO standing_itineraries VALUES (?, ?)", (key, text))


def _write_masters(connection: sqlite3.Connection, old: list[Master], new: list[Master]) -> None:
    connection.executemany("DELETE FROM standing_masters WHERE id = ?", [(one.id,) for one in old if one not in new])
    added = [(one.id, one.weekday, one.service, json.dumps(one.runs), one.state) for one in new if one not in old]
    connection.executemany("INSERT INTO standing_masters VALUES (?, ?, ?, ?, ?)", added)


def _write_claims(connection: sqlite3.Connection, old: Claims, new: Claims) -> None:
    for date in old.keys() | new.keys():
        before, after = old.get(date, {}), new.get(date, {})
        gone = [(str(date), number) for number in before.keys() - after.keys()]
        connection.executemany("DELETE FROM standing_dates WHERE date = ? AND number = ?", gone)
        changed = [(str(date), number, *claim) for number, claim in after.items() if claim != before.get(number)]
        connection.executemany("INSERT OR REPLACE INTO standing_dates VALUES (?, ?, ?, ?, ?)", changed)
