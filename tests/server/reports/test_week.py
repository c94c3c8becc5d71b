"""Every figure of a week that is worked out by hand in the comments. Places lie on a line, a minute a kilometre."""

import io

import openpyxl
import pytest

import jrtjax
from jrtjax.files.calibration.records import read_records
from jrtjax.problem.clock import parse_clock
from tests.server.desks import row
from tests.server.drivers.driving import Phone, agency_in, key_in
from tests.support.builders import at

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY = (f"2026-03-0{day}" for day in range(2, 7))
WEEK = {"first": MONDAY, "last": "2026-03-08"}
MILE = 1.609344


def book(desk, date, *rows, status=201):
    for one in rows:
        answer = desk.book(one, day=date)
        assert answer.status_code == status, answer.text


def monday_by_phone(desk):
    """Vehicle: 07:45 to 11:00 and 40 miles. Revenue: 07:58 to 10:30 and 15 miles. Both less 30 minutes and a mile."""
    desk.at("07:30", MONDAY)
    phone = Phone(desk, "first", "1", MONDAY)
    phone.tap("07:45", "pull_out", odometer=1000)
    phone.tap("07:58", "arrived", "a")
    phone.tap("07:59", "first_pickup", odometer=1006)
    phone.tap("08:02", "done", "a")
    phone.tap("08:14", "arrived", "a", "dropoff")
    phone.tap("08:15", "done", "a", "dropoff")
    phone.tap("08:20", "break_1_start", odometer=1013)
    phone.tap("08:50", "break_1_end", odometer=1014)
    # Five minutes late at the pickup, 65 minutes aboard, and 25 late at the drop-off.
    phone.tap("09:15", "arrived", "b")
    phone.tap("09:20", "done", "b")
    phone.tap("10:25", "arrived", "b", "dropoff")
    phone.tap("10:30", "done", "b", "dropoff")
    phone.tap("10:31", "last_dropoff", odometer=1021)
    phone.tap("11:00", "pull_in", odometer=1040)


def tuesday_on_paper(desk):
    """Vehicle: 150 minutes and 35 miles. Revenue starts at the no-show's door: 08:00 to 09:32, and 13 miles."""
    log = {"pull_out": ("07:40", 2000), "first_pickup": (None, 2007), "last_dropoff": (None, 2020)}
    stops = [
        {"trip_id": "c", "kind": "pickup", "arrived": "08:00", "departed": "08:05", "no_show": True},
        {"trip_id": "d", "kind": "pickup", "arrived": "09:10", "departed": "09:12"},
        {"trip_id": "d", "kind": "dropoff", "arrived": "09:30", "departed": "09:32"},
    ]
    desk.at("05:00", WEDNESDAY)
    answer = key_in(desk, "1", TUESDAY, log | {"pull_in": ("10:10", 2035)}, stops)
    assert answer.status_code == 204, answer.text


def thursday_half_logged(desk):
    """130 vehicle minutes. No stop is reported, and the odometer runs backwards."""
    desk.at("07:30", THURSDAY)
    phone = Phone(desk, "second", "1", THURSDAY)
    phone.tap("07:50", "pull_out", odometer=3000)
    phone.tap("10:00", "pull_in", odometer=305)


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    with agency_in(tmp_path_factory.mktemp("week")) as desk:
        book(desk, MONDAY, row("a", 10, 20, "08:00-08:10", "06:00-08:30", companions=1, rider_name="Rider A"))
        book(desk, MONDAY, row("b", 20, 30, "09:00-09:10", "06:00-10:00", seats=0, wheelchairs=1))
        book(desk, TUESDAY, row("c", 10, 20, "08:00-08:10", "06:00-08:30"), row("d", 20, 30, "09:00-09:10"))
        book(desk, WEDNESDAY, *(row(name, 10, 20, f"{h}:00-{h}:10") for name, h in {"e": 10, "f": 13, "g": 14}.items()))
        # The one van is taken at 08:00. `i` is refused twice, and is one denial. `j` agrees to 08:50, and is none.
        book(desk, THURSDAY, row("h", 10, 20, "08:00-08:10"))
        book(desk, THURSDAY, row("i", 50, 60), row("i", 50, 60, "08:05-08:15"), row("j", 40, 50), status=409)
        book(desk, THURSDAY, row("j", 40, 50, "08:50-09:00"))
        # Only planned: out 10 km, a ride of 70 and back 80.
        book(desk, FRIDAY, row("k", 10, 80, "08:00"))
        book(desk, "2026-03-09", row("next-week", 10, 20))
        monday_by_phone(desk)
        # Cancelled two days before, with exactly two hours' notice, and with a minute less: only the last is late.
        desk.http.delete(f"/api/days/{WEDNESDAY}/bookings/e").raise_for_status()
        tuesday_on_paper(desk)
        for name, time in ("f", "11:00"), ("g", "12:01"):
            desk.at(time, WEDNESDAY)
            desk.http.delete(f"/api/days/{WEDNESDAY}/bookings/{name}").raise_for_status()
        thursday_half_logged(desk)
        yield desk


def report(desk, **more):
    answer = desk.http.get("/api/reports", params=WEEK | more)
    assert answer.status_code == 200, answer.text
    return answer.json()


def side(report, name):
    return {key: figure[name] for key, figure in report["figures"].items() if figure[name] is not None}


def test_the_actual_figures(desk):
    assert side(report(desk), "actual") == {
        # a, b and d, with a's companion.
        "trips": 3,
        "passengers": 4,
        "vehicle_hours": round((165 + 150 + 130) / 60, 2),
        "revenue_hours": round((122 + 92) / 60, 2),
        "vehicle_distance": 39 + 35,
        "revenue_distance": 14 + 13,
        # a was early, c on time though nobody came, and d at the very end of its window. b was late at both ends.
        "pickups_on_time": 3 / 4,
        "dropoffs_on_time": round(2 / 3, 4),
        "denials": 1,
        "no_shows": 1,
        "cancellations": 3,
        "late_cancellations": 1,
        "long_rides": 1,
    }


def test_the_report_says_what_the_actual_figures_leave_out(desk):
    week = report(desk)
    assert (side(week, "planned")["trips"], side(week, "planned")["passengers"]) == (6, 7)
    assert week["figures"]["trips"]["basis"] == "Actual leaves out 3 planned trips with no report"
    assert week["figures"]["vehicle_distance"]["basis"] == "Actual: from the odometers of 2 of 4 runs"
    thursday, friday = week["gaps"]
    assert (thursday["date"], thursday["driver"], friday["gaps"]) == (THURSDAY, "second", "Nothing was logged.")
    assert "The odometer at pull-in is lower than at pull-out." in thursday["gaps"]


def test_a_day_with_no_log_has_planned_figures_and_no_actual_hours_or_miles(desk):
    friday = report(desk, first=FRIDAY, last=FRIDAY)
    hours = {"vehicle_hours": 160 / 60, "revenue_hours": 70 / 60}
    miles = {"vehicle_distance": 160 / MILE, "revenue_distance": 70 / MILE}
    counts = {"trips": 1, "passengers": 1, "long_rides": 1, "unserved": 0, "taxi_trips": 0}
    assert side(friday, "planned") == pytest.approx(hours | miles | counts, abs=0.011)
    assert side(friday, "actual").keys().isdisjoint(hours | miles)


def test_the_agency_sets_its_own_standards(desk):
    lenient = side(report(desk, grace_minutes=5, late_cancel_minutes=119, long_ride_minutes=65), "actual")
    assert [lenient[key] for key in ("pickups_on_time", "late_cancellations", "long_rides")] == [1, 0, 0]
    strict = side(report(desk, grace_minutes=4, late_cancel_minutes=121, long_ride_minutes=17), "actual")
    assert [strict[key] for key in ("pickups_on_time", "late_cancellations", "long_rides")] == [0.75, 2, 2]


def test_the_workbook_has_the_same_figures(desk):
    book = openpyxl.load_workbook(io.BytesIO(desk.http.get("/api/reports/workbook", params=WEEK).content))
    totals, days, runs = (list(book[name].values) for name in ("Totals", "Days", "Runs"))
    figures = report(desk)["figures"].values()
    assert [line[:3] for line in totals[1:]] == [(one["label"], one["actual"], one["planned"]) for one in figures]
    assert [line[days[0].index("Revenue miles, actual")] for line in days[1:]] == [14, 13, None, None, None]
    assert runs[1][1:] == ("1", "first", 2.75, 2.03, 39, 14, None)


def test_calibration_reads_the_completed_trips_as_they_are(desk, tmp_path):
    (path := tmp_path / "done.csv").write_bytes(desk.http.get("/api/reports/completed-trips", params=WEEK).content)
    records = read_records(path, jrtjax.read_service(desk.service_file), {})
    assert records.dropped == {}
    assert [(one.date, one.trip_id, one.vehicle, one.wheelchair) for one in records.usable] == [
        (MONDAY, "a", "1", False),
        (MONDAY, "b", "1", True),
        (TUESDAY, "d", "1", False),
    ]
    first = records.usable[0]
    assert first.pickup == (at(10), *map(parse_clock, ("07:58", "08:02", "08:00")))
    assert first.dropoff == (at(20), *map(parse_clock, ("08:14", "08:15", "06:00")))
    assert "Rider" not in path.read_text()


@pytest.mark.parametrize("wrong", [{"last": "2026-03-01"}, {"first": "March"}, {"grace_minutes": -1}])
def test_a_wrong_range_or_standard_is_refused(desk, wrong):
    assert desk.http.get("/api/reports", params=WEEK | wrong).status_code == 422
