"""The sheets of an OpenDocument spreadsheet, as LibreOffice saves."""

import datetime
import re
import zipfile
from xml.etree.ElementTree import Element, iterparse

from jrtjax.files.tables.cells import UNSAVED, why_unreadable
from jrtjax.files.tables.sheets import Merge, WorkbookSheet, check_extent

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SPACING = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


def ods_sheets(archive: zipfile.ZipFile, name: str) -> list[WorkbookSheet]:
    sheets, hidden_styles, grid = [], set(), _Grid(name)
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == f"{_TABLE}table-row":
            grid.add(element)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            visible = element.get(f"{_TABLE}style-name") not in hidden_styles
            sheets.append(WorkbookSheet(element.get(f"{_TABLE}name", ""), visible, grid.rows, grid.merges))
            grid = _Grid(name, grid.cells)
        elif element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
            hidden_styles.add(element.get(f"{_STYLE}name"))
    return sheets


class _Grid:
    """A sheet ends with a million repeats of an empty row or cell, so a repeat is laid out only if a value follows."""

    def __init__(self, name: str, cells: int = 0) -> None:
        self.rows: list[list[object]] = []
        self.merges: list[Merge] = []
        self.cells, self._name, self._number = cells, name, 0

    def add(self, element: Element) -> None:
        row: list[object] = []
        position, top = 0, self._number
        for cell in element:
            repeats = _count(cell, "number-columns-repeated")
            if cell.tag == f"{_TABLE}table-cell" and (value := _value(cell)) != "":
                check_extent(self._name, top, self.cells + position + repeats)
                row += [None] * (position - len(row)) + [value] * repeats
                down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
                if down * across > 1:
                    self.merges.append(Merge(top, position, top + down - 1, position + across - 1))
            position += repeats
        repeats = _count(element, "number-rows-repeated")
        self._number += repeats
        if row:
            self.cells += len(row) * repeats + top - len(self.rows)
            check_extent(self._name, self._number, self.cells)
            self.rows += [row[:0]] * (top - len(self.rows)) + [row] * repeats


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(_TABLE + attribute, 1)))


def _value(cell: Element) -> object:
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    if cell.get(_CALC_TYPE) == "error" or why_unreadable(text):
        return text if why_unreadable(text) else "#VALUE!"
    if kind in ("float", "percentage", "currency"):
        number = float(cell.attrib[f"{_OFFICE}value"])
        return text if text.isdecimal() and float(text) == number else number
    if kind == "time" and (parts := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups())
        return datetime.timedelta(days, seconds, minutes=minutes, hours=hours)
    if kind in ("date", "boolean"):
        return cell.attrib[f"{_OFFICE}{kind}-value"]
    if kind is None and not paragraphs and f"{_TABLE}formula" in cell.attrib:
        return UNSAVED
    return text or cell.get(f"{_OFFICE}string-value", "")


def _text(element: Element) -> str:
    inner = ((_SPACING.get(child.tag) or _text(child)) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(inner)
