"""From an export shaped like a real agency's to a schedule. The bookings are made up."""

import json

import pytest

from jrtjax.api.inputs import read_service, read_trips
from jrtjax.cli.main import main
from jrtjax.files.bookings.guess.headers import guess_columns
from tests.files.input_files import CLEAN, TRIPS, saved

EXPORT = """\
bookingid,Client Name,Sch Time in HH:MM:SS,ldate,Pickup LAT,Pickup LON,Dropoff LAT,Dropoff LON,Passenger Types,AM/WC,Rx
2,SECRET,6:59:34,141,35.0291,-85.1249,35.0783,-85.1273,AM1,AM,SECRET
5,SECRET,15:45:04,141,35.0768,-85.1248,35.0261,-85.1213,"AM1,WH1",WC,SECRET
9,SECRET,9:10:00,141,35.0512,-85.2001,35.0333,-85.1507,WH1,WC,SECRET
116,SECRET,16:51:35,121,34.9909,-85.1751,35.0654,-85.2792,AM2,AM,SECRET
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_from_an_export_to_a_schedule(tmp_path, capsys):
    saved(tmp_path, EXPORT.replace(",", ";").encode("utf-16"), "export.csv")
    assert main(["init", "export.csv"]) == 0
    said = capsys.readouterr().out
    command = said.splitlines()[-1].split()
    assert command == ["jrtjax", "solve", "export.csv", "--service", "service.toml", "--date", "141"]
    trips = read_trips("export.csv", read_service("service.toml"), date="141")
    assert [(trip.seats, trip.wheelchairs) for trip in trips] == [(1, 0), (1, 1), (0, 1)]
    assert main([*command[1:], "--time-limit", "1", "--tau", "100", "--threads", "1", "--out", "out"]) == 0
    assert json.loads((tmp_path / "out" / "schedule.json").read_text())["served"] == 3
    written = [path.read_text() for path in (tmp_path / "service.toml", *(tmp_path / "out").iterdir())]
    assert not any("SECRET" in text or "Client Name" in text for text in (said, *capsys.readouterr(), *written))


def test_a_clean_file_reads_the_same_through_its_proposal(tmp_path):
    assert main(["init", str(saved(tmp_path, CLEAN)), "--out", "rules.toml"]) == 0
    assert read_trips("day.csv", read_service("rules.toml")).items == TRIPS


def test_a_service_file_is_never_replaced(tmp_path):
    saved(tmp_path, "mine", "service.toml")
    assert main(["init", str(saved(tmp_path, EXPORT))]) == 2
    assert (tmp_path / "service.toml").read_text() == "mine"


def test_what_cannot_be_guessed_is_left_to_the_user(tmp_path, capsys):
    main(
        [
            "init",
            str(saved(tmp_path, EXPORT.replace("bookingid", "K").replace("6:59:34", "659").replace("AM2", "SECRET"))),
        ]
    )
    said, draft = capsys.readouterr().out, (tmp_path / "service.toml").read_text()
    assert "fill in under [columns]: trip_id." in said
    assert "set under [bookings]: bare_times." in said
    assert "SECRET" not in draft
    assert "SECRET" not in said


@pytest.mark.parametrize(
    ("header", "column"),
    [
        ("Booking No.", "trip_id"),
        ("Client ID", "rider_id"),
        ("Service Date", "date"),
        ("PU Latitude", "pickup_lat"),
        ("lng_destination", "dropoff_lon"),
        ("Requested Pick-up Time", "pickup_time"),
        ("Appt Time", "appointment_time"),
        ("Earliest Pickup", "pickup_earliest"),
        ("No. of Wheelchairs", "wheelchairs"),
        *((private, None) for private in ("Client", "Rider Name", "Birth Date", "Phone No", "Actual Pickup Time")),
    ],
)
def test_guesses(header, column):
    assert list(guess_columns([header])) == ([column] if column else [])
