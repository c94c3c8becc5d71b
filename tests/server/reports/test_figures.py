"""What the hand-worked week lacks: odd breaks, taxis, breakdowns, odd names and stored summaries."""

import io

import openpyxl
import pytest

from jrtjax.server.drivers.run_log import Reading
from jrtjax.server.reports import summariser
from jrtjax.server.reports.day_summary import SUMMARY_KIND, RunSummary
from jrtjax.server.reports.run_figures import run_figures
from jrtjax.server.store.summaries import current_summaries
from tests.server.desks import DATE, row, wait_until
from tests.server.drivers.driving import Phone, agency_in

RANGE = {"first": DATE, "last": DATE}
LOG = {"pull_out": (0, 0), "first_pickup": (100, 1), "last_dropoff": (300, 3), "pull_in": (400, 4)}


def figures_of(planned_breaks=0, **more):
    log = {point: Reading(*values) for point, values in (LOG | more).items()}
    return run_figures(log, RunSummary(planned_breaks=planned_breaks))


def totals(desk):
    figures = desk.http.get("/api/reports", params=RANGE).json()["figures"]
    return {key: (figure["actual"], figure["planned"]) for key, figure in figures.items()}


def test_a_break_after_the_last_dropoff_is_taken_off_the_vehicle_figures_alone():
    assert figures_of(break_1_start=(310, 3), break_1_end=(350, 3.5)) == (360, 200, 3500, 2000, [])


def test_a_break_with_no_end_leaves_the_hours_unknown():
    assert figures_of(break_1_start=(150, None)) == (None, None, 4000, 2000, ["A break has no start or no end."])


def test_a_planned_break_is_never_taken_off_the_actual_hours():
    gap = "A planned break was not logged, and is counted as service."
    assert figures_of(planned_breaks=1) == (400, 200, 4000, 2000, [gap])


def test_an_odometer_with_a_digit_too_many_gives_no_distance():
    assert figures_of(pull_in=(400, 4000))[:4] == (400, 200, None, None)


def test_a_report_follows_a_change_and_keeps_taxis_and_unserved_trips_apart(tmp_path):
    with agency_in(tmp_path, more="[overflow]\nper_trip = 30\nmax_trips = 1\n") as desk:
        desk.promised(row("van", 10, 20))
        desk.edit("PUT", "/places/van", {"run": "1"}).raise_for_status()
        assert totals(desk)["taxi_trips"] == (None, 0)
        desk.promised(row("taxi", -50, -60))
        desk.imported([row("neither", 70, 80)]).raise_for_status()
        assert [totals(desk)[key] for key in ("trips", "taxi_trips", "unserved")] == [(0, 1), (None, 1), (None, 1)]


def test_a_ride_that_a_breakdown_splits_is_one_trip(tmp_path):
    with agency_in(tmp_path, vehicles=2) as desk:
        desk.promised(row("a", 10, 60))
        desk.at("07:30")
        Phone(desk, "first", "1").tap("08:00", "done", "a")
        desk.at("08:20")
        desk.accept(desk.propose(breakdown=["1"])).raise_for_status()
        second = Phone(desk, "second", "2")
        rest = second.manifest()["stops"][0]["trip_id"]
        second.tap("09:30", "done", rest)
        second.tap("10:00", "done", rest, "dropoff")
        figures = totals(desk)
        assert [figures[key] for key in ("trips", "passengers", "pickups_on_time")] == [(1, 1), (1, 1), (1, None)]


def test_a_booking_that_is_undone_is_no_cancellation(tmp_path):
    with agency_in(tmp_path) as desk:
        mistake = desk.book(row("a", 10, 20)).json()["revision"]
        desk.promised(row("b", 20, 30, "09:00-09:10"))
        desk.edit("POST", "/undo", {"revision": mistake}).raise_for_status()
        assert [totals(desk)[key] for key in ("trips", "cancellations")] == [(0, 1), (0, None)]


def test_a_trip_that_its_standing_order_replaces_is_no_cancellation(tmp_path):
    with agency_in(tmp_path) as desk:
        for trips in [row("out", 10, 20), row("back", 20, 10, "12:00-12:10")], [row("out", 10, 20)]:
            order = {"trips": [one | {"rider_id": "r"} for one in trips], "weekdays": ["wed"], **RANGE}
            desk.http.put("/api/standing-orders/dialysis", json=order).raise_for_status()
            desk.http.post(f"/api/days/{DATE}/publish").raise_for_status()
            assert [totals(desk)[key] for key in ("trips", "cancellations")] == [(0, len(trips)), (0, None)]


@pytest.mark.parametrize("name", ["=1+1", "#N/A", "007"])
def test_a_runs_name_stays_text_in_the_workbook(tmp_path, name):
    with agency_in(tmp_path) as desk:
        desk.promised(row("a", 10, 20))
        with desk.desk.database.transaction() as connection:
            connection.execute("INSERT INTO readings VALUES (?, ?, 'pull_out', 0, 0, 'km', '')", (DATE, name))
        content = desk.http.get("/api/reports/workbook", params=RANGE).content
    cells = openpyxl.load_workbook(io.BytesIO(content))["Runs"]["B"]
    assert {cell.value: cell.data_type for cell in cells} == {"Run": "s", "1": "s", name: "s"}


def test_a_report_answers_while_a_day_is_being_changed(tmp_path):
    with agency_in(tmp_path) as desk:
        desk.promised(row("a", 10, 20))
        with desk.desk.day(DATE).turn():
            assert totals(desk)["trips"] == (0, 1)


def test_past_days_are_summarised_before_anybody_asks(tmp_path, monkeypatch):
    monkeypatch.setattr(summariser, "FIRST_ROUND_SECONDS", 0.02)
    monkeypatch.setattr(summariser, "ROUND_SECONDS", 0.02)
    with agency_in(tmp_path) as desk:
        desk.promised(row("a", 10, 20))
        desk.at("12:00", "2026-03-05")
        wait_until(desk, lambda _: current_summaries(desk.desk.database, SUMMARY_KIND, DATE, DATE))
        monkeypatch.setattr(summariser, "summarise", None)
        assert totals(desk)["trips"] == (0, 1)
        desk.edit("DELETE", "").raise_for_status()
        assert totals(desk)["trips"] == (0, 0)
