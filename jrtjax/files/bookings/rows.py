"""From any source of bookings to rows of text that hold only the columns we were asked to use."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from jrtjax.files.bookings.columns import ADVICE, column_positions
from jrtjax.files.tables.cells import cell_text, header_key, is_blank
from jrtjax.files.tables.dates import split_date
from jrtjax.files.tables.frames import frame_rows
from jrtjax.files.tables.table import Cells, Likeness, Table, find_table
from jrtjax.files.text import read_bytes
from jrtjax.problem.bookings import COLUMNS, COORDINATE_COLUMNS, REQUEST_COLUMNS, WINDOW_COLUMNS, BookingFormat
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MAX_BOOKINGS_BYTES, MAX_ROWS, MAX_TRIPS

_NAMES = ("trip_id", "rider_id", "pickup_place", "dropoff_place")
_ALL_WINDOWS = frozenset(WINDOW_COLUMNS)
# Read as ids, these would tie strangers together.
_NO_RIDER = ("NULL", "N/A", "#N/A")
_TOTALS = re.compile(r"(grand |sub)?totals?:?", re.IGNORECASE)
_REMARK = re.compile(r"(totals?|page|printed|generated|exported|source|end of report)\b|# ", re.IGNORECASE)
# Excel can save every one of its million rows, empty.
_MOST_LINES = 4 * MAX_ROWS + 100_000


class Row(NamedTuple):
    """`cells` holds the used columns that are not blank.

    `slip` describes a row whose length differs from the header's. Its cells may have slipped from a private
    column, so no message quotes them. `spoilt` says that they cannot be trusted even if they can be read.
    """

    number: int
    cells: dict[str, str]
    time_columns: tuple[str, ...]
    slip: str = ""
    spoilt: bool = False


@dataclass(frozen=True)
class Sheet:
    """`headers` gives the file's own header for each of our columns. `private` says that it has other columns too."""

    name: str
    headers: dict[str, str]
    rows: list[Row]
    private: bool


def open_bookings(source: Any, form: BookingFormat, likeness: Likeness) -> Table:
    if isinstance(source, str | os.PathLike):
        content = read_bytes(source, MAX_BOOKINGS_BYTES)
        require(content, f"{source} is empty")
        return find_table(content, str(source), likeness, sheet=form.sheet, encoding=form.encoding)
    header, rows = frame_rows(source)
    return Table("the bookings table", list(map(cell_text, header or COLUMNS)), enumerate(rows, 1), is_text=False)


def read_sheet(table: Table, form: BookingFormat) -> Sheet:
    if not table.header:
        next(table.rows, None)
        raise InputError(f"{table.name} has no header row with columns such as trip_id and pickup_lat\n{ADVICE}")
    positions = column_positions(table, form)
    headers = {column: table.header[position] for column, position in positions.items()}
    private = len(set(positions.values())) < len(table.header)
    return Sheet(table.name, headers, list(_counted(_rows(table, positions), table.name)), private)


def _rows(table: Table, positions: dict[str, int]) -> Iterator[Row]:
    lat_header, width = header_key(table.header[positions["pickup_lat"]]), len(table.header)
    cut_in_private = False
    for number, raw in table.rows:
        if number > _MOST_LINES:
            raise InputError(f"{table.name} passes the limit of {MAX_ROWS:,} rows")
        cells = _used_cells(raw, positions) if raw else {}
        if not cells or _is_furniture(raw, cells, lat_header):
            continue
        times = _time_columns(cells)
        if cut_in_private:
            yield Row(number, cells, times, "seems to be the rest of the row above", spoilt=True)
            cut_in_private = len(raw) == 1
        elif table.is_text and len(raw) != width:
            slip = f"has {len(raw)} cell{'s' * (len(raw) > 1)} where the header has {width}"
            yield Row(number, cells, times, slip, spoilt=any(map(cell_text, raw[width:])))
            whole = times and cells.keys() >= set(COORDINATE_COLUMNS)
            cut_in_private = len(raw) < width and not whole and len(raw) - 1 not in positions.values()
        else:
            yield Row(number, cells, times)


def _used_cells(raw: Cells, positions: dict[str, int]) -> dict[str, str]:
    cells = {}
    for column, position in positions.items():
        text = cell_text(raw[position]) if position < len(raw) else ""
        if text and (column in _NAMES or not is_blank(text)):
            cells[column] = text
    if cells.get("rider_id") in _NO_RIDER:
        del cells["rider_id"]
    return cells


def _time_columns(cells: dict[str, str]) -> tuple[str, ...]:
    """The time cells in use, a pickup's first. A window makes the request beside it needless."""
    if cells.keys() >= _ALL_WINDOWS:
        return WINDOW_COLUMNS
    columns = []
    for window, request in zip((WINDOW_COLUMNS[:2], WINDOW_COLUMNS[2:]), REQUEST_COLUMNS, strict=True):
        stated = [column for column in window if column in cells]
        columns += stated or ([request] if request in cells else [])
    return tuple(columns)


def _is_furniture(raw: Cells, cells: dict[str, str], lat_header: str) -> bool:
    """A repeated header, a row of totals or a closing remark, as printed reports have."""
    lat = cells.get("pickup_lat", "0")
    if not lat[-1].isdigit() and header_key(lat) == lat_header:
        return True
    if len(cells) > 3 and any(":" in text for text in cells.values()):
        return False
    first = next(filter(None, map(cell_text, raw)))
    return bool(_TOTALS.fullmatch(first) or (len(cells) <= 2 and _REMARK.match(first)))


def _counted(rows: Iterator[Row], name: str) -> Iterator[Row]:
    """Stop at the row that passes a limit, not at the end of the file."""
    by_day: Counter[str] = Counter()
    for total, row in enumerate(rows, 1):
        day = row.cells.get("date") or next((split_date(row.cells[column])[0] for column in row.time_columns), "")
        by_day[day] += 1
        if by_day[day] > MAX_TRIPS:
            raise InputError(f"{name} has too many trips: the limit is {MAX_TRIPS:,} a day")
        if total > MAX_ROWS:
            raise InputError(f"{name} passes the limit of {MAX_ROWS:,} rows")
        yield row
