"""Days that are worked by hand, from their files: each shows one rule deciding who is served."""

import json

import pytest

import jrtjax
from jrtjax.cli.main import main
from jrtjax.problem.clock import shown_clock
from tests.files.output_days import columns

METHODS = pytest.mark.parametrize("method", ["hybrid", "cg", "milp"])
HEADER = "trip_id,pickup_place,dropoff_place,pickup_earliest,pickup_latest,dropoff_earliest,dropoff_latest"
# Minutes from the garage, along one road.
ROAD = {"garage": 0, "home": 10, "clinic": 30, "far": 90, "beyond": 100}
ON_THE_ROAD = 'depot.place = "garage"\ntravel.matrix = "times.csv"\n'
HOURS = 'shifts = {earliest_start = "07:00", latest_end = "17:00", max_hours = 10}\n'


def files(folder, service, *rows):
    matrix = [["minutes", *ROAD], *([name, *(abs(a - b) for b in ROAD.values())] for name, a in ROAD.items())]
    (folder / "times.csv").write_text("\n".join(",".join(map(str, row)) for row in matrix))
    (folder / "service.toml").write_text(service)
    (folder / "trips.csv").write_text("\n".join(rows))
    return folder / "trips.csv", folder / "service.toml"


def solved(folder, method, service, *rows):
    trips, service = files(folder, service, *rows)
    rules = jrtjax.read_service(service)
    result = jrtjax.solve(jrtjax.read_trips(trips, rules), rules, method=method, work=0.1, tau=100)
    result.write(folder / "out")
    return result


def left_out(result):
    return [entry.trip_id for entry in result.unserved]


def hours(item):
    start, end = (item.start, item.end) if hasattr(item, "start") else (item.shift_start, item.shift_end)
    return f"{shown_clock(start)}-{shown_clock(end)}"


@METHODS
def test_lunch_starts_at_noon_whenever_the_shift_does(tmp_path, method):
    lunch = 'breaks = {minutes = 60, earliest_start = "12:00", latest_start = "12:15"}'
    times = "09:00,09:10,09:00,09:40", "12:30,12:40,12:30,13:10", "15:00,15:10,15:00,15:40"
    rows = [f"{name},home,clinic,{own}" for name, own in zip("abc", times, strict=True)]
    service = f"{ON_THE_ROAD}{HOURS}fleet = {{vehicles = 1, seats = 4}}\n{lunch}"
    result = solved(tmp_path, method, service, HEADER, *rows)
    [run] = result.routes
    assert (left_out(result), result.upper_bound) == (["b"], 2)
    assert (shown_clock(run.shift_end), hours(run.driver_break)) == ("15:50", "12:00-13:00")
    # With a second shift, b is still in the lunch hour. c alone starts too late to need a lunch.
    assert solved(tmp_path, method, service.replace("= 1,", "= 2,"), HEADER, *rows).served == 2
    assert solved(tmp_path, method, service, HEADER, rows[2]).routes[0].breaks == ()


@METHODS
@pytest.mark.parametrize(("key", "served"), [("", 2), (", on_the_way = false", 1)])
def test_the_empty_van_takes_its_break_at_the_next_door(tmp_path, method, key, served):
    """The break starts from 11:00, and b is an hour from where a alights: resting first arrives at 12:30."""
    run = 'fleet.seats = 4\nruns = [{name = "101", start = "07:00", end = "16:00"}]\n'
    rest = f"breaks = {{minutes = 30, earliest_after_hours = 4, latest_after_hours = 4.5{key}}}"
    rows = "a,home,clinic,09:40,09:50,10:00,10:10", "b,far,beyond,11:50,12:00,12:00,12:15"
    result = solved(tmp_path, method, ON_THE_ROAD + run + rest, HEADER, *rows)
    assert (result.served, result.upper_bound) == (served, served)
    if served == 2:
        manifest = columns(tmp_path / "out" / "manifests.csv", "kind", "place", "time", "arrive", "instructions")
        assert manifest[2] == ("break", "far", "11:00:00", "11:00:00", "at the next pickup")
        assert columns(tmp_path / "out" / "shifts.csv", "driving_minutes") == [("200.0",)]


@METHODS
@pytest.mark.parametrize(("limit", "runs"), [("max_km = 100", 2), ("max_miles = 108", 1), ("max_km = 86", 0)])
def test_no_shift_drives_beyond_its_range(tmp_path, method, limit, runs):
    """0.3 degrees is 33.36 km, and 86.7 km by road there and back. Both trips make 173.5 km, or 107.8 miles."""
    service = "depot = {lat = 35, lon = -85}\nfleet = {vehicles = 2, seats = 4}\ncosts.per_shift = 50\nwindows = {}\n"
    rows = "a,35,-85,35.3,-85,08:00", "b,35,-85,35.3,-85,11:00"
    header = "trip_id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,pickup_time"
    result = solved(tmp_path, method, service + HOURS.replace("}", f", {limit}}}"), header, *rows)
    assert (len(result.routes), result.served, result.upper_bound) == (runs, 2 * bool(runs), 2 * bool(runs))


def test_a_range_is_refused_where_times_have_no_distances(tmp_path):
    service = ON_THE_ROAD + "fleet = {vehicles = 1, seats = 4}\n" + HOURS.replace("}", ", max_km = 9}")
    with pytest.raises(jrtjax.InputError, match="needs distances"):
        solved(tmp_path, "hybrid", service, HEADER, "a,home,clinic,09:00,09:10,09:00,09:40")


@METHODS
def test_a_load_fits_one_layout_of_the_folding_seats(tmp_path, method):
    """e and f each fit, but would together need four seats and two wheelchair places."""
    bus = "fleet = {vehicles = 1, layouts = [{seats = 4, wheelchairs = 1}, {seats = 2, wheelchairs = 2}]}\n"
    parties = {"a": (8, 4, 1), "b": (10, 2, 2), "c": (12, 4, 2), "d": (14, 6, 0), "e": (15, 2, 1), "f": (15, 2, 1)}
    rows = [f"{name},home,clinic,{h}:00,{h}:10,{h}:00,{h}:40,{a},{b}" for name, (h, a, b) in parties.items()]
    result = solved(tmp_path, method, ON_THE_ROAD + HOURS + bus, f"{HEADER},seats,wheelchairs", *rows)
    assert left_out(result) in (["c", "d", "e"], ["c", "d", "f"])
    assert [entry.cause for entry in result.unserved[:2]] == ["capacity"] * 2


@pytest.mark.parametrize("method", ["hybrid", "milp"])
def test_no_more_vans_are_out_than_the_agency_owns(tmp_path, method):
    """Each trip takes a shift of an hour. a and b overlap, and c can leave only once the van is back, at 09:50."""
    service = ON_THE_ROAD + HOURS.replace("= 10", "= 1") + "fleet = {vehicles = 3, max_at_once = 1, seats = 1}"
    times = "09:00,09:00,09:00,11:00", "09:05,09:05,09:00,11:00", "09:30,10:00,09:00,11:00"
    rows = [f"{name},home,clinic,{own}" for name, own in zip("abc", times, strict=True)]
    result = solved(tmp_path, method, service, HEADER, *rows)
    assert [(hours(run), run.van) for run in result.routes] == [("08:50-09:50", "1"), ("09:50-10:50", "1")]
    assert columns(tmp_path / "out" / "shifts.csv", "vehicle", "van") == [("1", "1"), ("2", "1")]
    assert set(columns(tmp_path / "out" / "manifests.csv", "van")) == {("1",)}


RETURN = (
    f"{ON_THE_ROAD}{HOURS}fleet = {{vehicles = 1, seats = 4}}\nwindows = {{}}\ndisplay.clock = 12",
    "trip_id,rider_id,pickup_place,dropoff_place,pickup_time,appointment_time",
    "out,r,home,clinic,,11:00",
    "back,r,clinic,home,11:10,",
)


@METHODS
def test_a_return_waits_for_the_appointment(tmp_path, method):
    """The return's window opens at 10:55."""
    solved(tmp_path, method, *RETURN)
    assert ("back", "pickup", "11:00:00 AM") in columns(tmp_path / "out" / "manifests.csv", "trip_id", "kind", "time")


@pytest.mark.parametrize(
    ("minutes", "status", "last_line"),
    [
        (None, 1, "1 broken rule."),
        (4, 1, "1 broken rule."),
        (5, 0, "The schedule keeps every rule apart from 1 recorded exception. It serves 2 of 2 trips on 1 run."),
    ],
)
def test_check_fails_an_early_return_unless_an_exception_covers_it(tmp_path, capsys, minutes, status, last_line):
    trips, service = files(tmp_path, *RETURN)
    times = (
        ("out", "pickup", "10:15"),
        ("out", "dropoff", "10:35"),
        ("back", "pickup", "10:55"),
        ("back", "dropoff", "11:15"),
    )
    stops = [dict(zip(("trip_id", "kind", "time"), stop, strict=True)) for stop in times]
    exceptions = [{"trip_id": "back", "rule": "appointment", "minutes": minutes}] if minutes else []
    schedule = {"routes": [{"shift_start": "10:05", "shift_end": "11:25", "stops": stops}], "exceptions": exceptions}
    (tmp_path / "schedule.json").write_text(json.dumps(schedule))
    assert main(["check", str(trips), str(tmp_path / "schedule.json"), "--service", str(service)]) == status
    breach = "run 1: back picked up 5 min before the appointment of out at 11:00 AM"
    assert capsys.readouterr().out.splitlines() == [breach if status else f"Exception: {breach}", last_line]
