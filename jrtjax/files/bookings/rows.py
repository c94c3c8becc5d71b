"""From any source of bookings to rows of text that hold only the columns we were asked to use."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from jrtjax.files.bookings.columns import ADVICE, Positions, column_positions
from jrtjax.files.bookings.faults import Fault
from jrtjax.files.bookings.row import Row
from jrtjax.files.bookings.shapes import Shapes
from jrtjax.files.bookings.unused import UnmappedColumns
from jrtjax.files.bookings.values import Marks
from jrtjax.files.tables.cells import UNSAVED, cell_name, cell_text, header_key, is_blank, why_unreadable
from jrtjax.files.tables.dates import split_date
from jrtjax.files.tables.frames import frame_rows
from jrtjax.files.tables.sheets import Merged
from jrtjax.files.tables.table import Cells, Likeness, Table, find_table
from jrtjax.files.text import read_bytes
from jrtjax.problem.bookings import CHOICES, COLUMNS, COORDINATE_COLUMNS, LIST_COLUMNS, BookingFormat
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MAX_BOOKINGS_BYTES, MAX_ROWS, MAX_TRIPS, MEGABYTE
from jrtjax.problem.messages import shown

_NAMES = ("trip_id", "rider_id", "pickup_place", "dropoff_place")
_NEVER_NONE = ("trip_id", *CHOICES)
# Read as ids, these would make unrelated trips one rider's.
_NO_RIDER = ("NULL", "N/A", "#N/A")
_TOTALS = re.compile(r"(grand |sub)?totals?:?", re.IGNORECASE)
_REMARK = re.compile(r"(totals?|page|printed|generated|exported|source|end of report)\b|# ", re.IGNORECASE)
# Excel can save every one of its million rows, empty.
_MOST_LINES = 4 * MAX_ROWS + 100_000


@dataclass(frozen=True)
class Upload:
    """A file's content, held in memory. `name` is for messages."""

    name: str
    content: bytes = field(repr=False)


@dataclass(frozen=True)
class Sheet:
    """`headers` gives the file's own header for each of our columns, and `unused` those of its other columns."""

    name: str
    headers: dict[str, str]
    rows: list[Row]
    unused: list[str]

    @property
    def private(self) -> bool:
        return bool(self.unused)


def held(source: Any) -> Any:
    """Load a path or an iterator into memory, so that it can be read twice."""
    if isinstance(source, str | os.PathLike):
        return Upload(str(source), read_bytes(source, MAX_BOOKINGS_BYTES))
    return list(islice(source, MAX_ROWS + 1)) if isinstance(source, Iterator) else source


def open_bookings(source: Any, form: BookingFormat, likeness: Likeness) -> Table:
    source = held(source)
    if isinstance(source, Upload):
        require(source.content, f"{source.name} is empty")
        limit = f"the limit for this kind of file is {MAX_BOOKINGS_BYTES // MEGABYTE} MB"
        require(len(source.content) <= MAX_BOOKINGS_BYTES, f"{source.name} is too large: {limit}")
        return find_table(source.content, source.name, likeness, sheet=form.sheet, encoding=form.encoding)
    header, rows = frame_rows(source)
    return Table("the bookings table", list(map(cell_text, header or COLUMNS)), enumerate(rows, 1), is_text=False)


def read_sheet(table: Table, form: BookingFormat) -> Sheet:
    if not table.header:
        next(table.rows, None)
        raise InputError(f"{table.name} has no header row with columns such as trip_id and pickup_lat\n{ADVICE}")
    positions = column_positions(table, form)
    headers = {column: " + ".join(table.header[at] for at in own) for column, own in positions.columns.items()}
    used = positions.all()
    unused = {position: header for position, header in enumerate(table.header) if position not in used}
    rows = _rows(table, positions, Marks(form.none_marks), UnmappedColumns(unused, form))
    trips = Shapes(form, headers).trips(rows)
    return Sheet(table.name, headers, list(_within_a_days_limit(trips, table.name)), list(unused.values()))


def _rows(table: Table, positions: Positions, none_marks: Marks, unmapped: UnmappedColumns) -> Iterator[Row]:
    columns, width, used = positions.columns, len(table.header), positions.all()
    located_by = [name for name in COORDINATE_COLUMNS if name in columns]
    place_at = next(columns[name][0] for name in ("pickup_lat", "pickup_address", "pickup_place") if name in columns)
    cut_in_private, count, too_many = False, 0, f"{table.name} passes the limit of {MAX_ROWS:,} rows"
    for number, raw in table.rows:
        if number > _MOST_LINES:
            raise InputError(too_many)
        if not raw or not (table.is_text or _has_own_value(raw, used)):
            continue
        row = _row(table, number, raw, positions, none_marks)
        if not (row.cells or row.faults) or _is_report_line(raw, row.cells, place_at, table.header):
            continue
        require((count := count + 1) <= MAX_ROWS, too_many)
        if suspect := unmapped.suspect_cells(raw):
            row = row._replace(unmapped=suspect)
        if cut_in_private:
            yield row._replace(slip="seems to be the rest of the row above", spoilt=True)
            cut_in_private = len(raw) == 1
        elif table.is_text and len(raw) != width:
            slip = f"has {len(raw)} cell{'s' * (len(raw) > 1)} where the header has {width}"
            yield row._replace(slip=slip, spoilt=any(map(cell_text, raw[width:])))
            whole = (row.time_columns or "time" in row.cells) and row.cells.keys() >= set(located_by)
            cut_in_private = len(raw) < width and not whole and len(raw) - 1 not in used
        else:
            yield row


def _row(table: Table, number: int, raw: Cells, positions: Positions, none_marks: Marks) -> Row:
    cells: dict[str, str] = {}
    parts: dict[str, tuple[str, ...]] = {}
    faults = []

    def note(column: str, at: int, cause: str) -> None:
        faults.append(Fault(number, column, f"column {shown(table.header[at])}: cell {cell_name(number, at)} {cause}"))

    def value(column: str, at: int) -> str:
        text = cell_text(raw[at]) if at < len(raw) else ""
        if not text or (column == "rider_id" and text in _NO_RIDER):
            return ""
        if text[0] == "#" and (cause := why_unreadable(text)):
            note(column, at, cause)
            return ""
        kept = (column in _NAMES or not is_blank(text)) and (column in _NEVER_NONE or text not in none_marks)
        return text if kept else ""

    for column, own in positions.columns.items():
        if len(own) == 1:
            if text := value(column, own[0]):
                cells[column] = text
        elif any(texts := tuple(value(column, at) for at in own)):
            cells[column], parts[column] = LIST_COLUMNS[column].join(filter(None, texts)), texts
    printed = []
    for at in positions.printed:
        text = cell_text(raw[at]) if at < len(raw) else ""
        if text == UNSAVED:
            note("printed", at, why_unreadable(text))
        elif text:
            printed.append((table.header[at], text))
    return Row(number, cells, printed=tuple(printed), faults=tuple(faults), parts=parts)


def _has_own_value(raw: Cells, used: set[int]) -> bool:
    """False for the second line of a booking whose cells are merged over two rows."""
    return any(at < len(raw) and not isinstance(raw[at], Merged) and cell_text(raw[at]) for at in used)


def _is_report_line(raw: Cells, cells: dict[str, str], place_at: int, header: list[str]) -> bool:
    """Whether the row is a repeated header, a row of totals or a closing remark, as printed reports have."""
    text = cell_text(raw[place_at]) if place_at < len(raw) else ""
    if text and (
        text == header[place_at] or (not text[-1].isdigit() and header_key(text) == header_key(header[place_at]))
    ):
        return True
    if len(cells) > 3 and any(":" in text for text in cells.values()):
        return False
    first = next(filter(None, map(cell_text, raw)))
    return bool(_TOTALS.fullmatch(first) or (len(cells) <= 2 and _REMARK.match(first)))


def _within_a_days_limit(rows: Iterator[Row], name: str) -> Iterator[Row]:
    """Stop at the row that passes the limit, not at the end of the file."""
    by_day: Counter[str] = Counter()
    for row in rows:
        day = row.cells.get("date") or split_date(row.first_time)[0]
        by_day[day] += not row.left_out
        if by_day[day] > MAX_TRIPS:
            raise InputError(f"{name} has too many trips: the limit is {MAX_TRIPS:,} a day")
        yield row
