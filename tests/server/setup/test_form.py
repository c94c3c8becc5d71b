"""The set-up form's routes, judged by the service that the desk then holds."""

import tomllib

import pytest

import jrtjax
from tests.server.desks import desk_in
from tests.server.setup.towns import DEPOT, town_map

EXPORT = (
    "Trip ID,Name,Phone,Xq,Pickup Lon,Dropoff Lat,Dropoff Lon,Pickup Time,Status\n"
    "a,Ann Lee,555-0101,35.01,-85.21,35.05,-85.22,08:00,ZZ\n"
)


def key_of(name):
    return [int(part) if part.isdigit() else part for part in name.split(".")]


def save(desk, values, removed=(), **source):
    listed = [{"key": key_of(name), "value": value} for name, value in values.items()]
    return desk.http.put("/api/service", json={"values": listed, "removed_rows": list(map(key_of, removed)), **source})


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path) as caller:
        assert save(caller, {"depot": DEPOT}).status_code == 204
        yield caller


def stored(desk):
    return jrtjax.read_service(desk.desk.service_file)


def test_rows_are_added_and_removed_and_keep_what_the_form_does_not_show(desk):
    types = {"vehicle_types.0.name": "van", "vehicle_types.0.count": "2", "vehicle_types.0.features": "lift, ramp"}
    runs = {f"runs.{n}.{key}": text for n in (0, 1) for key, text in [("name", f"10{n}"), ("start", f"0{7 + n}:00")]}
    assert save(desk, types | runs, removed=["travel.periods.0"]).status_code == 204
    path = desk.desk.service_file
    path.write_text(path.read_text().replace('name = "101"', 'name = "101"\nseats = 3'))
    assert save(desk, {"runs.1.end": "12:00"}, removed=["runs.0", "travel.periods.0"]).status_code == 204
    van, run = stored(desk).vehicle_types
    assert (van.name, van.count, van.features) == ("van", 2, ("lift", "ramp"))
    assert (run.name, run.seats, run.earliest_start, run.latest_end) == ("101", 3, 8 * 3600, 12 * 3600)
    assert stored(desk).travel.periods == ()
    assert desk.desk.service == stored(desk)


def test_a_fault_names_the_label_and_the_field_and_changes_nothing(desk):
    before = desk.desk.service_file.read_text()
    for values, field, cause in [
        ({"fleet.seats": "many"}, "fleet.seats", "\"Seats in a van\" is 'many'"),
        ({"depot": "95, 3"}, "depot", '"Depot, as latitude, longitude" is 95'),
        ({"fleet.vehicles": ""}, "fleet.vehicles", '"Runs a day" is missing'),
        ({"travel.periods.1.end": "15:00"}, "travel.periods.1.end", '"Rush hour 2: Until" is not after its start'),
    ]:
        fault = save(desk, values).json()["faults"][0]
        assert (fault["field"], fault["cause"][: len(cause)]) == (field, cause)
    assert desk.desk.service_file.read_text() == before


def test_every_field_can_be_sent_back_as_it_came(desk):
    before = stored(desk)
    sections = desk.http.post("/api/service/form", json={}).json()["sections"]
    fields = [field for section in sections if not section["rows_key"] for field in section["fields"]]
    assert save(desk, {".".join(field["key"]): field["value"] for field in fields}).status_code == 204
    assert stored(desk) == before
    assert len(sections[0]["fields"]) <= 8


def test_choosing_the_columns_again_keeps_what_was_decided(desk):
    decided = {"bookings.printed": ["Name", "Phone"], "bookings.time_zone": "Asia/Seoul", "codes.status.ZZ": "left out"}
    assert save(desk, decided, export=desk.upload(EXPORT), columns={"pickup_lat": ["Xq"]}).status_code == 204
    assert save(desk, {}, export=desk.upload(EXPORT.replace("Trip ID", "Booking ID"))).status_code == 204
    bookings = stored(desk).bookings
    assert (bookings.printed, bookings.time_zone) == (("Name", "Phone"), "Asia/Seoul")
    assert (bookings.columns["trip_id"], bookings.columns["pickup_lat"]) == ("Booking ID", "Xq")
    assert tomllib.loads(desk.desk.service_file.read_text())["codes"]["status"] == {"ZZ": "left out"}


@pytest.mark.needs("osmium")
def test_only_a_real_map_is_kept_and_it_stays_in_the_data_folder(desk, tmp_path):
    refusal = desk.http.put("/api/service/map", params={"name": "notes.txt"}, content=b"not a map")
    assert (refusal.status_code, str(tmp_path) in refusal.text) == (422, False)
    assert list((tmp_path / "data" / "maps").iterdir()) == []
    answer = desk.http.put(
        "/api/service/map", params={"name": "/a b/town.pbf"}, content=town_map(tmp_path).read_bytes()
    )
    name = answer.json()["map"]
    assert (tmp_path / "data" / name).parent == tmp_path / "data" / "maps"
    assert "cannot set" in save(desk, {"travel.map": str(tmp_path / "town.osm.pbf")}).json()["error"]
    assert save(desk, {"travel.map": name}).status_code == 204
    assert desk.http.post("/api/addresses/search", json={"text": "10 Larch St"}).json()["place"]
