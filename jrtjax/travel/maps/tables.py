"""The latest tables of travel times, so that a day with one more trip costs only that trip's rows and columns."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from jrtjax.problem.trips import Place
from jrtjax.travel.maps.router import Seconds

# A booking desk has about two weeks of days open.
_MOST_TABLES, _MOST_CELLS = 16, 50_000_000


class _Table(NamedTuple):
    rows: dict[Place, int]
    seconds: Seconds


class RecentTables:
    def __init__(self) -> None:
        # The most recently used is first.
        self._tables: list[_Table] = []

    def table(self, places: list[Place], compute: Callable[[Sequence[Place], Sequence[Place]], Seconds]) -> Seconds:
        """`compute` gives the times from some places to others. The result is shared, and must not be changed."""
        nothing = _Table({}, np.empty((0, 0), dtype=np.int32))
        base = max([nothing, *self._tables], key=lambda table: sum(place in table.rows for place in places))
        if list(base.rows) == places:
            return base.seconds
        rows = np.array([base.rows.get(place, -1) for place in places])
        known, new = np.flatnonzero(rows >= 0), np.flatnonzero(rows < 0)
        if len(known):
            seconds = base.seconds.take(rows, axis=0).take(rows, axis=1)
            added = [places[row] for row in new]
            seconds[new] = compute(added, places)
            seconds[np.ix_(known, new)] = compute([places[row] for row in known], added)
        else:
            seconds = compute(places, places)
        others = [table for table in self._tables if table is not base]
        # A table that adds nothing to its base is not kept, nor is a base that the new table contains.
        kept = [_Table({place: row for row, place in enumerate(places)}, seconds)] if len(new) else []
        kept += [base] if not len(new) or len(known) < 0.9 * len(base.rows) else []
        self._tables = [*kept, *others][:_MOST_TABLES]
        while len(self._tables) > 1 and sum(table.seconds.size for table in self._tables) > _MOST_CELLS:
            self._tables.pop()
        return seconds
