"""From an export to days."""

import pytest

from tests.server.desks import DATE, DAY, desk_in, row, service_file


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as caller:
        yield caller


def table(rows):
    return "\n".join(",".join(map(str, line)) for line in [rows[0].keys(), *(one.values() for one in rows)])


def test_all_days_of_an_export_are_imported_in_one_step_and_one_refusal_stops_no_other(desk):
    desk.promised(row("a", 1, 2, "10:00"))
    labels = DATE, "2026-03-05", "2026-03-06", "spare"
    export = desk.upload(table([row("a", 1, 2, date=label) for label in labels]))
    days = desk.http.post("/api/imports", json={"export": export}).json()["days"]
    assert [(day["label"], day["error"] is None) for day in days] == list(
        zip(labels, [False, True, True, False], strict=True)
    )
    assert desk.http.get("/api/days").json()["days"] == list(labels[:3])
    assert desk.trips()["a"]["pickup"]["earliest"] == "10:00:00"


def test_a_bad_row_stops_every_day_unless_it_is_to_be_skipped(desk):
    export = desk.upload(table([row("a", 1, 2, date=DATE), row("b", 1, 2, date="2026-03-05", pickup_lat="north")]))
    answer = desk.http.post("/api/imports", json={"export": export})
    assert (answer.status_code, answer.json()["error"][:24]) == (422, "Row 3. Pickup latitude: ")
    assert desk.http.get("/api/days").json()["days"] == []
    days = desk.http.post("/api/imports", json={"export": export, "skip_bad_rows": True}).json()["days"]
    assert [(day["trips"], day["skipped"], day["error"]) for day in days] == [(1, 0, None), (0, 1, None)]


@pytest.mark.parametrize("route", [f"{DAY}/imports", "/api/imports"])
def test_a_column_that_may_hold_a_mobility_aid_stops_the_import_until_it_is_dismissed(desk, route):
    export = desk.upload(table([row("a", 1, 2, date=DATE, **{"Space Type": "XL wheelchair"})]))
    survey = desk.http.get(f"/api/exports/{export}").json()
    assert (survey["unmapped_mobility"], survey["days"][0]["trips"]) == (["Space Type"], 1)
    answer = desk.http.post(route, json={"export": export, "skip_bad_rows": True})
    assert (answer.status_code, answer.json()["columns"], desk.trips()) == (422, ["Space Type"], {})
    assert desk.http.post(route, json={"export": export, "dismissed": ["Space Type"]}).status_code == 200
    assert desk.trips().keys() == {"a"}
