"""A report as an Excel workbook: its totals, its days and its runs."""

import datetime
import io
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from jrtjax.server.reports.report import RUN_FIGURES, Figure, Report

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMATS = {"count": "#,##0", "amount": "#,##0.00", "share": "0.0%"}


def workbook_of(report: Report) -> bytes:
    book, date = Workbook(write_only=True), datetime.date.fromisoformat

    sheet = _sheet(book, "Totals", [f"{report.first} to {report.last}", "Actual", "Planned", "Basis"], [26, 14, 14, 70])
    for figure in report.totals.values():
        sheet.append([figure.label, _number(sheet, figure, "actual"), _number(sheet, figure, "planned"), figure.basis])

    sides = [(key, side) for key in report.totals for side in ("actual", "planned")]
    sides = [(key, side) for key, side in sides if getattr(report.totals[key], side) is not None]
    headings = [f"{report.totals[key].label}, {side}" for key, side in sides]
    sheet = _sheet(book, "Days", ["Date", *headings], [13] * (1 + len(sides)))
    for day, figures in report.days.items():
        sheet.append([date(day), *(_number(sheet, figures[key], side) for key, side in sides)])

    headings = [f"{report.totals[key].label}, actual" for key in RUN_FIGURES]
    sheet = _sheet(book, "Runs", ["Date", "Run", "Driver", *headings, "Gaps"], [13, 13, 20, 13, 13, 13, 13, 80])
    for line in report.runs:
        sheet.append(
            [date(line.date), _text(sheet, line.run), _text(sheet, line.driver), *line.actual, line.gaps or None]
        )

    book.save(content := io.BytesIO())
    return content.getvalue()


def _sheet(book: Workbook, title: str, headings: Iterable[str], widths: Sequence[int]) -> Any:
    sheet, cells = book.create_sheet(title), []
    sheet.freeze_panes = "B2"
    for column, (heading, width) in enumerate(zip(headings, widths, strict=True), 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
        cells.append(cell := WriteOnlyCell(sheet, heading))
        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True)
    sheet.append(cells)
    return sheet


def _number(sheet: Any, figure: Figure, side: str) -> Any:
    cell = WriteOnlyCell(sheet, getattr(figure, side))
    cell.number_format = _FORMATS[figure.form]
    return cell


def _text(sheet: Any, text: str) -> Any:
    """Left alone, openpyxl would store =1+1 as a formula and #N/A as an error."""
    if not text:
        return None
    cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\N{REPLACEMENT CHARACTER}", text))
    cell.data_type = "s"
    return cell
