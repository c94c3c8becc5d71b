"""Follows docs/guide.md: runs its commands, and makes its edits to the service file."""

import re
import shlex
import shutil
import subprocess
import tomllib
from pathlib import Path

import jrtjax
from jrtjax.cli.main import main

DOCS = Path(__file__).parents[1] / "docs"


def edit_service(wanted):
    path = Path("service.toml")
    text = path.read_text()
    for section, settings in tomllib.loads(wanted).items():
        before, heading, after = text.partition(f"\n[{section}]\n")
        for key, value in settings.items():
            after, found = re.subn(rf"^(# )?{key} = .*", f"{key} = {value}", after, count=1, flags=re.MULTILINE)
            assert found, key
        text = before + heading + after
    path.write_text(text)


def run(line):
    program, *arguments = shlex.split(line)
    if program != "jrtjax":
        return subprocess.run(line, shell=True).returncode
    return main([*arguments, "--time-limit", "1.5"] if "--time-limit" in arguments else arguments)


def pickups(folder):
    routes = jrtjax.read_schedule(folder).routes
    return {
        stop.trip_id: (route.vehicle, stop.time) for route in routes for stop in route.stops if stop.kind == "pickup"
    }


def test_the_guide_leads_from_an_export_to_a_replanned_day(tmp_path, monkeypatch):
    shutil.copy(DOCS / "example" / "export.csv", tmp_path)
    monkeypatch.chdir(tmp_path)
    for language, block in re.findall(r"```(sh|toml)\n(.*?)```", (DOCS / "guide.md").read_text(), re.DOTALL):
        if language == "toml":
            edit_service(block)
            continue
        for line in block.replace("\\\n", "").splitlines():
            assert run(line) == 0, line

    now, planned, replanned = 10.5 * 3600, pickups("monday"), pickups("monday-1030")
    past = {trip: (vehicle, time) for trip, (vehicle, time) in planned.items() if time < now}
    assert past
    assert past.items() <= replanned.items()
    assert "4103" not in replanned
    assert "4201" in Path("monday-1030/schedule.json").read_text()
    assert list(Path("fleet").glob("*.png"))
    assert not any("Senior" in path.read_text("utf-8") for path in Path("monday").iterdir())


def test_the_documented_schedule_file_is_one_that_we_read(tmp_path):
    [example] = re.findall(r"```json\n(.*?)```", (DOCS / "outputs.md").read_text(), re.DOTALL)
    (tmp_path / "schedule.json").write_text(example)
    assert [stop.time for stop in jrtjax.read_schedule(tmp_path).routes[0].stops] == [28135, 29019]
