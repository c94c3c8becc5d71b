"""The benchmark's own part. The peers are not dependencies, so their routes are made by hand here."""

import csv
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import jrtjax
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.costs import Costs, Overflow
from tests.support.builders import case, trip, van

TOOLS = Path(__file__).parents[2] / "tools"
DATA = Path(jrtjax.__file__).parent / "data"


@pytest.fixture
def peer_problem(monkeypatch):
    monkeypatch.syspath_prepend(TOOLS)
    return import_module("peer_problem").PeerProblem


def test_riders_served_in_part_or_against_an_untold_rule_are_struck_out(peer_problem):
    trips = [
        trip("out", 1, 2, "08:00-08:30", "08:00-09:00", rider="r"),
        trip("back", 2, 1, "12:00-12:30", rider="r"),
        trip("far", 5, 40),
        trip("near", 6, 10, max_ride=10),
    ]
    day = case(trips)
    problem = peer_problem(day.day, "pyvrp")
    # "back" is on no route, and "near" rides 64 minutes by way of the far drop-off.
    schedule = problem.schedule([(0, [0, 1, 4, 6, 5, 7])])
    assert [left.trip_id for left in schedule.unserved] == ["out", "back", "near"]
    assert check(*day, schedule) == []
    assert problem.rules_not_told() == ["that a rider's trips are served together", "the longest ride"]


@pytest.mark.parametrize(("peer", "step", "fixed"), [("pyvrp", 0, False), ("pyvrp", 30, True), ("vroom", 0, True)])
def test_fixed_shifts_are_given_only_where_needed_and_cover_both_peaks(peer_problem, tmp_path, peer, step, fixed):
    trips = [trip(hour, 1, 2, f"{hour}:00-{hour}:30", f"{hour}:00-{hour}:50") for hour in ("08", "19")]
    peer_problem(case(trips, van(2, longest=120, step=step)).day, peer).write(tmp_path)
    hours = [
        (shift[1] / 3600, shift[2] / 3600) for shift in json.loads((tmp_path / "problem.json").read_text())["shifts"]
    ]
    assert [closes - opens for opens, closes in hours] == ([2, 2] if fixed else [16, 16])
    assert all(opens <= peak < closes for (opens, closes), peak in zip(hours, (8, 19), strict=True))


def test_a_priced_peer_is_told_the_rates_and_sends_what_it_leaves_by_taxi(peer_problem, tmp_path):
    rates = Costs(per_shift=50, per_hour=45, per_driving_hour=15)
    day = case([trip("van", 10, 30, "08:00"), trip("taxi", 5, 45)], van(costs=rates), overflow=Overflow(12, 90))
    problem = peer_problem(day.day, "pyvrp")
    problem.write(tmp_path)
    told = json.loads((tmp_path / "problem.json").read_text())
    assert (told["shifts"][0][-1], told["prizes"]) == ([50 * 3600, 45, 15], [42 * 3600, 72 * 3600])
    schedule = problem.schedule([(0, [0, 1])])
    assert (schedule.overflow, schedule.operating_cost) == (("taxi",), 50 + 45 + 15 + 72)
    assert check(*day, schedule) == []


def test_a_race_gives_a_table_a_csv_file_and_a_plot(tmp_path):
    day = [DATA / "sample.csv", "--service", DATA / "sample.toml"]
    race = ["--solvers", "jrtjax", "--time-limit", "2", "--out", tmp_path]
    command = [sys.executable, TOOLS / "benchmark.py", *day, *race]
    ended = subprocess.run(command, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    [run] = csv.DictReader((tmp_path / "benchmark.csv").read_text("utf-8-sig").splitlines())
    assert 0 < int(run["served"]) <= int(run["upper_bound"]) <= int(run["trips"])
    assert f" {run['served']} |" in ended.stdout
    assert (tmp_path / "benchmark.png").read_bytes().startswith(b"\x89PNG")
