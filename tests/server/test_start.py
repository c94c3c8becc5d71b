"""From an export to a service file and a day."""

import tomllib

import pytest

from tests.server.desks import DATE, DAY, desk_in, row, service_file

EXPORT = (
    "Trip ID,Date,Pickup Lat,Pickup Lon,Dropoff Lat,Dropoff Lon,Pickup Time\n"
    "a,2026-03-04,35.01,-85.01,35.05,-85.02,08:00\n"
    "b,2026-03-04,35.01,-85.01,35.05,west,09:00\n"
    "c,2026-03-05,35.01,-85.01,35.05,-85.02,09:00\n"
)


def save(desk, export=None, **values):
    listed = [
        {"key": [int(part) if part.isdigit() else part for part in key.split("__")], "value": value}
        for key, value in values.items()
    ]
    return desk.http.put("/api/service", json={"export": export, "values": listed})


def test_the_form_writes_a_service_file_that_can_be_edited_and_outlasts_a_restart(tmp_path):
    path = tmp_path / "data" / "service.toml"
    with desk_in(tmp_path) as desk:
        assert desk.book(row("a", 1, 2)).status_code == 409
        export = desk.upload(EXPORT)
        assert "fleet.vehicles" in save(desk, export, fleet__vehicles="-1").json()["error"]
        assert not path.exists()
        assert save(desk, export, fleet__vehicles="3", overflow__per_trip="12.5").status_code == 204
        found = desk.http.get(f"/api/exports/{export}").json()
        assert [(day["date"], day["trips"], day["skipped"]) for day in found["days"]] == [
            (DATE, 1, 1),
            ("2026-03-05", 1, 0),
        ]
        assert [(fault["row"], fault["field"]) for fault in found["faults"]] == [(3, "dropoff_lon")]
        choice = {"export": export, "label": DATE}
        assert desk.http.post(f"{DAY}/imports", json=choice).status_code == 422
        assert desk.http.post(f"{DAY}/imports", json=choice | {"skip_bad_rows": True}).status_code == 200
        assert save(desk, overflow__per_trip="", fleet__seats="7", travel__periods__1__factor="1").status_code == 204
        assert save(desk, desk.upload(EXPORT.replace("Trip ID", "Booking ID"))).status_code == 204
    written = tomllib.loads(path.read_text())
    assert (written["fleet"]["vehicles"], written["fleet"]["seats"], "overflow" in written) == (3, 7, False)
    assert [period["factor"] for period in written["travel"]["periods"]] == [1.25, 1]
    assert written["columns"]["trip_id"] == "Booking ID"
    with desk_in(tmp_path) as desk:
        assert [entry["trip_id"] for entry in desk.schedule()["unserved"]] == ["b"]


def test_the_form_can_name_no_file_and_no_server(tmp_path):
    with desk_in(tmp_path) as desk:
        export = desk.upload(EXPORT)
        for key in "matrix", "map", "osrm_url", "osrm_cache", "address_book":
            assert "cannot set" in save(desk, export, **{f"travel__{key}": "x"}).json()["error"]
        assert save(desk, export, travel__speed_kmh='40\nmatrix = "x"').status_code == 422
        assert save(desk, str(tmp_path / "export.csv")).status_code == 404
        assert not (tmp_path / "data" / "service.toml").exists()


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as caller:
        yield caller


def test_a_service_file_of_the_users_own_is_never_rewritten(desk):
    assert save(desk, fleet__vehicles="9").status_code == 409


def test_a_second_export_replaces_its_rows_and_cannot_touch_a_promise(desk):
    promised = row("p", 1, 2)
    desk.promised(promised)
    assert desk.imported([row("a", 1, 2), row("b", 2, 3)]).status_code == 200
    assert desk.imported([promised, row("a", 1, 2, "10:00")]).status_code == 200
    trips = {trip["trip_id"]: (trip["pickup"]["earliest"], trip["run"]) for trip in desk.view()["trips"]}
    assert trips == {"p": ("08:00:00", "1"), "a": ("10:00:00", "1"), "b": ("08:00:00", "1")}
    assert "p was promised" in desk.imported([row("p", 1, 2, "10:00")]).json()["error"]
    assert desk.book(row("b", 2, 3)).status_code == 201
    assert [name for name, trip in desk.trips().items() if trip["promised"]] == ["p", "b"]
