"""Agencies' figures, costs, taxis and roads, on a day worked by hand."""

import json
import math
from dataclasses import replace

import pytest

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.summary import summary
from jrtjax.problem.schedule import Unserved
from tests.files.output_days import columns, mapped, priced_day, written
from tests.support.builders import at, case, route, schedule_of, trip


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return written(tmp_path_factory.mktemp("out"), priced_day())


def test_revenue_time_runs_from_first_pickup_to_last_dropoff_less_the_break_between(out):
    # 08:00 to 09:39 less 20 minutes. Deadhead is 10 minutes out and 3 to the yard; the other two breaks are neither.
    expected = {
        "shift_minutes": "127.0",
        "revenue_minutes": "79.0",
        "deadhead_minutes": "13.0",
        "break_minutes": "35.0",
        "passengers": "3",
        "trips_per_revenue_hour": "1.52",
        "revenue_km": "20.0",
        "deadhead_km": "13.0",
        "cost": "84.5",
        "cost_per_trip": "42.25",
        "breaks": "07:40 to 07:50, 08:24 to 08:44, 09:39 to 09:44",
    }
    assert columns(out / "shifts.csv", *expected) == [tuple(expected.values())]


def test_drives_and_direct_rides_take_the_pace_of_their_hour(out):
    assert columns(out / "manifests.csv", "kind", "arrive", "leave", "direct_minutes") == [
        ("break", "", "07:50:00", ""),
        ("pickup", "08:00:00", "08:02:00", ""),
        ("dropoff", "08:22:00", "", "20.0"),
        ("break", "", "08:44:00", ""),
        ("pickup", "08:54:00", "09:32:00", ""),
        ("dropoff", "09:37:00", "", "5.0"),
        ("break", "", "09:44:00", ""),
    ]
    assert columns(out / "shifts.csv", "driving_minutes") == [(f"{10 + 20 + 10 + 5 + 3}.0",)]


def test_the_summary_gives_cost_taxis_and_the_rows_on_no_route():
    assert summary(Roster(*priced_day())).splitlines()[2:] == [
        "2 rows left out by status.",
        "1 will-call trip awaiting a call: see will_call.csv.",
        "1 trip by taxi, for 20.00: see taxis.csv.",
        "Operating cost 104.50, or 34.83 a trip. It is proven that no schedule serves as many trips for less than "
        "100.00, so at most 4.4% could be saved.",
        "1 of 1 run, 2.1 h on duty, 0.8 h driving. Mean ride 12 min, longest 20 min. The mean direct ride is 12 min.",
        "Revenue service 1.3 h and 20.0 km; deadhead 0.2 h and 13.0 km.",
        "1.52 trips per revenue hour (2.28 passengers).",
    ]


def test_an_earlier_schedule_is_priced_by_its_own_shifts():
    schedule, *day = priced_day()
    earlier = replace(schedule, routes=(), overflow=("a", "b", "t"), operating_cost=1.0)
    rows = {line[:13].strip(): line[13:].split() for line in summary(Roster(schedule, *day), earlier).splitlines()}
    assert (rows["Cost"], rows["By taxi"]) == ([f"{15 + 10 + 20}.00", "104.50"], ["3", "1"])


def test_the_taxi_firm_and_the_dispatcher_get_their_sheets(out):
    names = "trip_id", "pickup_earliest", "dropoff_latest", "direct_minutes", "direct_km", "fare"
    assert columns(out / "taxis.csv", *names) == [("t", "08:00:00", "10:00:00", "15.0", "15.0", "20.0")]
    assert columns(out / "will_call.csv", "trip_id", "rider_id") == [("w", "ann")]


def test_printed_columns_stay_text_and_reach_only_the_manifests_and_the_report(out):
    printed = columns(out / "manifests.csv", "time", "Name", "Phone", "Time (booking)")
    assert printed[1] == ("08:00:00", "Ann <b>Lee</b>", "'+1 555 0100", "'7:05")
    naming = {path.name for path in out.iterdir() for name in (b"555 0100", b"Tom Ray") if name in path.read_bytes()}
    assert naming == {"manifests.csv", "report.html"}


def test_a_will_call_trip_has_a_window_only_once_its_rider_has_rung():
    schedule, *day = priced_day()
    schedule = replace(schedule, awaiting_call=(), unserved=(Unserved("w"),))
    assert Roster(schedule, *day).not_served[0].window is None
    assert Roster(replace(schedule, calls=(("w", 50_000),)), *day).not_served[0].window.earliest == 50_000


def test_distances_are_in_the_unit_chosen_and_left_out_if_one_is_unknown(tmp_path):
    schedule, trips, service, travel = priced_day()
    service = replace(service, travel=replace(service.travel, distance_unit="miles"))
    written(tmp_path, (schedule, trips, service, travel))
    assert columns(tmp_path / "shifts.csv", "revenue_miles") == [("12.43",)]
    lacking = replace(travel, meters=lambda drives: [math.nan, *travel.meters(drives[1:])])
    written(tmp_path, (schedule, trips, service, lacking))
    assert columns(tmp_path / "shifts.csv", "revenue_miles") == [("",)]


def test_with_a_map_routes_turn_at_its_corners_and_give_credit(tmp_path):
    day = case([trip("a", at(3, 4), at(6, 8))])
    schedule = schedule_of(day.trips, [route("07:50-08:20", "+a 08:00", "-a 08:05")])
    collection = json.loads((written(tmp_path, mapped((schedule, *day))) / "routes.geojson").read_text())
    corners = [at(*corner) for corner in [(0, 0), (3, 0), (3, 4), (6, 4), (6, 8), (0, 8), (0, 0)]]
    [feature] = collection["features"]
    assert feature["geometry"]["coordinates"] == [[round(place.lon, 6), round(place.lat, 6)] for place in corners]
    assert "OpenStreetMap" in collection["attribution"]
