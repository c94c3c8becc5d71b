"""tools/replay.py, on a day that can be worked by hand."""

import csv
import subprocess
import sys
from pathlib import Path

from tests.server.desks import row, service_file


def test_a_first_caller_can_cost_two_later_ones(tmp_path):
    rows = [row("north", 20, 30, "08:00"), row("a", -20, -30, "08:00"), row("b", -20, -30, "08:00")]
    with (tmp_path / "day.csv").open("w", newline="") as file:
        csv.writer(file).writerows([rows[0].keys(), *(one.values() for one in rows)])
    service = service_file(tmp_path, vehicles="trips_per_vehicle = 3")
    tool = Path(__file__).parents[2] / "tools" / "replay.py"
    command = [sys.executable, tool, tmp_path / "day.csv", "--service", service, "--gap", "0", "--hindsight", "1"]
    table = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "| day | 3 | 1 | 2 | 50.0% |" in table
