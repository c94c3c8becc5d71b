"""`check`, `fleet` and `replan` at the terminal."""

import json
from pathlib import Path

import pytest

from jrtjax.cli.main import main

TRIPS = """trip_id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,pickup_earliest,pickup_latest,dropoff_earliest,\
dropoff_latest,must_serve
t17,35.05,-85,35.1,-85,08:00,08:30,08:00,10:00,no
t18,35.1,-85,35.05,-85,12:00,12:30,12:00,14:00,yes
"""
SERVICE = """depot = {lat = 35.0, lon = -85.0}
fleet = {trips_per_vehicle = 1, seats = 4}
shifts = {earliest_start = "06:00", latest_end = "20:00", max_hours = 8, step_minutes = 0}
trips = {dwell_minutes = 0}
travel = {speed_kmh = 60, road_factor = 1}
"""
DAY = ["trips.csv", "--service", "service.toml"]


@pytest.fixture(autouse=True)
def day(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("trips.csv").write_text(TRIPS)
    Path("service.toml").write_text(SERVICE)


def write_schedule(times, unserved=()):
    stops = [
        {"trip_id": name, "kind": kind, "time": time}
        for name, both in times.items()
        for kind, time in zip(("pickup", "dropoff"), both, strict=True)
    ]
    routes = [{"shift_start": "07:30", "shift_end": "14:00", "stops": stops}]
    Path("schedule.json").write_text(json.dumps({"format_version": 1, "routes": routes, "unserved": unserved}))


def check(capsys):
    status = main(["check", "trips.csv", "schedule.json", "--service", "service.toml"])
    return status, capsys.readouterr().out.splitlines()


def test_check_passes_a_valid_schedule(capsys):
    write_schedule({"t17": ("08:00", "08:10"), "t18": ("12:00", "12:10")})
    assert check(capsys) == (0, ["The schedule keeps every rule. It serves 2 of 2 trips on 1 run."])


def test_check_lists_every_broken_rule(capsys):
    write_schedule({"t17": ("08:36", "08:50")}, [{"trip_id": "t18", "reason": "no time"}])
    lines = ["run 1: t17 picked up 6 min late", "t18 must be served, and is not", "2 broken rules."]
    assert check(capsys) == (1, lines)


def test_check_tells_of_a_must_serve_trip_that_the_schedule_owns_up_to(capsys):
    write_schedule({"t17": ("08:00", "08:10")}, [{"trip_id": "t18", "reason": "must be served, but no room was found"}])
    status, lines = check(capsys)
    assert (status, lines[0]) == (0, "NOT SERVED, though marked must-serve, as the schedule says: t18.")


def test_check_refuses_a_file_that_is_no_schedule(capsys):
    Path("schedule.json").write_text("{")
    assert check(capsys) == (2, [])


def test_check_judges_a_benchmark_instance_and_its_cost(capsys):
    Path("day.txt").write_text("1 2 480 3 30\n0 0 0 0 0 0 480\n1 3 0 3 1 0 480\n2 3 4 3 -1 0 480\n")
    assert main(["solve", "day.txt", "--format", "cordeau", "--work", "0.01", "--scorer", "nearest"]) == 0
    command, written = ["check", "day.txt", "out", "--format", "cordeau"], Path("out/schedule.json")
    assert main(command) == 0
    written.write_text(json.dumps(json.loads(written.read_text()) | {"cost": 11}))
    assert main(command) == 1
    assert "says it costs 11.00, but it drives 12.00" in capsys.readouterr().out


def test_replan_prints_what_changed_and_writes_a_valid_schedule(capsys):
    write_schedule({"t17": ("08:00", "08:10"), "t18": ("12:00", "12:10")})
    assert main(["replan", "schedule.json", *DAY, "--now", "10:30", "--out-of-service", "1"]) == 0
    printed = capsys.readouterr().out
    assert "t18 moves from vehicle 1 to 2, pickup at 12:00:00 as before" in printed
    assert "vehicle 1 is out of service" in printed
    assert main(["check", "trips.csv", "replanned", "--service", "service.toml"]) == 0


def test_replan_says_when_the_fleet_no_longer_follows_its_rule(capsys):
    write_schedule({"t17": ("08:00", "08:10"), "t18": ("12:00", "12:10")})
    Path("trips.csv").write_text(TRIPS[: TRIPS.index("t18")])
    assert main(["replan", "schedule.json", *DAY, "--now", "10:30"]) == 0
    printed = capsys.readouterr()
    assert "t18 is cancelled" in printed.out
    assert "fleet.vehicles = 2" in printed.err


def test_replan_takes_a_dispatcher_s_reports(capsys):
    write_schedule({"t17": ("08:00", "08:10"), "t18": ("12:00", "12:10")})
    reports = ["--no-show", "t17", "--late", "1", "10", "--check", "--strict"]
    assert main(["replan", "schedule.json", *DAY, "--now", "08:05", *reports]) == 0
    assert "t17 is a no-show" in capsys.readouterr().out
    assert main(["check", "trips.csv", "replanned", "--service", "service.toml"]) == 0
    assert main(["replan", "schedule.json", *DAY, "--now", "08:05", "--late", "1", "soon"]) == 2


def test_replan_tells_a_script_of_a_broken_rule_only_if_asked(capsys):
    write_schedule({"t17": ("08:00", "08:10"), "t18": ("12:00", "12:10")})
    command = ["replan", "schedule.json", *DAY, "--now", "10:00", "--done", "t17", "pickup", "09:58"]
    assert main([*command, "--strict"]) == 1
    assert "t17 dropped off" in capsys.readouterr().err
    assert not Path("replanned/schedule.json").exists()
    assert main([*command, "--check"]) == 1
    assert Path("replanned/schedule.json").exists()
    assert main(command) == 0


def test_replan_adds_a_will_call_trip_when_its_rider_rings(capsys):
    write_schedule({"t17": ("08:00", "08:10"), "t18": ("12:00", "12:10")})
    header, *rows = TRIPS.splitlines()
    home = "t19,35.1,-85,35.05,-85,,,,,no,yes"
    Path("trips.csv").write_text("\n".join([f"{header},will_call", *(f"{row},no" for row in rows), home]))
    assert main(["replan", "schedule.json", *DAY, "--now", "09:50", "--ready", "t19", "10:00", "--check"]) == 0
    assert "t19 is added to vehicle 1" in capsys.readouterr().out
    assert main(["check", "trips.csv", "replanned", "--service", "service.toml"]) == 0


def test_fleet_prints_its_table(capsys):
    assert main(["fleet", *DAY, "--sizes", "0-1,3", "--work", "0.05"]) == 0
    rows = [line.split()[:2] for line in capsys.readouterr().out.splitlines()[:4]]
    assert rows == [["Vehicles", "Served"], ["0", "0"], ["1", "2"], ["3", "2"]]
    assert Path("fleet/fleet.png").exists()
