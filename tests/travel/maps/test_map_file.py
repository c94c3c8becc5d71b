"""Preparing a map once, and refusing the maps and the stops that will not do."""

import json
import os
import random
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from jrtjax.api import maps
from jrtjax.api.inputs import read_trips, travel_times
from jrtjax.cli.main import main
from jrtjax.files import map_cache
from jrtjax.problem.errors import InputError
from jrtjax.travel.maps.network import Network
from tests.files.input_files import as_csv, refusal, saved
from tests.travel.helsinki import WINDOWS
from tests.travel.maps.town import Town, at, drive, grid, service_on, trips_between

FIXTURE = Path(__file__).parents[2] / "fixtures" / "map-cache-v2"
TRIPS = trips_between(at("a1"), at("b1"))


def rows_between(*places):
    columns = "pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon"
    ends = [(trip.pickup.lat, trip.pickup.lon, trip.dropoff.lat, trip.dropoff.lon) for trip in trips_between(*places)]
    return [{"trip_id": f"t{n}", **dict(zip(columns, own, strict=True)), **WINDOWS} for n, own in enumerate(ends)]


def in_a_new_program(service):
    """The first trip's seconds, and whether the map had to be prepared."""
    maps._opened.clear()
    said = []
    seconds = travel_times(TRIPS, service, said.append).between(at("a1"), at("b1"))
    return seconds, any(line.startswith("preparing town.osm") for line in said)


def test_a_map_is_prepared_once_and_again_when_it_changes(tmp_path):
    service = Town("a1 b1").service(tmp_path)
    assert [in_a_new_program(service) for _ in range(2)] == [(100, True), (100, False)]
    Town().road("a1 b1", maxspeed="90").write(tmp_path / "town.osm.pbf")
    assert drive(service, at("a1"), at("b1"))[0] == 50
    assert in_a_new_program(service) == (50, False)
    assert os.listdir(tmp_path / "map-cache") == ["town.osm.pbf.npz"]


def test_a_damaged_or_outdated_cache_is_made_again(tmp_path, monkeypatch):
    service, cache, draw = Town("a1 b1").service(tmp_path), tmp_path / "map-cache/town.osm.pbf.npz", random.Random(0)
    in_a_new_program(service)
    whole = cache.read_bytes()
    for content in b"", b"junk", whole[:-100]:
        cache.write_bytes(content)
        assert in_a_new_program(service) == (100, True)
    for position in draw.sample(range(len(whole)), 40):
        cache.write_bytes(whole[:position] + bytes([whole[position] ^ 9]) + whole[position + 1 :])
        assert in_a_new_program(service)[0] == 100
    monkeypatch.setattr(map_cache, "FORMAT_VERSION", 99)
    assert in_a_new_program(service) == (100, True)


def test_an_interrupted_preparation_leaves_nothing(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    service = Town("a1 b1").service(tmp_path)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "fsync", interrupt)
        in_a_new_program(service)
    assert not list(tmp_path.glob("map-cache/*"))
    (tmp_path / "map-cache").mkdir(exist_ok=True)
    os.utime(killed := saved(tmp_path / "map-cache", "half", ".town.osm.pbf.npz.0.part"), (0, 0))
    assert in_a_new_program(service) == (100, True)
    assert not killed.exists()


def test_a_cache_that_cannot_be_written_is_only_a_warning(tmp_path):
    saved(tmp_path, "a file in the way", "map-cache")
    with pytest.warns(UserWarning, match="travel.map_cache"):
        assert in_a_new_program(Town("a1 b1").service(tmp_path)) == (100, True)


def test_a_prepared_map_of_format_1_is_made_again_under_todays_rules(tmp_path):
    shutil.copytree(FIXTURE.with_name("map-cache-v1"), tmp_path, dirs_exist_ok=True)
    service = service_on(tmp_path, "town.osm.pbf", 'map_cache = "."')
    assert [in_a_new_program(service) for _ in range(2)] == [(100, True), (100, False)]


def test_a_prepared_map_of_format_2_is_what_would_be_made_today(tmp_path):
    shutil.copytree(FIXTURE, tmp_path, dirs_exist_ok=True)
    service, cache = service_on(tmp_path, "town.osm.pbf", 'map_cache = "."'), tmp_path / "town.osm.pbf.npz"
    assert in_a_new_program(service) == (100, False)
    cache.unlink()
    in_a_new_program(service)
    with np.load(FIXTURE / cache.name) as old, np.load(cache) as new:
        for name in {*Network._fields, "listings"} - {"order"}:
            assert old[name].tolist() == new[name].tolist(), "preparing has changed, so raise FORMAT_VERSION"


def test_files_that_are_no_map(tmp_path):
    whole, service = grid(4, 4).write(tmp_path / "whole.osm.pbf").read_bytes(), service_on(tmp_path, "town.osm.pbf")
    assert "cannot read the map" in refusal(travel_times, TRIPS, service)
    for content in b"", b"<html>Not found</html>", b"PK\x03\x04":
        saved(tmp_path, content, "town.osm.pbf")
        assert "town.osm.pbf is not an OpenStreetMap map" in refusal(travel_times, TRIPS, service)
    for length in range(20, len(whole), 23):
        saved(tmp_path, whole[:length], "town.osm.pbf")
        assert "cut short" in refusal(travel_times, TRIPS, service)
    assert "has no roads" in refusal(travel_times, TRIPS, Town().way("a1 b1", highway="footway").service(tmp_path))


def test_a_map_of_another_region(tmp_path):
    service = Town("a50 b50").service(tmp_path)
    message = refusal(read_trips, rows_between(at("a1"), at("b1")), service, skip_bad_rows=True)
    assert all(words in message for words in ("another region", "49.0 km", "latitudes 35.441"))


def test_a_road_that_leaves_the_extract_ends_at_its_edge(tmp_path):
    Town("a1 b1 c1 c2 b2 a2 a1").write(tmp_path / "town.osm.pbf", without=["c1"])
    assert drive(service_on(tmp_path, "town.osm.pbf"), at("b1"), at("c2")) == (400, 4, "b1 a1 a2 b2 c2")


def test_stops_off_the_map_or_cut_off_are_named_or_skipped(tmp_path):
    service = grid(2, 2).road("d1 e1").road("b2 b3", oneway="yes").service(tmp_path)
    rows = rows_between(at("a2"), at("b1"), at("d1"), at("b2"), at("a2"), at("a9"), at("b1"), at("b2", north=0.5))
    _, *faults = refusal(travel_times, read_trips(rows), service).splitlines()
    island, one_way, far = sorted(faults, key=lambda fault: ("snapped" in fault, "t3" in fault))
    assert "the pickup of trip 't1'" in island
    assert "the drop-off of trip 't3'" in one_way
    assert all("is cut off from the depot" in fault for fault in (island, one_way))
    assert "the drop-off of trip 't2'" in far
    assert "m to the nearest road; travel.max_snap_meters allows 1,000" in far
    assert [trip.trip_id for trip in read_trips(rows, service, skip_bad_rows=True)] == ["t0"]


def test_a_stop_by_a_fragment_of_road_goes_to_the_network(tmp_path):
    town = grid(17, 17).node("gate", at("a1", 0.5, 0.2)).node("yard", at("a1", 0.5, 0.3)).road("gate yard")
    assert drive(town.service(tmp_path), at("a1"), at("a1", 0.5, 0.2))[:2] == (50, 0.5)


def test_without_the_extra(tmp_path, monkeypatch):
    service = Town("a1 b1").service(tmp_path)
    monkeypatch.setitem(sys.modules, "osmium", None)
    for name in "jrtjax.api.maps", "jrtjax.travel.maps.extract":
        monkeypatch.delitem(sys.modules, name)
    with pytest.raises(InputError, match=r"pip install 'jrtjax\[maps\]'"):
        travel_times(TRIPS, service)


def test_solve_follows_the_roads_and_check_agrees(tmp_path, capsys):
    Town("a1 b1 b2 c2").service(tmp_path)
    day, out = saved(tmp_path, as_csv(rows_between(at("b1"), at("c2")))), tmp_path / "out"
    files = str(day), "--service", str(tmp_path / "service.toml")
    assert main(["solve", *files, "--out", str(out), "--tau", "100", "--work", "0.05"]) == 0
    assert "preparing town.osm.pbf" in capsys.readouterr().err
    features = json.loads((out / "routes.geojson").read_text())["features"]
    (line,) = [feature["geometry"] for feature in features if feature["geometry"]["type"] == "LineString"]
    assert pytest.approx([at("b2").lon, at("b2").lat], abs=1e-5) in line["coordinates"]
    assert main(["check", files[0], str(out / "schedule.json"), *files[1:]]) == 0
