"""Importing riders from a table. All riders here are invented."""

import datetime
import io

import openpyxl
import pytest

from jrtjax.files.bookings.rows import Upload
from jrtjax.server.riders.record import Rider, SavedPlace
from jrtjax.server.riders.spreadsheet import Reading, read_riders
from tests.server.desks import desk_in, service_file

TABLE = """Client #,Last Name,First Name,Phone,Mobility Aid,PCA,Load Time,Expires,Address,City,Lat,Lon,Diagnosis
007,Na,Ann,555-0101,"Cane, Power chair",Y,6.5,12/31/2026,1 Elm St,Town,35.01,-85.02,private
8,Müller,Bo,,walker,,,01/02/2027,,,,,private
"""
RIDERS = [
    Rider(
        rider_id="007",
        name="Ann Na",
        phone="555-0101",
        mobility_aid="wheelchair",
        attendant=True,
        boarding_minutes=6.5,
        eligible_until=datetime.date(2026, 12, 31),
        places=[SavedPlace(label="Home", address="1 Elm St, Town", lat=35.01, lon=-85.02)],
    ),
    Rider(rider_id="8", name="Bo Müller", mobility_aid="walker", eligible_until=datetime.date(2027, 1, 2)),
]


def read(content, stored=(), **reading):
    content = content.encode() if isinstance(content, str) else content
    return read_riders(Upload("riders.csv", content), Reading(**reading), stored)


@pytest.mark.parametrize(
    "content",
    [
        TABLE.replace("01/02/2027", "46389") + "Total,,,,,,6.5,,,,70.1,-170.2,\n",
        f"Client list\n\n{TABLE}\nTotal: 2\n".encode("cp1252"),
        TABLE.replace(",", ";").replace("6.5", "6,5").replace("\n", "\r\n").encode("utf-16"),
    ],
    ids=["serial date and totals", "report", "semicolons"],
)
def test_an_agencys_own_headers_and_words_are_read(content):
    table = read(content)
    assert (table.riders, table.faults, table.columns["Diagnosis"]) == (RIDERS, [], "")


def test_a_workbooks_numbers_and_dates_are_read():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["ID", "Name", "Mobility", "Eligible until"])
    book.active.append([8, "Bo Müller", "Walker", datetime.datetime(2027, 1, 2)])
    book.save(content)
    assert read(content.getvalue()).riders == RIDERS[1:]


def test_an_empty_cell_keeps_the_stored_value_and_none_replaces_it():
    def aid_after(cell):
        (rider,) = read(f'id,name,mobility,address\n007,Ann Na,{cell},"1 Elm St, Town"\n', RIDERS).riders
        assert rider.places == RIDERS[0].places
        return rider.mobility_aid

    assert [aid_after(cell) for cell in ("", "N/A", "None", "Scooter")] == [
        "wheelchair",
        "wheelchair",
        "none",
        "scooter",
    ]


@pytest.mark.parametrize(("header", "cell"), [("Equipment", "XL Wheelchair"), ("Needs lift?", "Y")])
def test_an_unread_column_about_wheelchairs_must_be_mapped_or_ignored(header, cell):
    content = f"Name,State,{header}\nAnn,SC,{cell}\n"
    assert [(fault.row, header in fault.cause) for fault in read(content).faults] == [(None, True)]
    assert read(content, columns={header: ""}).faults == []
    field = "wheelchair" if cell == "Y" else "mobility_aid"
    assert read(content, columns={header: field}).riders[0].mobility_aid == "wheelchair"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("2,Bo,hoverboard,", "'hoverboard' is not a known mobility aid"),
        ("2,Bo,,03/04/2027", "ambiguous"),
        ("1,Bo,,", "on row 2 too"),
        (",Bo,,", "id is missing"),
        ("2,,,", "name: the value is missing"),
        ("2,Bo,#REF!,", "spreadsheet's error"),
        ("2,Smith, Bo,cane,2027-01-01", "more cells than the header"),
    ],
)
def test_a_bad_row_is_named_and_the_others_are_read(line, cause):
    table = read(f"id,name,aid,eligible until\n1,Ann,,\n{line}\n")
    assert [rider.name for rider in table.riders] == ["Ann"]
    assert [(fault.row, cause in fault.cause) for fault in table.faults] == [(3, True)]


def test_an_import_is_all_or_nothing_can_be_repeated_and_outlasts_a_restart(tmp_path):
    def imported(**choice):
        answer = desk.http.post("/api/rider-imports", json={"export": export, **choice})
        return (
            [answer.json()[count] for count in ("added", "changed", "unchanged")] if answer.is_success else answer.text
        )

    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        export = desk.upload("Name,Phone,Aid\nAnn,1,cane\nAnn,2,\nBo,3,jetpack\n")
        assert "row 4" in imported()
        assert imported(dry_run=True) == imported(skip_bad_rows=True) == [2, 0, 0]
        export = desk.upload("Name,Phone,Aid\nAnn,1,cane\nAnn,2,scooter\nBo,3,\n")
        assert imported() == [1, 1, 1]
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        found = [(one["rider_id"], one["mobility_aid"]) for one in desk.http.get("/api/riders").json()["riders"]]
        assert found == [("R00001", "cane"), ("R00002", "scooter"), ("R00003", "none")]
