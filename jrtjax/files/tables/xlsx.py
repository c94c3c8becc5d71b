"""The sheets of an .xlsx workbook, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from jrtjax.files.tables.cells import UNSAVED
from jrtjax.files.tables.sheets import Merge, WorkbookSheet, with_zeros

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})["']""")
_HAS_FORMULA = re.compile(rb"<(\w+:)?f[\s>/]")
_FORMULA_CELL = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c(?P<attributes>\s[^<>]*)?>\s*<(?P=prefix)f(?:\s[^<>]*)?(?:/>|>[^<]*</(?P=prefix)f>)\s*"
    rb"(?P<saved><(?P=prefix)v\s*(?:/>|>(?P<value>0?)</(?P=prefix)v>)\s*)?</(?P=prefix)c>"
)
_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")


def xlsx_sheets(archive: zipfile.ZipFile) -> list[WorkbookSheet]:
    # Its warnings are about features that we do not read, and some quote a cell, which might be private.
    warnings.filterwarnings("ignore", module="openpyxl")
    package, merges = _prepared(archive)
    book = openpyxl.load_workbook(package, read_only=True, data_only=True, keep_links=False)
    sheets: list[Any] = book.worksheets
    return [WorkbookSheet(s.title, s.sheet_state == "visible", _rows(s), merges[s._worksheet_path]) for s in sheets]


def _prepared(archive: zipfile.ZipFile) -> tuple[io.BytesIO, dict[str, list[Merge]]]:
    """A copy that openpyxl reads rightly as it streams, and each part's merged cells, which it would pass over.

    Strict Open XML differs, for us, only in its namespaces. A formula with no value becomes an error cell.
    """
    package, merges = io.BytesIO(), {}
    workbook = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    calculated = not _NEVER_CALCULATED.search(workbook)
    with zipfile.ZipFile(package, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            part = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", archive.read(name))
            if _HAS_FORMULA.search(part):
                part = _FORMULA_CELL.sub(lambda cell: _marked(cell, calculated), part)
            merges[name] = [_merge(reference.decode()) for reference in _MERGE.findall(part)]
            copy.writestr(name, part)
    return package, merges


def _marked(cell: re.Match[bytes], calculated: bool) -> bytes:
    """Mark a formula with no saved result. Empty text is a result; so is zero, if the workbook was calculated."""
    prefix, attributes = cell["prefix"], cell["attributes"] or b""
    is_text = _TYPE.findall(attributes) == [b"str"]
    if calculated if cell["value"] else is_text and cell["saved"]:
        return cell[0]
    value = b"<%sv>%s</%sv>" % (prefix, UNSAVED.encode(), prefix)
    return b'<%sc%s t="e">%s</%sc>' % (prefix, _TYPE.sub(b"", attributes), value, prefix)


def _merge(reference: str) -> Merge:
    left, top, right, bottom = (int(bound or 1) - 1 for bound in range_boundaries(reference))
    return Merge(top, left, bottom, max(left, right))


def _rows(sheet: Any) -> Iterator[list[object]]:
    # The size that a sheet states is often wrong.
    sheet.reset_dimensions()
    for row in sheet.iter_rows():
        yield [_value(cell) for cell in row]


def _value(cell: Any) -> object:
    value = cell.value
    if type(value) is str and "_x" in value:
        units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value).encode("utf-16", "surrogatepass")
        return units.decode("utf-16", "replace").replace("\r\n", "\n").replace("\r", "\n")
    return with_zeros(value, cell.number_format) if type(value) is int else value
