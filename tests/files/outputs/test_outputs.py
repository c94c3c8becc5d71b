import csv
import json
from dataclasses import replace

import pytest

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.schedule_file import read_schedule
from jrtjax.files.outputs.summary import summary
from jrtjax.files.outputs.wording import percent
from jrtjax.problem.schedule import Hold, Schedule
from tests.files.output_days import HOSTILE, by_name, columns, hostile_day, worked_day, written
from tests.support.builders import at, case, route, schedule_of, trip


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return written(tmp_path_factory.mktemp("out"), worked_day())


def test_six_files_are_written_and_the_schedule_reads_back(out):
    names = {"schedule.json", "report.html", "manifests.csv", "shifts.csv", "unserved.csv", "routes.geojson"}
    assert {path.name for path in out.iterdir()} == names
    assert read_schedule(out) == worked_day()[0]


def test_manifests_give_loads_rides_and_the_break_in_order(out):
    names = "vehicle", "kind", "time", "until", "trip_id", "seats_aboard", "wheelchairs_aboard", "ride_minutes"
    # A ride runs from the end of boarding, two minutes after the pickup, to the drop-off.
    assert columns(out / "manifests.csv", *names) == [
        ("1", "pickup", "08:00:00", "08:02:00", "a", "2", "0", ""),
        ("1", "pickup", "08:07:00", "08:09:00", "b", "2", "1", ""),
        ("1", "dropoff", "08:14:00", "08:16:00", "a", "0", "1", "12.0"),
        ("1", "dropoff", "08:26:00", "08:28:00", "b", "0", "0", "17.0"),
        ("1", "break", "08:28:00", "08:58:00", "", "0", "0", ""),
        ("2", "pickup", "24:10:00", "24:12:00", "Zoë", "1", "0", ""),
        ("2", "dropoff", "24:17:00", "24:19:00", "Zoë", "0", "0", "5.0"),
    ]


def test_shifts_count_the_drives_from_and_to_the_depot(out):
    names = "vehicle", "break_start", "trips", "shift_minutes", "driving_minutes", "most_seats"
    expected = [("1", "08:28:00", "2", "98.0", "60.0", "2"), ("2", "", "1", "24.0", "20.0", "1")]
    assert columns(out / "shifts.csv", *names) == expected


def test_unserved_lists_must_serve_trips_first_and_skipped_rows_too(out):
    assert columns(out / "unserved.csv", "trip_id", "rider_id", "must_serve", "reason", "offers") == [
        ("d", "dan", "yes", "no room", "d at 09:50 on run 3 (window 20 min later)"),
        ("e", "eve", "", "row 6 has no pickup", ""),
    ]


def test_geojson_runs_from_depot_to_depot_with_longitude_first(out):
    first, second = json.loads((out / "routes.geojson").read_text())["features"]
    assert second["geometry"]["coordinates"] == [[at(minutes).lon, at(minutes).lat] for minutes in (0, 5, 10, 0)]
    assert [stop["trip_id"] for stop in first["properties"]["stops"]] == ["a", "b", "a", "b"]


def test_hostile_text_is_no_formula_and_no_markup_in_the_data_files(tmp_path):
    written(tmp_path, hostile_day())
    for path in tmp_path.glob("*.csv"):
        cells = [cell for row in csv.reader(path.read_text("utf-8-sig").splitlines()) for cell in row]
        assert "'=1+1" in cells
        assert not any(cell.startswith("=") for cell in cells)
    text = (tmp_path / "routes.geojson").read_text()
    assert "<" not in text
    assert [feature["properties"]["vehicle"] for feature in json.loads(text)["features"]] == HOSTILE


def test_summary_gives_the_gap_and_names_must_serve_trips():
    text = summary(Roster(*worked_day()))
    assert "Served 3 of 5 trips (60.0%); upper bound 4, gap 1." in text
    assert "NOT SERVED, though marked must-serve: d." in text
    assert "2 of 3 runs, 2.0 h on duty, 1.3 h driving. Mean ride 11 min, longest 17 min." in text


def test_an_earlier_schedule_is_counted_by_its_whole_trips_of_this_day():
    day = case([trip("a", 10, 20), trip("b", 20, 30)])
    new = schedule_of(day.trips, [route("07:50-08:50", "+a 08:00", "-a 08:10", "+b 08:10", "-b 08:20")])
    late = route("07:50-09:10", "+gone 08:00", "-gone 08:05", "-b 08:20", "+a 08:40", "-a 08:50")
    text = summary(Roster(new, *day), earlier=Schedule((late,), (), served=99, upper_bound=0))
    rows = {line[:13].strip(): line[13:].split() for line in text.splitlines()}
    assert (rows["Trips served"], rows["Broken rules"]) == (["1", "2"], ["1", "0"])
    assert rows["Driving"] == ["0.7", "h", "1.0", "h"]


def test_a_share_is_never_rounded_to_all_or_none():
    assert [percent(part, 6000) for part in (0, 1, 5999, 6000)] == ["0%", "0.1%", "99.9%", "100%"]


def test_a_cancelled_must_serve_trip_raises_no_alarm():
    schedule, *day = worked_day()
    cancelled = tuple(replace(left, cause="cancelled") for left in schedule.unserved)
    assert "must-serve" not in summary(Roster(replace(schedule, unserved=cancelled), *day))


def test_places_known_by_name_alone_are_not_put_on_the_equator(tmp_path):
    written(tmp_path, by_name(worked_day()))
    assert columns(tmp_path / "manifests.csv", "place", "lat", "lon")[0] == ("place 1", "", "")
    assert [line["geometry"] for line in json.loads((tmp_path / "routes.geojson").read_text())["features"]] == [
        None
    ] * 2


def test_the_driver_is_told_to_wait_and_who_rides_alone(tmp_path):
    out = trip("out", 10, 20, rider="k", vehicle_waits=True)
    day = case([out, trip("back", 20, 10, "09:00", rider="k", vehicle_waits=True, ride_alone=True)])
    shift = route("07:50-09:20", "+out 08:00", "-out 08:10", "+back 09:00", "-back 09:10")
    written(tmp_path, (schedule_of(day.trips, [shift]), *day))
    said = [cell for [cell] in columns(tmp_path / "manifests.csv", "instructions")]
    assert said == ["", "wait for the rider", "rides alone", ""]


def test_a_vehicle_reported_late_is_not_shown_driving_on_before_it_can(tmp_path):
    day = case([trip("a", 10, 20), trip("b", 25, 30, "08:00-10:00")])
    shift = route("07:50-09:40", "+a 08:00", "-a 08:10", "+b 09:05", "-b 09:10", vehicle="1")
    written(tmp_path, (replace(schedule_of(day.trips, [shift]), holds=(Hold("1", 9 * 3600),)), *day))
    assert columns(tmp_path / "manifests.csv", "arrive", "leave")[1:3] == [("08:10:00", "09:00:00"), ("09:05:00",) * 2]


def test_printed_columns_come_in_the_order_chosen_and_lose_no_text(tmp_path):
    notes = (("Notes", "side door"), ("Notes", "ward 3"))
    trips, service, travel = case([trip("a", 10, 20, printed=notes), trip("b", 20, 30, printed=(("Name", "Bo"),))])
    service = replace(service, bookings=replace(service.bookings, printed=("name", "Notes")))
    shift = route("07:50-08:50", "+a 08:00", "-a 08:10", "+b 08:10", "-b 08:20")
    written(tmp_path, (schedule_of(trips, [shift]), trips, service, travel))
    header, a, _, b, _ = csv.reader((tmp_path / "manifests.csv").read_text("utf-8-sig").splitlines())
    assert [header[-2:], a[-2:], b[-2:]] == [["Name", "Notes"], ["", "side door | ward 3"], ["Bo", ""]]
