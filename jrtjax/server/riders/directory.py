"""The stored records. All are held in memory too, since a call-taker's search runs at every keystroke."""

import heapq
import re
import threading
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from jrtjax.problem.messages import shown
from jrtjax.server.audit import Audit, Clock
from jrtjax.server.errors import NotFound
from jrtjax.server.riders.record import Rider, RiderDetails
from jrtjax.server.store.database import Database, Schema

_TABLES = """
CREATE TABLE riders (rider_id TEXT PRIMARY KEY, record TEXT NOT NULL);
CREATE TABLE rider_numbers (id INTEGER PRIMARY KEY AUTOINCREMENT)
"""
_PHONE = re.compile(r"[0-9 ()+./-]+")


class _Entry(NamedTuple):
    """`words` are the name's, each after a space. `text` adds the id and the phone's digits."""

    rider: Rider
    words: str
    text: str


class Holder(Protocol):
    """Another feature that stores data about riders. `export` gives None for a rider of whom it has none."""

    def export(self, rider_id: str) -> object: ...

    def erase(self, rider_id: str) -> None: ...


class Directory:
    """Hold `lock` from reading a record to saving a change to it."""

    def __init__(self, database: Database, clock: Clock) -> None:
        database.migrate(Schema("riders", (_TABLES,)))
        self._database, self.audit, self.lock = database, Audit(database, "rider", clock), threading.RLock()
        stored = (Rider.model_validate_json(record) for (record,) in database.rows("SELECT record FROM riders"))
        # Replaced whole at each change, so that searches need no lock.
        self._entries = {rider.rider_id: _entry(rider) for rider in stored}
        # Called after records have been stored, with the author. Each returns warnings for that person.
        self.on_change: list[Callable[[Sequence[Rider], str], list[str]]] = []
        # By the name that their part has in an export.
        self.holders: dict[str, Holder] = {}

    def get(self, rider_id: str) -> Rider | None:
        entry = self._entries.get(rider_id)
        return entry.rider if entry else None

    def __getitem__(self, rider_id: str) -> Rider:
        if rider := self.get(rider_id):
            return rider
        raise NotFound(f"There is no rider with the id {shown(rider_id)}.")

    def everyone(self) -> list[Rider]:
        return [entry.rider for entry in self._entries.values()]

    def search(self, query: str, limit: int) -> tuple[list[Rider], int]:
        """The best matches and the number of all. Every word of the query must be part of the name, id or phone.

        An exact id comes first, then names with words that begin as the query's do, then alphabetical order.
        """
        query = query.strip()
        terms = [_digits(query)] if _PHONE.fullmatch(query) else _folded(query).split()
        found = list(self._entries.values())
        for term in terms:
            found = [entry for entry in found if term in entry.text or entry.rider.rider_id == query]

        def rank(entry: _Entry) -> tuple[bool, int, str]:
            inexact = entry.rider.rider_id.casefold() != query.casefold()
            return inexact, sum(f" {term}" not in entry.words for term in terms), entry.words

        return [entry.rider for entry in heapq.nsmallest(limit, found, key=rank)], len(found)

    def new_ids(self, count: int) -> list[str]:
        """Ids that the desk has never given before, not even to a rider since erased."""
        ids: list[str] = []
        with self._database.transaction() as connection:
            while len(ids) < count:
                number = connection.execute("INSERT INTO rider_numbers VALUES (NULL)").lastrowid
                ids += {f"R{number:05}"} - self._entries.keys()
            connection.execute("DELETE FROM rider_numbers")
        return ids

    def save(self, riders: Sequence[Rider], author: str) -> list[str]:
        """Store all the records or none, and return the warnings of `on_change`."""
        with self.lock:
            changed = [rider for rider in riders if rider != self.get(rider.rider_id)]
            with self._database.transaction() as connection:
                for rider in changed:
                    row = rider.rider_id, rider.model_dump_json(exclude_defaults=True)
                    connection.execute("INSERT OR REPLACE INTO riders VALUES (?, ?)", row)
                    self.audit.record(connection, author, _summary(self.get(rider.rider_id), rider), rider.rider_id)
            self._entries = self._entries | {rider.rider_id: _entry(rider) for rider in changed}
            return [warning for hook in self.on_change for warning in hook(changed, author)]

    def erase(self, rider_id: str, author: str) -> None:
        """The audit trail keeps who erased a record, but not whose it was."""
        with self.lock:
            with self._database.transaction() as connection:
                connection.execute("DELETE FROM riders WHERE rider_id = ?", (rider_id,))
                self.audit.erase(connection, rider_id)
                self.audit.record(connection, author, "Erased a rider's data")
            self._entries = {name: entry for name, entry in self._entries.items() if name != rider_id}


def _summary(old: Rider | None, new: Rider) -> str:
    if old is None:
        return "Added the record"
    changed = [name for name in RiderDetails.model_fields if getattr(old, name) != getattr(new, name)]
    return f"Changed {', '.join(changed).replace('_', ' ')}"


def _entry(rider: Rider) -> _Entry:
    words = f" {_folded(rider.name)}"
    return _Entry(rider, words, f"{words}\n{_folded(rider.rider_id)}\n{_digits(rider.phone)}")


def _folded(text: str) -> str:
    """Lower case, with no accents or punctuation: O'Néill-Smith, Ann becomes oneillsmith ann."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace(",", " "))
    return " ".join("".join(letter for letter in letters if letter.isalnum() or letter.isspace()).split())


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text))
