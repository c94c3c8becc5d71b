"""The reports' benchmark runs, on a few tiny days."""

import subprocess
import sys
from pathlib import Path


def test_it_prints_a_line_for_each_report():
    tool = Path(__file__).parents[2] / "tools" / "report_speed.py"
    printed = subprocess.check_output([sys.executable, tool, "--days", "3", "--trips", "10"], text=True)
    assert [line.count(" s |") for line in printed.splitlines()] == [0, 0, 2, 2, 2, 2, 2]
