"""The same day gives the same trips, however it was saved."""

import csv
import datetime
import io
import re

import openpyxl
import pytest

from jrtjax.api.inputs import read_trips
from tests.files.input_files import CLEAN, TRIPS, as_csv, records, refusal, saved, service_with

HEADER, *LINES = CLEAN.splitlines(keepends=True)
BODY = "".join(LINES)
FORMS = {
    **{codec: CLEAN.encode(codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": as_csv([{k: v.replace(".", ",") for k, v in row.items()} for row in records()]),
    "bars": CLEAN.replace(",", "|"),
    "old mac": CLEAN.replace("\n", "\r"),
    "all quoted": as_csv(records(), quoting=csv.QUOTE_ALL),
    "padded": CLEAN.replace(",", " , "),
    "spaced headers": HEADER.replace("_", " ").title() + BODY,
    "joined headers": HEADER.replace("_", "").upper() + BODY,
    "title": "Bookings; east depot; spring\nPrinted by dispatch,,\n\n" + CLEAN,
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "empty rows": CLEAN.replace("\n", "\n,,,,,,,,,,\n\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "report": HEADER + LINES[0] + "Page 2\n" + HEADER + LINES[1] + LINES[2] + "Total,,105.17,-255.75,1,1,,,,,4\n\x1a",
    "notes": as_csv(records(notes=['says "hello", loudly', "two\nlines", ""], phone=["1", "2", "3"])),
    "reordered": as_csv([dict(reversed(row.items())) for row in records()]),
    "guarded id": as_csv(records(trip_id=['="007"', "7", "t3"], rider_id=["Zoë", "Zoë", "NULL"])),
    "default seats": as_csv(records(seats=["", "2.0", "n/a"])),
    "typeset minus": CLEAN.replace("-", "\N{MINUS SIGN}"),
    "one foreign byte": as_csv(records(notes=["", "caf?", ""])).encode().replace(b"?", b"\xe9"),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_forms(tmp_path, form):
    assert read_trips(saved(tmp_path, FORMS[form], "day.dat")).items == TRIPS


def test_another_code_page_is_read_when_named(tmp_path):
    path = saved(tmp_path, CLEAN.replace("Zoë", "Łucja").encode("cp1250"))
    assert read_trips(path, service_with(tmp_path, '[bookings]\nencoding = "cp1250"'))[0].rider_id == "Łucja"


def typed(text):
    """A cell as a spreadsheet holds it."""
    if ":" in text:
        hours, minutes, seconds = map(int, text.split(":"))
        length = datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
        return datetime.time(hours, minutes, seconds) if hours < 24 else length
    return float(text) if re.fullmatch(r"-?[0-9.]+", text) and text != "007" else text or None


def workbook(convert=typed, time_format=None):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Monday")
    sheet.append(["Bookings"])
    for row in csv.reader(io.StringIO(CLEAN)):
        sheet.append([None, *map(convert, row)])
    for row in sheet["H3:K5"] if time_format else ():
        for cell in row:
            cell.number_format = time_format
    return book


@pytest.mark.parametrize(
    ("convert", "time_format"), [(str, None), (typed, None), (typed, "h:mm"), (typed, "[h]:mm:ss"), (typed, "General")]
)
def test_workbooks(tmp_path, convert, time_format):
    workbook(convert, time_format).save(tmp_path / "day.csv")
    assert read_trips(tmp_path / "day.csv").items == TRIPS


def test_a_number_shown_with_zeros_keeps_them(tmp_path):
    book = workbook()
    book["Monday"]["B3"] = 7
    book["Monday"]["B3"].number_format = "000"
    book.save(tmp_path / "day.xlsx")
    assert read_trips(tmp_path / "day.xlsx").items == TRIPS


def test_two_sheets_of_bookings_need_a_choice(tmp_path):
    book, path = workbook(), tmp_path / "week.xlsx"
    tuesday = book.copy_worksheet(book["Monday"])
    tuesday.title = "Tuesday"
    tuesday.delete_rows(5)
    book.save(path)
    assert re.search("'Monday', 'Tuesday'.*bookings.sheet", refusal(read_trips, path))
    assert read_trips(path, service_with(tmp_path, '[bookings]\nsheet = "Tuesday"')).items == TRIPS[:2]


@pytest.mark.parametrize("library", ["dicts", "pandas", "pandas by id", "pandas nullable", "polars", "polars lazy"])
def test_frames(library):
    rows = [{column: text if "id" in column else typed(text) for column, text in row.items()} for row in records()]
    rows[2] |= {"rider_id": None, "seats": None}
    if library.startswith("pandas"):
        frame = pytest.importorskip("pandas").DataFrame(rows)
        frame = {"pandas": frame, "pandas by id": frame.set_index("trip_id")}.get(library, frame.convert_dtypes())
    elif library.startswith("polars"):
        frame = pytest.importorskip("polars").read_csv(CLEAN.encode(), schema_overrides={"trip_id": str})
        frame = frame.lazy() if "lazy" in library else frame
    else:
        frame = rows
    assert read_trips(frame).items == TRIPS


def test_no_bookings_is_an_empty_day(tmp_path):
    assert read_trips(saved(tmp_path, HEADER)).items == read_trips([]).items == ()


def test_the_columns_of_the_further_rules():
    trips = read_trips(
        records(
            seats=["", "1", ""],
            wheelchairs=["1", "1", "0"],
            companions=["2", "", ""],
            boarding_minutes=["7,5", "", "0"],
            alighting_minutes=["2", "", ""],
            max_ride_minutes=["40.01", "", ""],
            must_serve=["Yes", "0", ""],
        )
    )
    facts = [(t.seats_taken, t.wheelchairs, t.boarding, t.alighting, t.max_ride, t.must_serve) for t in trips]
    # A rider in a wheelchair takes no seat unless the row says so.
    assert facts == [(2, 1, 450, 120, 2400, True), (1, 1, None, None, None, False), (1, 0, 0, None, None, False)]


def test_an_agencys_headers_and_codes(tmp_path):
    extra = '[columns]\ntrip_id = "Booking No."\nseats = "Type"\ndate = ""\n[codes.seats]\nAM = 1\n"AM + 1" = 2\n'
    rows = records(seats=["am", "AM+1", "1"], date=["1950-01-02", "1961-03-04", ""])
    path = saved(tmp_path, as_csv(rows).replace("trip_id", "BOOKING NO").replace("seats", "type"))
    assert read_trips(path, service_with(tmp_path, extra)).items == TRIPS
