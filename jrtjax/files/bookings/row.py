"""One row of bookings, as text."""

from collections.abc import Mapping
from typing import NamedTuple

from jrtjax.files.bookings.faults import Fault
from jrtjax.problem.bookings import REQUEST_COLUMNS, WINDOW_COLUMNS
from jrtjax.problem.messages import shown

_ALL_WINDOWS = frozenset(WINDOW_COLUMNS)


class Row(NamedTuple):
    """`cells` holds the used columns that are not blank.

    `slip` describes a row whose length differs from the header's. Its cells may have slipped from a private
    column, so no message quotes them. `spoilt` says that they cannot be trusted even if they can be read.
    """

    number: int
    cells: dict[str, str]
    slip: str = ""
    spoilt: bool = False
    printed: tuple[tuple[str, str], ...] = ()
    faults: tuple[Fault, ...] = ()
    left_out: bool = False
    # Whether this is the way back of a row that holds a round trip.
    returns: bool = False
    # For a column that several headers feed: the cell under each, in order, blanks included.
    parts: Mapping[str, tuple[str, ...]] = {}
    # The unmapped cells that may hold a mobility aid, by header. No message quotes them.
    unmapped: Mapping[str, str] = {}
    # A time that tells the row's day in place of its own.
    dated_by: str = ""
    # For cells that have been moved: the column, or the row, in which the file has them.
    sources: Mapping[str, str] = {}
    other_rows: Mapping[str, int] = {}

    @property
    def time_columns(self) -> tuple[str, ...]:
        """The time cells in use, a pickup's first. A requested time is not used beside both ends of its window."""
        if self.cells.keys() >= _ALL_WINDOWS:
            return WINDOW_COLUMNS
        columns = []
        for window, request in zip((WINDOW_COLUMNS[:2], WINDOW_COLUMNS[2:]), REQUEST_COLUMNS, strict=True):
            stated = [column for column in window if column in self.cells]
            columns += [*stated, request] if len(stated) < 2 and request in self.cells else stated
        return tuple(columns)

    @property
    def first_time(self) -> str:
        return self.dated_by or next((self.cells[column] for column in self.time_columns), "")

    def header(self, headers: Mapping[str, str], column: str) -> str:
        source = self.sources.get(column, column)
        return shown(headers.get(source, source))


def column_fault(row: Row, headers: Mapping[str, str], column: str, cause: str) -> Fault:
    return Fault(row.other_rows.get(column, row.number), column, f"column {row.header(headers, column)}: {cause}")


def cell_fault(row: Row, headers: Mapping[str, str], column: str, cause: str) -> Fault:
    return column_fault(row, headers, column, f"{shown(row.cells.get(column, ''))} {cause}")
