"""The driver's requests and the dispatcher's, on a day of two runs."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from jrtjax.server.drivers.run_log import Reading
from jrtjax.server.drivers.store import RunRecords
from jrtjax.server.store.database import Database
from tests.server.accounts.signed_in import signed_in
from tests.server.desks import DATE, DAY, Clock, row
from tests.server.drivers.driving import Phone, agency_in, assign, key_in

NEXT_DATE = "2026-03-05"


@pytest.fixture
def desk(tmp_path):
    """One van takes `a` and `b` to the north, and the other `far` to the south."""
    with agency_in(tmp_path, vehicles=2) as desk:
        desk.promised(
            row(
                "a", 10, 20, "08:00-08:10", "06:00-08:50", rider_name="Rider A", rider_phone="555-0100", notes="Gate 4"
            ),
            row("far", -50, -60, "08:00-08:10", rider_name="Rider Far"),
            row("b", 20, 30, "09:00-09:10"),
        )
        desk.own, desk.other = desk.runs()["a"], desk.runs()["far"]
        assert desk.runs()["b"] == desk.own != desk.other
        desk.at("07:30")
        yield desk


@pytest.fixture
def phone(desk):
    return Phone(desk, "first", desk.own)


def times(manifest):
    return {(stop["trip_id"], stop["kind"]): (stop["arrived"], stop["departed"]) for stop in manifest["stops"]}


def progress(desk, run):
    return next(one for one in desk.http.get(f"{DAY}/run-logs").json()["runs"] if one["name"] == run)


def test_a_driver_sees_their_own_run_and_no_other(desk, phone):
    first, *_ = stops = phone.manifest()["stops"]
    assert [stop["trip_id"] for stop in stops] == ["a", "a", "b", "b"]
    assert (first["name"], first["phone"], first["notes"]) == ("Rider A", "555-0100", ["Gate 4"])
    assert first["directions"].endswith("destination=35.089932,-85.000000")
    assert "Far" not in phone.poll().text
    assert desk.http.get(f"{DAY}/run-logs/{desk.other}", headers=phone.headers).status_code == 403
    assert phone.send("done", "far", run=desk.other).status_code == 403
    assert phone.send("pull_out", run=desk.other).status_code == 403
    assert phone.send("no_show", "far").json()["outcome"] == "refused"
    assert desk.trips()["far"]["status"] == "scheduled"
    assign(desk, desk.own, None)
    assert phone.manifest() is None


def test_only_a_user_who_may_drive_is_given_a_run_that_exists(desk, phone):
    signed_in(desk, "viewer")
    wrong = [(desk.own, "viewer"), (desk.own, "nobody"), ("99", "first")]
    assert [assign(desk, *pair).status_code for pair in wrong] == [409, 404, 404]
    assert assign(desk, desk.other, "FIRST").json() == {"driver": "first"}
    logs = desk.http.get(f"{DAY}/run-logs").json()
    assert (logs["drivers"], logs["history"][0]["author"]) == (["first"], "token")


def test_a_poll_is_empty_until_the_drivers_own_run_changes(desk, phone):
    known = {"If-None-Match": phone.poll().headers["ETag"]}
    assert desk.http.delete(f"{DAY}/bookings/far").status_code == 204
    assert phone.poll(**known).status_code == 304
    desk.http.delete(f"{DAY}/bookings/b")
    assert [stop["trip_id"] for stop in phone.poll(**known).json()["run"]["stops"]] == ["a", "a"]


def test_taps_that_come_late_keep_their_own_times(desk, phone):
    desk.at("09:40")
    for minutes_ago, *tap in [
        (115, "pull_out"),
        (97, "arrived", "a"),
        (95, "done", "a"),
        (80, "done", "a", "dropoff"),
        (38, "arrived", "b"),
        (31, "no_show", "b"),
    ]:
        assert phone.send(*tap, seconds_ago=60 * minutes_ago).json()["outcome"] == "applied"
    manifest = phone.manifest()
    assert times(manifest) == {
        ("a", "pickup"): ("08:03:00", "08:05:00"),
        ("a", "dropoff"): (None, "08:20:00"),
        ("b", "pickup"): ("09:02:00", "09:09:00"),
    }
    assert manifest["log"] == {"pull_out": {"time": "07:45:00", "odometer": None}}
    assert [desk.trips()[name]["status"] for name in "ab"] == ["done", "no_show"]
    assert desk.history()[-1]["author"] == "first"


def test_a_tap_is_applied_once_even_if_sent_at_once_or_after_an_undo(desk, phone):
    desk.at("08:06")
    before = len(desk.history())
    with ThreadPoolExecutor(4) as pool:
        outcomes = pool.map(lambda _: phone.send("no_show", "a", id="one").json()["outcome"], range(4))
    assert sorted(outcomes) == ["applied", "repeated", "repeated", "repeated"]
    assert len(desk.history()) == before + 1
    undone = desk.edit("POST", "/undo", {"revision": desk.view()["revision"]})
    assert undone.status_code == 200, undone.text
    assert phone.send("no_show", "a", id="one").json()["outcome"] == "repeated"
    assert desk.trips()["a"]["status"] != "no_show"


def test_a_second_tap_does_not_overwrite_the_dispatchers_correction(desk, phone):
    phone.tap("08:09", "done", "a")
    assert key_in(desk, desk.own, stops=[{"trip_id": "a", "kind": "pickup", "departed": "08:04"}]).status_code == 204
    assert phone.send("done", "a").json()["outcome"] == "repeated"
    assert times(phone.manifest())["a", "pickup"] == (None, "08:04:00")
    assert phone.send("no_show", "a").json()["reason"] == "the rider is reported as picked up"


def test_dispatch_is_told_of_a_tap_for_a_trip_that_it_had_cancelled(desk, phone):
    desk.http.delete(f"{DAY}/bookings/a")
    desk.at("08:05")
    assert phone.send("done", "a").json() == {"outcome": "refused", "reason": "the trip has been cancelled"}
    assert progress(desk, desk.own)["faults"] == ["first tapped Done at 08:05, but the trip has been cancelled."]


@pytest.mark.parametrize(
    "tap",
    [
        {"action": "lunch"},
        {"action": "done"},
        {"action": "no_show", "trip_id": "a", "kind": "dropoff"},
        {"action": "pull_out", "odometer": -1},
        {"action": "pull_out", "seconds_ago": 86_400},
    ],
)
def test_a_malformed_tap_is_refused(phone, tap):
    assert phone.send(**tap).status_code == 422
    assert phone.manifest()["log"] == {}


def test_a_mistyped_odometer_is_kept_and_flagged_until_it_is_corrected(desk, phone):
    phone.tap("07:45", "pull_out", odometer=10_000)
    phone.tap("08:00", "first_pickup", odometer=1006)
    assert "The odometer at the first pickup is lower than at pull-out." in progress(desk, desk.own)["faults"]
    phone.tap("08:01", "pull_out", odometer=1000)
    assert phone.manifest()["faults"] == []
    assert phone.manifest()["log"]["pull_out"] == {"time": "07:45:00", "odometer": 1000}


def test_the_last_dropoffs_reading_is_asked_for_again_after_a_further_stop(phone):
    phone.tap("08:20", "last_dropoff", odometer=1012)
    phone.tap("09:00", "arrived", "b")
    assert phone.manifest()["log"] == {}


def test_a_second_run_follows_the_pull_in_and_yesterdays_run_goes(desk, phone):
    assign(desk, desk.own, "first")
    assign(desk, desk.other, "first")
    assert phone.manifest()["name"] == desk.other
    phone.tap("09:30", "pull_in", run=desk.other)
    assert phone.manifest()["name"] == desk.own
    desk.at("07:00", NEXT_DATE)
    assert Phone(desk, "second", desk.own).manifest() is None


def test_a_run_stays_on_the_phone_past_midnight(tmp_path):
    with agency_in(tmp_path) as desk:
        desk.promised(row("late", 10, 20, "21:00-21:10"))
        desk.at("20:00")
        phone = Phone(desk, "night", desk.runs()["late"])
        desk.at("00:30", NEXT_DATE)
        assert phone.send("pull_in").json()["outcome"] == "applied"
        assert progress(desk, phone.run)["log"]["pull_in"]["time"] == "24:30:00"


def test_a_paper_manifest_is_keyed_in_whole_or_not_at_all(desk):
    desk.at("10:00", NEXT_DATE)
    log = {"pull_out": ("7:45 AM", 1000), "pull_in": ("10:00", 1040)}
    stops = [
        {"trip_id": "a", "kind": "pickup", "arrived": "08:01", "departed": "08:03"},
        {"trip_id": "a", "kind": "dropoff", "arrived": "08:15", "departed": "08:16"},
        {"trip_id": "b", "kind": "pickup", "arrived": "09:00", "departed": "09:06", "no_show": True},
    ]
    for wrong, cause in [
        ({"log": log | {"last_dropoff": (None, 1050)}, "stops": stops}, "at pull-in is lower than at the last"),
        ({"log": log, "stops": [*stops, {"trip_id": "far", "kind": "pickup"}]}, "has no pickup of trip 'far'"),
        ({"log": log, "stops": [stops[0] | {"departed": "07:00"}]}, "Rider A: the van leaves before it arrives"),
    ]:
        assert cause in key_in(desk, desk.own, **wrong).json()["error"]
    assert (progress(desk, desk.own)["log"], progress(desk, desk.own)["closed_stops"]) == ({}, 0)
    for _ in range(2):
        answer = key_in(desk, desk.own, log=log, stops=stops)
        assert answer.status_code == 204, answer.text
    manifest = desk.http.get(f"{DAY}/run-logs/{desk.own}").json()
    assert list(times(manifest).values()) == [(f"{one['arrived']}:00", f"{one['departed']}:00") for one in stops]
    assert manifest["log"]["pull_out"] == {"time": "07:45:00", "odometer": 1000}
    key_in(desk, desk.own, log={"pull_in": (None, None)})
    assert list(progress(desk, desk.own)["log"]) == ["pull_out"]


def test_the_first_format_of_the_tables_still_opens(tmp_path):
    Database(path := tmp_path / "desk.sqlite").close()
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((Path(__file__).parents[2] / "fixtures" / "run-logs-v1.sql").read_text())
    with closing(Database(path)) as database:
        records = RunRecords(database, Clock())
        assert records.drivers(DATE, DATE) == {(DATE, "1"): "first"}
        assert records.log(DATE, "1") == {
            "pull_out": Reading(27_900, 1000.5, "miles"),
            "break_1_start": Reading(30_000, None, "miles"),
        }
        assert records.taken(DATE, "first", "tap").refusal == "the trip has been cancelled"


def test_a_run_that_has_pulled_out_can_pull_in_after_losing_all_its_trips(desk):
    phone = Phone(desk, "first", desk.other)
    phone.tap("07:31", "pull_out", odometer=1000)
    assert desk.http.delete(f"{DAY}/bookings/far").status_code == 204
    assert phone.manifest()["stops"] == []
    phone.tap("08:00", "pull_in", odometer=1020)
    assert progress(desk, desk.other)["log"]["pull_in"] == {"time": "08:00:00", "odometer": 1020}


def test_a_no_show_on_a_late_run_hands_no_trip_to_another_run(tmp_path):
    """A spare van could be at `b` in time, but this driver may have no signal to hear of that."""
    with agency_in(tmp_path, vehicles=2) as desk:
        desk.promised(row("a", 30, 20, "08:00"), row("b", 5, 1, "09:00"))
        assert desk.runs() == {"a": "1", "b": "1"}
        desk.at("07:30")
        Phone(desk, "first", "1").tap("08:45", "no_show", "a")
        assert desk.runs() == {"b": "1"}
