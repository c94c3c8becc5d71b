"""Against a real OSRM."""

import contextlib
import http.client
import json
import math

import pytest

import jrtjax
from jrtjax.api.inputs import read_trips, travel_times
from jrtjax.travel.osrm_client import OsrmClient
from tests.files.input_files import refusal
from tests.travel.conftest import running_osrm
from tests.travel.helsinki import DEPOT, POINTS, bookings, service_at


@pytest.fixture
def asked(monkeypatch):
    """The shape of each table asked for."""
    shapes, table = [], OsrmClient.table

    def counting(self, origins, destinations):
        shapes.append((len(origins), len(destinations)))
        return table(self, origins, destinations)

    monkeypatch.setattr(OsrmClient, "table", counting)
    return shapes


def durations(url, points):
    connection = http.client.HTTPConnection(url.removeprefix("http://"))
    connection.request("GET", "/table/v1/driving/" + ";".join(f"{lon},{lat}" for lat, lon in points))
    with contextlib.closing(connection):
        return json.load(connection.getresponse())["durations"]


def whole_table(url, places):
    return [list(map(math.ceil, row)) for row in durations(url, [(place.lat, place.lon) for place in places])]


@pytest.fixture(scope="module")
def connected(osrm_url):
    """The map is cut from a larger one, so some of its streets lead nowhere."""
    tables = (durations(osrm_url, [DEPOT, point]) for point in POINTS)
    return [point for point, (out, back) in zip(POINTS, tables, strict=True) if None not in out + back]


def test_blocks_add_up_to_the_whole_table(tmp_path, osrm_url, connected, small_osrm_url, asked):
    trips, lines = read_trips(bookings(12, connected)), []
    travel = travel_times(trips, service_at(tmp_path, small_osrm_url), lines.append)
    assert travel.seconds.tolist() == whole_table(osrm_url, travel.index)
    assert (travel.seconds != travel.seconds.T).any()
    assert asked[:3] == [(25, 25), (12, 12), (6, 6)], "halved until the server's limit of 7 by 7 is met"
    assert lines[-1].endswith("600 of 600 pairs")


def test_a_day_larger_than_the_servers_default_limit(tmp_path, osrm_url, connected, asked):
    rows = bookings(60, connected)
    travel = travel_times(
        read_trips(rows + [row | {"trip_id": f"again {row['trip_id']}"} for row in rows]),
        service_at(tmp_path, osrm_url),
    )
    assert asked == [(100, 100), (100, 21), (21, 100), (21, 21)]
    assert travel.seconds[95:, 95:].tolist() == whole_table(osrm_url, list(travel.index)[95:])


def test_only_new_places_are_asked_for(tmp_path, osrm_url, connected, asked):
    service = service_at(tmp_path, osrm_url)
    for count in 10, 10, 4, 11, 11:
        travel = travel_times(read_trips(bookings(count, connected)), service)
    assert asked == [(21, 21), (2, 23), (21, 2)]
    assert travel.seconds.tolist() == whole_table(osrm_url, travel.index)


def test_a_stop_off_the_map_is_named_or_skipped(tmp_path, osrm_url, connected):
    rows, service = bookings(3, connected), service_at(tmp_path, osrm_url)
    rows[1]["dropoff_lat"] = 60.5
    for _ in "fetched", "with the others cached":
        message = refusal(travel_times, read_trips(rows), service)
        assert "the drop-off of trip 't1' (60.5, " in message
        assert "m to the nearest road; travel.max_snap_meters allows 1,000" in message
    trips = read_trips(rows, service, skip_bad_rows=True)
    assert [trip.trip_id for trip in trips] == ["t0", "t2"]
    assert "snapped" in trips.skipped[0].reason


def test_a_schedule_on_real_roads(tmp_path, osrm_url, connected):
    service = service_at(tmp_path, osrm_url)
    result = jrtjax.solve(read_trips(bookings(4, connected)), service, tau=100, time_limit=0.5, threads=1)
    assert result.served == 4
    assert result.travel.seconds.tolist() == whole_table(osrm_url, result.travel.index)


def test_stops_on_streets_that_lead_nowhere_are_named_or_skipped(tmp_path, osrm_url, connected):
    rows, service = bookings(12), service_at(tmp_path, osrm_url)
    assert "is unreachable" in refusal(travel_times, read_trips(rows), service)
    reachable = [f"t{n}" for n in range(12) if set(POINTS[2 * n : 2 * n + 2]) <= set(connected)]
    assert [trip.trip_id for trip in read_trips(rows, service, skip_bad_rows=True)] == reachable


def test_stops_beyond_the_servers_own_radius_are_named_or_skipped(tmp_path, connected):
    rows = bookings(5, connected)
    rows[1]["dropoff_lat"], rows[3]["pickup_lat"] = 60.5, 60.3
    with running_osrm("--default-radius", "500") as url:
        service = service_at(tmp_path, url)
        message = refusal(travel_times, read_trips(rows), service)
        trips = read_trips(rows, service, skip_bad_rows=True)
    assert all(words in message for words in ("2 faults", "drop-off of trip 't1'", "pickup of trip 't3'", "no road"))
    assert [trip.trip_id for trip in trips] == ["t0", "t2", "t4"]


def test_two_points_a_step_apart(tmp_path, osrm_url):
    points = [(60.168535, 24.949468), DEPOT, (60.168535, 24.949489), DEPOT]
    first, second = trips = read_trips(bookings(2, points))
    travel = travel_times(trips, service_at(tmp_path, osrm_url))
    assert min(travel.between(first.pickup, second.pickup), travel.between(second.pickup, first.pickup)) == 0
