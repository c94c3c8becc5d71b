"""A sheet of a workbook in any format, and its rows with merged cells filled in."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from jrtjax.files.tables.cells import cell_text
from jrtjax.problem.errors import InputError
from jrtjax.problem.limits import MAX_WORKBOOK_CELLS

EXCEL_ROWS = 1_048_576
# A row with fewer values is a title or a remark, however many columns it is merged across.
_FEWEST_IN_A_RECORD = 3


class Merge(NamedTuple):
    """The first and last row and column of a merged cell, counted from zero."""

    top: int
    left: int
    bottom: int
    right: int


class WorkbookSheet(NamedTuple):
    title: str
    visible: bool
    rows: Iterable[list[object]]
    merges: Sequence[Merge]


@dataclass(frozen=True, slots=True)
class Merged:
    """The value of a merged cell, in a place that it covers: below its first, or `sideways` of it."""

    value: object
    sideways: bool

    def __str__(self) -> str:
        return cell_text(self.value)


def filled_rows(sheet: WorkbookSheet, name: str) -> Iterator[list[object]]:
    starting: dict[int, list[Merge]] = {}
    for merge in sheet.merges:
        starting.setdefault(merge.top, []).append(merge)
    covering: list[tuple[Merge, object]] = []
    cells = 0
    for number, row in enumerate(sheet.rows):
        if covering or number in starting:
            covering = [(merge, value) for merge, value in covering if merge.bottom >= number]
            covering += [(merge, row[merge.left]) for merge in starting.get(number, ()) if merge.left < len(row)]
        cells += len(row) + sum(merge.right - merge.left + 1 for merge, _ in covering)
        check_extent(name, number + 1, cells)
        yield _filled(row, number, covering) if covering else row


def check_extent(name: str, rows: int, cells: int) -> None:
    if cells > MAX_WORKBOOK_CELLS or rows > EXCEL_ROWS:
        raise InputError(f"{name} passes the limit of {MAX_WORKBOOK_CELLS:,} cells or {EXCEL_ROWS:,} rows")


def with_zeros(value: object, number_format: str) -> object:
    """A whole number shown as 007 keeps its zeros."""
    if set(number_format) == {"0"} and type(value) in (int, float) and cell_text(value).isdigit():
        return cell_text(value).zfill(len(number_format))
    return value


def _filled(row: list[object], number: int, covering: list[tuple[Merge, object]]) -> list[object]:
    own = sum(map(bool, map(cell_text, row)))
    if not own:
        return row
    spreads = own + sum(merge.top < number for merge, _ in covering) >= _FEWEST_IN_A_RECORD
    filled = [*row, *[None] * (max(merge.right for merge, _ in covering) + 1 - len(row))]
    for merge, value in covering:
        for at in range(merge.left + (merge.top == number), (merge.right if spreads else merge.left) + 1):
            filled[at] = Merged(value, sideways=at > merge.left)
    return filled
