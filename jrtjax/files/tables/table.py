"""Finding the table in a file: its separator or sheet, and its header below any title rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from jrtjax.files.tables.cells import cell_text
from jrtjax.files.tables.delimited import SEPARATORS, delimited_rows
from jrtjax.files.tables.sheets import Merged
from jrtjax.files.tables.workbook import is_workbook, workbook_sheets
from jrtjax.files.text import detect_encoding, open_text
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.messages import shown

Cells = Sequence[object]
# How much a row looks like the header that is wanted; zero for not at all.
Likeness = Callable[[list[str]], int]

_HEADER_WITHIN = 50
_CELLS_SEARCHED = 100_000
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|head|meta|style|div)", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """`rows` come once, with the numbers that a spreadsheet shows. Only in text can a cell slip out of its column."""

    name: str
    header: list[str]
    rows: Iterator[tuple[int, Cells]]
    is_text: bool


class _Reading(NamedTuple):
    """One way to read the file: by one separator, or from one sheet."""

    likeness: int
    header: list[str]
    rows: Iterator[tuple[int, Cells]]


def find_table(
    content: bytes, name: str, likeness: Likeness, *, sheet: str | None = None, encoding: str | None = None
) -> Table:
    """The table under the likeliest header, which is empty if no row is at all like one. Extensions play no part."""
    if not is_workbook(content):
        codec = detect_encoding(content, name, encoding)
        markup = f"{name} is a web page or XML, whatever its name says; open it and save it as .xlsx or CSV"
        require(not _MARKUP.match(open_text(content, codec).read(200)), markup)
        ways = [_reading(delimited_rows(open_text(content, codec), mark, name), likeness) for mark in SEPARATORS]
        best = max(ways, key=lambda way: way.likeness)
        return Table(name, best.header, best.rows, is_text=True)
    sheets = {title: _reading(rows, likeness) for title, rows in workbook_sheets(content, name, sheet).items()}
    require(sheets, f"{name} has no sheet that is not hidden")
    best = max(sheets.values(), key=lambda way: way.likeness)
    alike = [shown(title) for title, way in sheets.items() if way.likeness == best.likeness > 0]
    require(len(alike) <= 1, f"{name} has such a table on sheets {', '.join(alike)}; choose one with bookings.sheet")
    return Table(name, best.header, best.rows, is_text=False)


def _reading(rows: Iterator[Cells], likeness: Likeness) -> _Reading:
    numbered = enumerate(rows, 1)
    head: list[tuple[int, Cells]] = []
    rest: Iterator[tuple[int, Cells]] = numbered
    cells = 0
    try:
        for number, row in numbered:
            head.append((number, row))
            cells += len(row)
            if number == _HEADER_WITHIN or cells > _CELLS_SEARCHED:
                break
    except InputError as error:
        # The fault may come from trying the wrong separator, so it is raised only if this reading is chosen.
        rest = _raising(error)
    texts = [list(map(_header_text, row)) for _, row in head]
    scores = list(map(likeness, texts))
    if not any(scores):
        return _Reading(0, [], rest)
    position = scores.index(max(scores))
    return _Reading(scores[position], texts[position], chain(head[position + 1 :], rest))


def _header_text(cell: object) -> str:
    """A header merged across columns heads only the first."""
    return "" if isinstance(cell, Merged) and cell.sideways else cell_text(cell)


def _raising(error: InputError) -> Iterator[tuple[int, Cells]]:
    yield from ()
    raise error
