import csv
import json
from pathlib import Path

import pytest

from jrtjax.cli.main import main

# The pickup is 20 minutes from the depot, and the drop-off 10 beyond it.
TRIPS = """trip_id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,\
pickup_earliest,pickup_latest,dropoff_earliest,dropoff_latest
=a,35.17986,-85,35.26979,-85,08:00,08:05,08:00,10:00
"""
SERVICE = """depot = { lat = 35, lon = -85 }
fleet = { vehicles = 1, seats = 4 }
shifts = { earliest_start = "06:00", latest_end = "20:00", max_hours = 8 }
travel = { speed_kmh = 60, road_factor = 1 }
"""


@pytest.fixture
def simulate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("trips.csv").write_text(TRIPS)
    Path("service.toml").write_text(SERVICE)

    def run(trip_id, *flags):
        stops = [{"trip_id": trip_id, "kind": k, "time": t} for k, t in (("pickup", "08:00"), ("dropoff", "08:10"))]
        routes = [{"shift_start": "07:40", "shift_end": "08:40", "stops": stops}]
        schedule = {"format_version": 1, "served": 1, "upper_bound": 1, "routes": routes, "unserved": []}
        Path("schedule.json").write_text(json.dumps(schedule))
        return main(["simulate", "trips.csv", "schedule.json", "--service", "service.toml", *flags])

    return run


def test_the_stop_at_risk_is_named_with_its_chance(simulate, capsys):
    assert simulate("=a", "--days", "40000", "--out", "risk") == 0
    printed = capsys.readouterr()
    assert "no [delays]" in printed.err
    # A lognormal factor with mean 1 and spread 0.25 passes 25 / 20 on 15.2% of days; with 0.15 more, on 17.8%.
    assert "15%  run 1, pickup of =a: due by 08:05" in printed.out
    pickup, dropoff = csv.DictReader(Path("risk/stop_risk.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (pickup["trip_id"], dropoff["chance_late"]) == ("'=a", "0.0")
    chances = float(pickup["chance_late"]), float(pickup["chance_late_shared"])
    assert chances == pytest.approx((0.152, 0.178), abs=0.006)


def test_a_schedule_of_other_bookings_is_refused(simulate, capsys):
    assert simulate("b") == 2
    assert "trip 'b' is not in the bookings" in capsys.readouterr().err
