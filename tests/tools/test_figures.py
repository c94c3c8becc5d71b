"""The command that writes the published tables."""

import re
import subprocess
import sys
from pathlib import Path

from tests.cli.test_calibrate import SERVICE, generated, write

ROOT = Path(__file__).parents[2]


def figures(*arguments):
    command = [sys.executable, ROOT / "tools" / "figures", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True)


def test_each_table_has_one_place_in_the_docs():
    listed = re.search(r"--tables NAME \[NAME \.\.\.\] of (.*?) --docs DIR", " ".join(figures("--help").stdout.split()))
    pages = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    assert sorted(re.findall(r"<!-- table: (\S+) -->", pages)) == sorted(listed[1].replace("- ", "-").split(", "))


def test_a_table_replaces_the_old_one_and_is_not_measured_twice(tmp_path):
    (city := tmp_path / "manhattan").mkdir()
    (city / "service.toml").write_text(SERVICE)
    write(city / "rides.csv", generated(4))
    (page := tmp_path / "page.md").write_text("Before\n<!-- table: calibration -->\n| old |\n<!-- end -->\nAfter\n")
    given = tmp_path, "--tables", "calibration", "--docs", tmp_path, "--out", tmp_path / "out"
    assert "calibrate" in figures(*given).stderr
    written = page.read_text()
    assert re.fullmatch(r"Before\n.*\n\n\| Settings .*\n.*\n\| Present .*\n\| Proposed .*\n\n.*\nAfter\n", written)
    (city / "rides.csv").unlink()
    assert (figures(*given).stderr, page.read_text()) == ("", written)
