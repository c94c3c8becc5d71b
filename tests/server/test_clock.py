"""Today and now are the agency's. The desk's clock is set in UTC, which is not the agency's zone."""

import datetime

import pytest

import jrtjax
from jrtjax.server.days.desk import Desk
from tests.server.desks import DATE, DAY, Clock, desk_in, row, service_file

NEW_YORK = '[bookings]\ntime_zone = "America/New_York"\n'


def test_a_call_can_book_the_rest_of_the_agencys_day_and_nothing_before(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, more=NEW_YORK), clock=Clock(f"{DATE}T14:00Z")) as desk:
        assert desk.book(row("early", 1, 2, "08:00")).status_code == 409
        # The van needs 20 minutes to come.
        assert desk.book(row("far", 20, 21, "09:10")).status_code == 409
        desk.promised(row("later", 1, 2, "11:00"))
        overview = desk.http.get("/api/days").json()
        assert (overview["today"], overview["now"]) == (DATE, "09:00:00")


@pytest.mark.parametrize(
    ("day", "utc", "now"),
    [
        ("2026-03-08", "2026-03-08T13:00Z", "09:00:00"),
        ("2026-11-01", "2026-11-01T14:00Z", "09:00:00"),
        ("2026-03-04", "2026-03-05T03:00Z", "22:00:00"),
        ("2026-03-05", "2026-03-05T03:00Z", None),
    ],
    ids=["clocks go forward", "clocks go back", "tomorrow in UTC", "not begun"],
)
def test_now_is_what_the_agencys_wall_clock_shows(tmp_path, day, utc, now):
    with desk_in(tmp_path, service_file(tmp_path, more=NEW_YORK), clock=Clock(utc)) as desk:
        assert desk.http.get(f"/api/days/{day}/status").json()["now"] == now


def test_service_past_midnight_belongs_to_the_day_before(tmp_path):
    service, clock = service_file(tmp_path, more=NEW_YORK), Clock("2026-03-05T00:30-05:00")
    service.write_text(service.read_text().replace("22:00", "26:00"))
    with desk_in(tmp_path, service, clock=clock) as desk:
        assert desk.book(row("gone", 1, 2, "24:10", "24:00-26:00")).status_code == 409
        desk.promised(row("night", 1, 2, "25:00", "24:00-26:00"))
        clock.set("2026-03-05T02:00-05:00")
        assert desk.book(row("over", 1, 2, "26:00", "24:00-27:00")).json()["cause"] == "past_day"


@pytest.mark.parametrize(
    ("more", "today", "status"),
    [(NEW_YORK, "2026-03-06", 409), (NEW_YORK, "2026-12-01", 409), ("", "2026-03-06", 409), ("", "2026-12-01", 201)],
)
def test_a_past_day_refuses_bookings_unless_old_ones_are_being_replayed(tmp_path, more, today, status):
    with desk_in(tmp_path, service_file(tmp_path, more=more), clock=Clock(f"{today}T12:00Z")) as desk:
        assert desk.book(row("a", 1, 2)).status_code == status
        # An old export can be studied in either case.
        assert desk.imported([row("b", 1, 2)]).status_code == 200
        assert desk.http.post(f"{DAY}/solve", json={"seconds": 0.1}).status_code == 202


def test_a_day_that_was_run_stays_as_it_was_and_keeps_its_rules(tmp_path):
    clock = Clock()
    with desk_in(tmp_path, service_file(tmp_path), clock=clock) as desk:
        desk.promised(row("a", 1, 2, seats=4))
        assert desk.book(row("a", 1, 2), day="2027-01-05").status_code == 201
        schedule = desk.schedule()
    clock.set("2026-12-01T12:00Z")
    with desk_in(tmp_path, service_file(tmp_path, seats=2), clock=clock) as desk:
        assert [desk.book(row("b", 1, 2)).status_code, desk.imported([row("b", 1, 2)]).status_code] == [409, 409]
        assert desk.http.delete(f"{DAY}/bookings/a").status_code == 409
        assert (desk.schedule(), desk.view()["exceptions"], desk.trips()["a"]["status"]) == (schedule, [], "done")
        assert [desk.desk.day(day).service.vehicle_types[0].seats for day in (DATE, "2027-01-05")] == [4, 2]


def test_each_date_has_the_service_that_the_calendar_gives_and_is_opened_once(tmp_path):
    desk, opened = Desk(tmp_path, service_file(tmp_path), Clock()), []
    weekend = jrtjax.read_service(service_file(tmp_path, seats=2))
    desk.calendar = lambda date, base: weekend if date.weekday() > 4 else base
    desk.on_open.append(lambda day: opened.append(day.date))
    days = [desk.day(name) for name in (DATE, "2026-03-07", DATE, "2026-02-01")]
    desk.close()
    assert [day.service.vehicle_types[0].seats for day in days] == [4, 2, 4, 2]
    assert opened == [datetime.date(2026, 3, 4), datetime.date(2026, 3, 7)]


def test_a_report_takes_its_time_from_the_clock_and_cannot_run_ahead_of_it(tmp_path):
    clock = Clock()
    with desk_in(tmp_path, service_file(tmp_path, more=NEW_YORK), clock=clock) as desk:
        desk.promised(row("a", 10, 20, "08:00"))
        assert desk.propose(late={"1": 5}).status_code == 422
        clock.set(f"{DATE}T07:55-05:00")
        assert "It is 07:55 now" in desk.propose("7:55 PM", late={"1": 5}).json()["error"]
        desk.accept(desk.propose(late={"1": 5}))
        assert desk.view()["now"] == "07:55:00"
