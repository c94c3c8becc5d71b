"""Rows of the sheets of an .xlsx workbook."""

import contextlib
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MAX_SHEETS, MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS, MEGABYTE
from jrtjax.problem.messages import shown

_EXCEL_ROWS = 1_048_576


def workbook_sheets(content: bytes, name: str, wanted: str | None) -> dict[str, Iterator[list[object]]]:
    """The rows of the sheet `wanted`, or else of each sheet that is not hidden. Formulas give their saved values."""
    import openpyxl

    # Its warnings are about features that we do not read, and some quote a cell, which might be private.
    warnings.filterwarnings("ignore", module="openpyxl")
    with _as_our_error(name):
        _check_size(content, name)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
    if wanted is None:
        return {title: _rows(sheet, name) for title, sheet in sheets.items() if sheet.sheet_state == "visible"}
    require(wanted in sheets, f"{name} has no sheet {shown(wanted)}, only {', '.join(map(shown, sheets))}")
    return {wanted: _rows(sheets[wanted], name)}


def _check_size(content: bytes, name: str) -> None:
    # zipfile reads no further than a member's stated size, so the statement cannot understate the work.
    members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    limit = f"{name} is too large: it unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB"
    require(sum(member.file_size for member in members) <= MAX_UNPACKED_BYTES, f"{limit}; save it as CSV")
    sheets = sum(member.filename.startswith("xl/worksheets/sheet") for member in members)
    require(sheets <= MAX_SHEETS, f"{name} passes the limit of {MAX_SHEETS} sheets")


def _rows(sheet: Any, name: str) -> Iterator[list[object]]:
    cells = 0
    with _as_our_error(name):
        # The size that a sheet states is often wrong.
        sheet.reset_dimensions()
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells += len(row)
            if cells > MAX_WORKBOOK_CELLS or number > _EXCEL_ROWS:
                raise InputError(f"{name} passes the limit of {MAX_WORKBOOK_CELLS:,} cells or {_EXCEL_ROWS:,} rows")
            yield [_value(cell) for cell in row]


def _value(cell: Any) -> object:
    """A whole number shown as 007 keeps its zeros."""
    if type(cell.value) is int and set(cell.number_format) == {"0"}:
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


@contextlib.contextmanager
def _as_our_error(name: str) -> Iterator[None]:
    """A damaged workbook can fail in any way, and the library's own words might quote a cell."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{name} is damaged, or is not an .xlsx workbook; save it again as .xlsx or CSV") from error
