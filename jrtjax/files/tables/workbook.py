"""Rows of the sheets of a workbook: .xlsx, .xls or .ods. Each format's reader is loaded only when it is needed."""

import contextlib
import io
import zipfile
from collections.abc import Iterator

from jrtjax.files.tables.sheets import WorkbookSheet, filled_rows
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MAX_SHEETS, MAX_UNPACKED_BYTES, MEGABYTE
from jrtjax.problem.messages import shown

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(content: bytes, name: str, wanted: str | None) -> dict[str, Iterator[list[object]]]:
    """The rows of the sheet `wanted`, or else of each sheet that is not hidden. Formulas give their saved values."""
    with _as_our_error(name):
        sheets = {sheet.title: sheet for sheet in _sheets(content, name)}
    require(len(sheets) <= MAX_SHEETS, f"{name} passes the limit of {MAX_SHEETS} sheets")
    if wanted is None:
        return {title: _rows(sheet, name) for title, sheet in sheets.items() if sheet.visible}
    require(wanted in sheets, f"{name} has no sheet {shown(wanted)}, only {', '.join(map(shown, sheets))}")
    return {wanted: _rows(sheets[wanted], name)}


def _sheets(content: bytes, name: str) -> list[WorkbookSheet]:
    if content.startswith(_OLD_EXCEL):
        from jrtjax.files.tables.xls import xls_sheets

        return xls_sheets(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    _check_size(archive, name)
    if "content.xml" in archive.namelist():
        from jrtjax.files.tables.ods import ods_sheets

        return ods_sheets(archive, name)
    from jrtjax.files.tables.xlsx import xlsx_sheets

    return xlsx_sheets(archive)


def _check_size(archive: zipfile.ZipFile, name: str) -> None:
    # zipfile reads no further than a member's stated size, so the statement cannot understate the work.
    members = archive.infolist()
    limit = f"{name} is too large: it unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB"
    require(sum(member.file_size for member in members) <= MAX_UNPACKED_BYTES, f"{limit}; save it as CSV")
    sheets = sum(member.filename.startswith("xl/worksheets/sheet") for member in members)
    require(sheets <= MAX_SHEETS, f"{name} passes the limit of {MAX_SHEETS} sheets")


def _rows(sheet: WorkbookSheet, name: str) -> Iterator[list[object]]:
    with _as_our_error(name):
        yield from filled_rows(sheet, name)


@contextlib.contextmanager
def _as_our_error(name: str) -> Iterator[None]:
    """A damaged workbook can fail in any way, and the library's own words might quote a cell."""
    try:
        yield
    except (InputError, ImportError):
        raise
    except Exception as error:
        causes = "is damaged, is locked with a password, or is not an .xlsx, .xls or .ods workbook"
        raise InputError(f"{name} {causes}; save it again as .xlsx or CSV") from error
