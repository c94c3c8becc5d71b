import argparse

from tools import delays

SERVICE = """
depot = {lat = 35.0, lon = -85.0}
fleet = {vehicles = 1, seats = 4}
shifts = {earliest_start = "06:00", latest_end = "18:00", max_hours = 8}
trips = {dwell_minutes = 0}
travel = {speed_kmh = 66.72, road_factor = 1.0}
delays = {drive = 0.25}
"""
# A hundredth of a degree takes a minute. After the 30-minute ride, the van has 3 minutes to spare for b.
TRIPS = """trip_id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,pickup_earliest,pickup_latest,dropoff_earliest,dropoff_latest
a,35.0,-85,35.3,-85,08:00,08:00,08:00,10:00
b,35.3,-85,35.4,-85,08:10,08:33,08:10,10:00
"""  # noqa: E501


def test_the_table_shows_what_each_remedy_costs_and_buys(tmp_path, capsys):
    (tmp_path / "service.toml").write_text(SERVICE)
    (tmp_path / "day.csv").write_text(TRIPS)
    effort = {"time_limit": 30, "work": 0.02, "seed": 0, "threads": 1}
    delays.main(
        argparse.Namespace(days=[tmp_path], service=tmp_path / "service.toml", remedies=[(2, 0), (0, 20)], **effort)
    )
    rows = [line.strip("| ").split(" | ") for line in capsys.readouterr().out.splitlines()[2:]]
    assert [(row[0], row[1], row[5]) for row in rows] == [
        ("No allowance", "2", "1"),
        ("`[delays]`", "1", "0"),
        ("2-minute margin", "2", "1"),
        ("20% slower drives", "1", "0"),
    ]
