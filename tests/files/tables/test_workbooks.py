"""Workbooks hold more than values: merged cells, errors and formulas, in three formats."""

import csv
import datetime
import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import pytest
import xlwt

from jrtjax.api.inputs import read_trips
from jrtjax.files.bookings.rows import Upload
from tests.files.bookings.test_forms import typed
from tests.files.input_files import CLEAN, TRIPS, refusal

FORMULA = "=1*1"
RIDER, SEATS = 1, 10


def grid(**cells):
    """The clean day's cells. A keyword such as K3 replaces one."""
    rows = [list(map(typed, row)) for row in csv.reader(io.StringIO(CLEAN))]
    for name, value in cells.items():
        rows[int(name[1:]) - 1][ord(name[0]) - ord("A")] = value
    return rows


def as_xlsx(rows, merges=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for top, left, bottom, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(content)
    return content.getvalue()


def rewritten(content, *changes):
    packed, source = io.BytesIO(), zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(packed, "w") as archive:
        for name in source.namelist():
            part = source.read(name).replace(b" />", b"/>").replace(b"<v></v>", b"<v/>")
            for old, new in changes:
                part = part.replace(old, new)
            archive.writestr(name, part)
    return packed.getvalue()


def as_strict(rows, merges=()):
    spaces = [
        (b"http://schemas.openxmlformats.org/%s/2006/" % part, b"http://purl.oclc.org/ooxml/%s/" % part)
        for part in (b"spreadsheetml", b"officeDocument")
    ]
    return rewritten(as_xlsx(rows, merges), *spaces)


def as_xls(rows, merges=()):
    book, content = xlwt.Workbook(), io.BytesIO()
    book.add_sheet("Old").visibility = 1
    sheet = book.add_sheet("Monday")
    for hidden_or_not in book.get_sheet(0), sheet:
        for number, row in enumerate(rows):
            for at, value in enumerate(row):
                if value in ("#N/A", "#REF!"):
                    hidden_or_not.row(number).set_cell_error(at, {"#N/A": 0x2A, "#REF!": 0x17}[value])
                elif isinstance(value, datetime.timedelta):
                    hidden_or_not.write(number, at, value / datetime.timedelta(1), xlwt.easyxf("", "[h]:mm"))
                elif isinstance(value, datetime.time):
                    hidden_or_not.write(number, at, value, xlwt.easyxf("", "h:mm"))
                elif value == "007":
                    hidden_or_not.write(number, at, 7, xlwt.easyxf("", "000"))
                elif value is not None:
                    hidden_or_not.write(number, at, value)
    sheet.merged_ranges.extend((top, bottom, left, right) for top, left, bottom, right in merges)
    book.save(content)
    return content.getvalue()


def ods_cell(value, spans):
    if value is None:
        return "<t:table-cell/>"
    if value == FORMULA:
        return f'<t:table-cell t:formula="of:{value}"/>'
    if isinstance(value, datetime.time):
        kind = f'"time" o:time-value="PT{value.hour}H{value.minute}M{value.second}S"'
    elif isinstance(value, datetime.timedelta):
        kind = f'"time" o:time-value="PT{value.seconds // 3600 + 24 * value.days}H{value.seconds // 60 % 60}M00S"'
    else:
        kind = f'"float" o:value="{float(value)}"' if isinstance(value, float) or value == "007" else '"string"'
    note = "<o:annotation><x:p>a comment</x:p></o:annotation>"
    return f"<t:table-cell o:value-type={kind} {spans}>{note}<x:p>{escape(str(value))}</x:p></t:table-cell>"


def as_ods(rows, merges=(), tail='<t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row>'):
    spans = {
        (top, left): f't:number-rows-spanned="{bottom - top + 1}" t:number-columns-spanned="{right - left + 1}"'
        for top, left, bottom, right in merges
    }
    lines = ("".join(ods_cell(v, spans.get((n, at), "")) for at, v in enumerate(row)) for n, row in enumerate(rows))
    body = "".join(
        f'<t:table-row>{line}<t:table-cell t:number-columns-repeated="16000"/></t:table-row>' for line in lines
    )
    names = {"o": "office", "t": "table", "x": "text", "s": "style"}
    spaces = " ".join(f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for k, name in names.items())
    hidden = '<s:style s:name="h"><s:table-properties t:display="false"/></s:style>'
    tables = f'<t:table t:name="Old" t:style-name="h">{body}</t:table><t:table t:name="Monday">{body}{tail}</t:table>'
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("content.xml", f"<o:document-content {spaces}>{hidden}{tables}</o:document-content>")
    return content.getvalue()


def read(content):
    return read_trips(Upload("day", content)).items


in_every_format = pytest.mark.parametrize("write", [as_xlsx, as_strict, as_xls, as_ods])


@in_every_format
def test_values(write):
    assert read(write(grid())) == TRIPS


@in_every_format
def test_a_merged_cell_holds_for_every_row_that_it_covers(write):
    trips = read(write(grid(B3=None, K3=2.0, K4=None), [(1, RIDER, 2, RIDER), (2, SEATS, 3, SEATS)]))
    assert [(trip.rider_id, trip.seats) for trip in trips] == [("Zoë", 1), ("Zoë", 2), ("", 2)]


@in_every_format
def test_merging_for_looks_adds_no_trip_and_no_column(write):
    header, first, *rest = ([*row, None, "note"] for row in grid())
    second_line = [None] * 12 + ["more of the note"]
    rows = [["Bookings"], header, first, second_line, *rest, ["Page 1 of 1"]]
    merges = [(0, 0, 0, 12), (1, SEATS, 1, 11), (6, 0, 6, 12), *((2, at, 3, at) for at in range(11))]
    assert read(write(rows, merges)) == TRIPS


@in_every_format
def test_an_error_is_a_fault_of_its_cell(write):
    lines = refusal(read, write(grid(K2="#N/A", B3="#REF!", B4="#N/A", C4="#REF!"))).splitlines()
    assert lines[0] == "day has 3 faults:"
    for line, cell, error in zip(lines[1:], ("K2", "B3", "C4"), ("#N/A", "#REF!", "#REF!"), strict=False):
        assert f"cell {cell} holds the spreadsheet's error {error}" in line


def test_errors_survive_saving_as_text_but_not_in_a_column_that_is_unused():
    assert "cell B2 holds" in refusal(read, CLEAN.replace("Zoë", "#REF!").encode())
    assert (
        read(as_xlsx([[*row, cell] for row, cell in zip(grid(), ["note", "#REF!", FORMULA, 1], strict=True)])) == TRIPS
    )


@pytest.mark.parametrize("write", [as_xlsx, as_strict, as_ods])
def test_a_formula_that_was_never_calculated(write):
    assert "cell K3 is a formula with no saved value; open the workbook" in refusal(read, write(grid(K3=FORMULA)))


def test_what_counts_as_a_saved_value():
    content, saved = as_xlsx(grid(K3=FORMULA)), (b'fullCalcOnLoad="1"', b"")
    assert read(rewritten(content, (b"<v/>", b"<v>2</v>")))[1].seats == 2
    assert read(rewritten(content, (b'r="K3"', b'r="K3" t="str"'), saved))[1].seats == 1
    assert read(rewritten(content, (b"<v/>", b"<v>0</v>"), saved))[1].seats == 0
    # Report writers put a zero in every formula, and ask the spreadsheet to calculate on opening.
    assert "no saved value" in refusal(read, rewritten(content, (b"<v/>", b"<v>0</v>")))


def test_an_escaped_line_break():
    names = ["pickup_place", "12 Oak St_x000D_\nApt 4", "_xD83D_", None]
    trips = read(as_xlsx([[*row, name] for row, name in zip(grid(), names, strict=True)]))
    assert [trip.pickup.key for trip in trips] == ["12 Oak St\nApt 4", "\N{REPLACEMENT CHARACTER}", ""]


def test_a_value_repeated_without_end():
    cell = '<t:table-cell t:number-columns-repeated="16000"><x:p>1</x:p></t:table-cell>'
    endless = f'<t:table-row t:number-rows-repeated="1000000">{cell}</t:table-row>'
    assert "passes the limit" in refusal(read, as_ods(grid(), tail=endless))


def test_a_web_page_named_as_a_workbook():
    assert "is a web page" in refusal(read, b"<html><table><tr><td>trip_id</td></tr></table></html>")
