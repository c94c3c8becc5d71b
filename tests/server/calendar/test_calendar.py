"""Each date's hours and roster, holidays and the service area. March 2026 begins on a Sunday."""

import datetime

import pytest

from tests.files.test_gtfs import feed_of
from tests.server.accounts.signed_in import signed_in
from tests.server.desks import desk_in, row, service_file

TUESDAY, WEDNESDAY, SATURDAY, SUNDAY = "2026-03-03", "2026-03-04", "2026-03-07", "2026-03-08"
SATURDAYS = {
    "hours": [{"start": "09:00", "end": "15:00"}],
    "roster": [{"vehicle_type": "vehicle", "run": "S1", "start": "08:30", "end": "15:30"}],
}


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2)) as caller:
        yield caller


def save(desk, **calendar):
    answer = desk.http.put("/api/calendar", json=calendar)
    assert answer.status_code == 200, answer.text
    return answer.json()


def outcome(desk, date, one):
    """The status of a promise, or the cause of a refusal."""
    answer = desk.http.post(f"/api/days/{date}/bookings", json={"trips": [one]})
    return answer.json().get("cause", answer.status_code)


def routes(desk, date):
    return desk.http.get(f"/api/days/{date}/schedule").json()["routes"]


def test_saturdays_hours_and_roster_leave_tuesday_alone(desk):
    # Two vans are needed to be 20 km apart at one time.
    east, west = row("east", 10, 11, "10:00"), row("west", -10, -11, "10:00")
    assert [outcome(desk, TUESDAY, one) for one in (east, west, row("early", 1, 2, "07:00"))] == [201] * 3
    before = routes(desk, TUESDAY)
    assert save(desk, days={"sat": SATURDAYS, "sun": {"closed": True}})["warnings"] == []
    assert routes(desk, TUESDAY) == before
    assert outcome(desk, SATURDAY, east) == 201
    assert outcome(desk, SATURDAY, west) not in (201, "outside_hours")
    assert [(one["vehicle"], one["shift_start"]) for one in routes(desk, SATURDAY)] == [("S1", "08:30:00")]
    assert outcome(desk, SATURDAY, row("early", 1, 2, "08:45-08:59")) == "outside_hours"
    assert outcome(desk, SUNDAY, east) == "closed"


def test_a_holiday_has_the_holiday_rules_unless_it_has_its_own(desk):
    dates = [
        {"date": TUESDAY, "name": "Town Day"},
        {"date": WEDNESDAY, "name": "Fair", "closed": True},
        {"date": SUNDAY, "holiday": False, "hours": [{"start": "07:00", "end": "08:00"}]},
    ]
    save(desk, days={"holiday": SATURDAYS, "sun": {"closed": True}}, dates=dates)
    early = row("a", 1, 2, "07:00")
    assert [outcome(desk, date, early) for date in (TUESDAY, WEDNESDAY, "2026-03-05", SUNDAY)] == [
        "outside_hours", "closed", 201, 201,
    ]  # fmt: skip
    refusal = desk.http.post(f"/api/days/{TUESDAY}/bookings", json={"trips": [early]}).json()["error"]
    assert "Tuesday 2026-03-03 (Town Day) are 09:00 to 15:00" in refusal


def test_closing_a_day_keeps_its_promises_and_warns(desk):
    assert outcome(desk, WEDNESDAY, row("a", 1, 2)) == 201
    scheduler = signed_in(desk, "scheduler")
    answer = desk.http.put("/api/calendar", json={"days": {"wed": {"closed": True}}}, headers=scheduler).json()
    assert answer["warnings"][0].startswith(f"{WEDNESDAY} keeps 1 trip")
    assert [(entry["author"], entry["summary"]) for entry in answer["history"]] == [
        ("scheduler", "Changed the wed rules")
    ]
    assert len(routes(desk, WEDNESDAY)) == 1


def test_a_past_day_keeps_its_rules_and_the_calendar_outlasts_a_restart(tmp_path):
    service = service_file(tmp_path, more='[bookings]\ntime_zone = "UTC"\n')
    with desk_in(tmp_path, service) as desk:
        save(desk, days={"sat": SATURDAYS})
        assert outcome(desk, SATURDAY, row("a", 1, 2, "10:00")) == 201
    with desk_in(tmp_path, service, clock=lambda: datetime.datetime(2026, 3, 10, tzinfo=datetime.UTC)) as desk:
        assert outcome(desk, "2026-03-14", row("a", 1, 2, "07:00")) == "outside_hours"
        save(desk, days={"sat": {"roster": [{"vehicle_type": "vehicle", "run": "late", "start": "16:00"}]}})
        assert desk.http.get(f"/api/days/{SATURDAY}").json()["faults"] == []
        assert [one["vehicle"] for one in routes(desk, SATURDAY)] == ["S1"]


def test_a_feed_sets_the_area_hours_and_holidays_and_keeps_the_roster(desk):
    save(desk, days={"sat": SATURDAYS})
    export = desk.upload(feed_of())
    preview = desk.http.post("/api/calendar/feed", json={"export": export, "dry_run": True}).json()
    assert [(one["name"], one["chosen"]) for one in preview["routes"]] == [("Dial-a-ride", True), ("Bus", False)]
    assert "America/New_York" in preview["warnings"][0]
    assert outcome(desk, SUNDAY, row("a", 1, 2)) == 201
    assert desk.http.post("/api/calendar/feed", json={"export": export}).json()["calendar"] == preview["calendar"]
    # The zone reaches 0.1 degrees from the depot, which is 9 to 11 km.
    assert outcome(desk, TUESDAY, row("a", 1, 8)) == 201
    assert outcome(desk, TUESDAY, row("b", 1, 12)) == "outside_area"
    assert outcome(desk, TUESDAY, row("c", 1, 2, "12:15-12:45")) == "outside_hours"
    assert [outcome(desk, date, row("d", 1, 2)) for date in (SUNDAY, "2026-05-25")] == ["closed"] * 2
    saturday = desk.http.get(f"/api/calendar/{SATURDAY}").json()
    assert (saturday["hours"], saturday["roster"][0]["run"]) == ([{"start": "09:00", "end": "25:00"}], "S1")


@pytest.mark.parametrize(
    ("calendar", "message"),
    [
        ({"days": {"sat": {"roster": [{"vehicle_type": "tram"}]}}}, "no vehicle type or run 'tram'; it has vehicle"),
        ({"days": {"sat": {"roster": [{"vehicle_type": "vehicle"}] * 2}}}, "'vehicle' appears twice"),
        ({"days": {"sat": {"roster": [{"vehicle_type": "vehicle", "start": "23:00"}]}}}, "end before they start"),
        ({"days": {"sat": {"hours": [{"start": "18:00", "end": "01:00"}]}}}, "25:00"),
        ({"dates": [{"date": 20260304}]}, "a date such as"),
        ({"area": {"type": "Point", "coordinates": [0, 0]}}, "Polygon"),
    ],
)
def test_a_faulty_calendar_is_refused_with_its_cause(desk, calendar, message):
    answer = desk.http.put("/api/calendar", json=calendar)
    assert (answer.status_code, desk.http.get("/api/calendar").json()["history"]) == (422, [])
    assert message in answer.json()["error"]
