"""The sheets of an .xls workbook of Excel 97 to 2003, through xlrd."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd
from openpyxl.styles.numbers import is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from jrtjax.files.tables.sheets import Merge, WorkbookSheet, with_zeros


def xls_sheets(content: bytes) -> list[WorkbookSheet]:
    # Its log, which might quote a cell, would otherwise go to the terminal.
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [WorkbookSheet(s.name, not s.visibility, _rows(s, book), _merges(s)) for s in book.sheets()]


def _merges(sheet: Any) -> list[Merge]:
    return [Merge(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells if left < beyond]


def _rows(sheet: Any, book: Any) -> Iterator[list[object]]:
    formats = [getattr(book.format_map.get(style.format_key), "format_str", None) or "" for style in book.xf_list]
    for row in sheet.get_rows():
        yield [_value(cell, formats[cell.xf_index], book.datemode) for cell in row]


def _value(cell: Any, number_format: str, from_1904: bool) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return from_excel(cell.value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH, is_timedelta_format(number_format))
        except (OverflowError, ValueError):
            return "#VALUE!"
    return with_zeros(cell.value, number_format)
