"""tools/desk_load.py, on a tiny agency. Its times are not judged."""

import re
import subprocess
import sys
from pathlib import Path


def test_a_kill_in_mid_work_loses_nothing():
    tool = Path(__file__).parents[2] / "tools" / "desk_load.py"
    sizes = "--days 3 --trips 20 --riders 3 --callers 2 --drivers 2 --seconds 2 --gap 0.1"
    printed = subprocess.run([sys.executable, tool, "year", *sizes.split()], capture_output=True, text=True, check=True)
    assert re.search(r"^\| All reads \| [1-9]", printed.stdout, re.MULTILINE)
    assert ", 0 were lost" in printed.stdout
