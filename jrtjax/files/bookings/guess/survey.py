"""A first look at every column of an export. Only what a guess then picks from it may be shown."""

from collections import Counter
from itertools import islice

from jrtjax.files.bookings.guess.headers import MOST_COLUMNS
from jrtjax.files.tables.cells import cell_text, is_blank, why_unreadable
from jrtjax.files.tables.table import Table
from jrtjax.problem.limits import MAX_ROWS

MOST_CODES = 60
_ROWS_KEPT = 5000
# A row with fewer values is a remark or a total.
_FEWEST_VALUES = 3


class Survey:
    """`rows` are the first of the file. A row whose cells may have slipped is passed over."""

    def __init__(self, table: Table) -> None:
        self.header = table.header[:MOST_COLUMNS]
        self.rows: list[list[str]] = []
        self._counts: dict[int, Counter[str]] = {position: Counter() for position in range(len(self.header))}
        for _, cells in islice(table.rows, MAX_ROWS):
            if cells and not (table.is_text and len(cells) != len(table.header)):
                self._add([*map(cell_text, cells[: len(self.header)]), *[""] * (len(self.header) - len(cells))])

    def codes(self, position: int) -> Counter[str] | None:
        """How often each value occurs in the whole file, blanks as "". None if they are too many to be codes."""
        return self._counts.get(position)

    def values(self, position: int) -> set[str]:
        """Those that are not blank: all of a column of codes, or else those of the first rows."""
        return set(self.codes(position) or (row[position] for row in self.rows)) - {""}

    def _add(self, texts: list[str]) -> None:
        repeats_header = sum(text == header != "" for text, header in zip(texts, self.header, strict=True)) > 1
        if repeats_header or sum(map(bool, texts)) < _FEWEST_VALUES:
            return
        if len(self.rows) < _ROWS_KEPT:
            self.rows.append(list(map(_value, texts)))
        for position, counts in list(self._counts.items()):
            counts[_value(texts[position])] += 1
            if len(counts) > MOST_CODES:
                del self._counts[position]


def _value(text: str) -> str:
    return "" if is_blank(text) or why_unreadable(text) else text
