"""What an earlier release stored about users, riders, the calendar and standing orders still opens."""

import sqlite3
from contextlib import closing
from pathlib import Path

from jrtjax.server.standing_orders import masters
from tests.server.accounts.signed_in import cheap_hashes, log_in
from tests.server.desks import desk_in, row, service_file

FIXTURE = Path(__file__).parents[2] / "fixtures" / "office-v1.sql"


def test_the_first_format_opens_whole(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    with closing(sqlite3.connect(tmp_path / "data" / "desk.sqlite")) as database:
        database.executescript(FIXTURE.read_text())
    # The days must come from the stored masters, and not from booking the order again.
    monkeypatch.delattr(masters.Itinerary, "booking")
    with cheap_hashes(), desk_in(tmp_path, service_file(tmp_path, seats="4\nwheelchairs = 1")) as desk:

        def planned(day):
            trips = desk.http.get(f"/api/days/2026-03-{day:02}").json()["trips"]
            return [(trip["run"], trip["pickup"]["earliest"], trip["wheelchairs"]) for trip in trips if trip["run"]]

        assert log_in(desk, "sam").json()["role"] == "scheduler"
        rider = desk.http.get("/api/riders/7").json()
        assert (rider["party"], rider["notes"]) == ({"seats": 0, "wheelchairs": 1, "companions": 1}, "Side door")
        assert (rider["eligible_until"], rider["usual_trip"][0]["dropoff"]) == ("2026-12-31", "Clinic")
        assert [planned(day) for day in (2, 7, 9, 14, 16)] == [
            [("1", "08:45:00", 1)],
            [("S1", "08:45:00", 1)],
            [],
            [],
            [("1", "10:45:00", 1)],
        ]
        assert desk.http.get("/api/standing-orders/dialysis").json()["history"][0]["author"] == "sam"
        assert desk.book(row("far", 1, 150)).json()["cause"] == "outside_area"
