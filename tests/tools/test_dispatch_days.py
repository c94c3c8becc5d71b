"""tools/dispatch_days.py, on a day so loose that no delay can make a stop late."""

import subprocess
import sys
from pathlib import Path

from tests.support.builders import at

SERVICE = """
[depot]
lat = 35
lon = -85
[fleet]
vehicles = 1
seats = 4
[shifts]
earliest_start = "06:00"
latest_end = "20:00"
max_hours = 8
"""


def test_both_arms_drive_the_same_stops(tmp_path):
    stops = [f"{stop}_{part}" for stop in ("pickup", "dropoff") for part in ("lat", "lon", "earliest", "latest")]
    rows = [f"t{n},{at(n).lat},-85,0{7 + n}:00,13:00,{at(n + 1).lat},-85,07:00,14:00" for n in (1, 2)]
    (tmp_path / "day.csv").write_text("\n".join([",".join(["trip_id", *stops]), *rows]))
    (tmp_path / "service.toml").write_text(SERVICE)
    tool = Path(__file__).parents[2] / "tools" / "dispatch_days.py"
    options = ["--service", tmp_path / "service.toml", "--replications", "1", "--work", "0.01"]
    done = subprocess.run(
        [sys.executable, tool, tmp_path / "day.csv", *options], capture_output=True, text=True, check=True
    )
    # Under this seed, one of the two riders cancels.
    assert done.stdout.splitlines()[2:] == [f"| {arm} | 2 | 100.0% | 0.00% | 0.0 |" for arm in ("None", "Accepted")]
