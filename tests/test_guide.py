"""Follows docs/guide.md: runs its commands, and makes its edits to the service file and the address book."""

import csv
import re
import shlex
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
import tomlkit

import jrtjax
from jrtjax.cli.main import main
from tests.files.input_files import as_csv

DOCS = Path(__file__).parents[1] / "docs"


def edit_service(wanted):
    path = Path("service.toml")
    text = path.read_text()
    service = tomlkit.parse(text)
    for section, settings in tomllib.loads(wanted).items():
        for key in settings:
            assert re.search(rf"^(# )?{key} =", text, re.MULTILINE), f"init does not propose {key}"
        service.setdefault(section, {}).update(settings)
    path.write_text(tomlkit.dumps(service))


def edit_address_book(wanted):
    path = Path("places.csv")
    rows = {row["address"]: row for row in csv.DictReader(path.read_text("utf-8-sig").splitlines())}
    for row in csv.DictReader(wanted.splitlines()):
        assert not rows[row["address"]]["lat"]
        rows[row["address"]] |= row
    path.write_text(as_csv(list(rows.values())))


def run(commands):
    for line in commands.replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line)
        if program != "jrtjax":
            subprocess.run(line, shell=True, check=True)
        else:
            assert main([*arguments, "--work", "0.2"] if "--time-limit" in arguments else arguments) == 0, line


def pickups(folder):
    routes = jrtjax.read_schedule(folder).routes
    return {
        stop.trip_id: (route.vehicle, stop.time) for route in routes for stop in route.stops if stop.kind == "pickup"
    }


@pytest.mark.needs("osmium", "routingkit_cch")
def test_the_guide_leads_from_an_export_and_a_map_to_a_replanned_day(tmp_path, monkeypatch):
    shutil.copytree(DOCS / "example", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    follow = {"sh": run, "toml": edit_service, "csv": edit_address_book}
    for language, block in re.findall(r"```(sh|toml|csv)\n(.*?)```", (DOCS / "guide.md").read_text(), re.DOTALL):
        follow[language](block)

    now, planned, replanned = 10.5 * 3600, pickups("monday"), pickups("monday-1030")
    past = {trip: (vehicle, time) for trip, (vehicle, time) in planned.items() if time < now}
    assert past
    assert past.items() <= replanned.items()
    assert "4103" not in replanned
    assert "4106" in Path("monday/will_call.csv").read_text("utf-8") and "4106" in replanned
    assert "4201" in Path("monday-1030/schedule.json").read_text()
    assert jrtjax.read_schedule("cheapest").served == 60
    assert list(Path("fleet").glob("*.png"))
    assert "Side door" in Path("monday/manifests.csv").read_text("utf-8")
    assert not any("Medicaid" in path.read_text("utf-8") for path in Path("monday").iterdir())


def test_the_documented_schedule_file_is_one_that_we_read(tmp_path):
    [example] = re.findall(r"```json\n(.*?)```", (DOCS / "outputs.md").read_text(), re.DOTALL)
    (tmp_path / "schedule.json").write_text(example)
    assert [stop.time for stop in jrtjax.read_schedule(tmp_path).routes[0].stops] == [28135, 29019]
