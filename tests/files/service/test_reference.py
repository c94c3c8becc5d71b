"""The reference lists exactly what the readers take, and its examples work."""

import re
from pathlib import Path

from jrtjax.api.inputs import read_service
from jrtjax.files.keys import Keys
from jrtjax.problem.bookings import COLUMNS
from tests.files.input_files import SERVICE, saved, service_with

DOCS = Path(__file__).parents[3] / "docs"
REFERENCE, RULES = ((DOCS / name).read_text(encoding="utf-8") for name in ("reference.md", "rules.md"))


def listed(heading):
    text = REFERENCE.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return {name for cell in re.findall(r"^\| (.*?) \|", text, re.MULTILINE) for name in re.findall("`(.*?)`", cell)}


def test_every_key_is_listed(tmp_path, monkeypatch):
    asked, raw = set(), Keys.raw
    monkeypatch.setattr(Keys, "raw", lambda keys, key: asked.add(keys.prefix + key) or raw(keys, key))
    service_with(tmp_path)
    keys = {key for key in asked if "." in key and not key.startswith(("columns.", "codes."))}
    others = {"format_version", "columns.COLUMN", "codes.COLUMN.CODE", "vehicle_types.name", "vehicle_types.count"}
    others |= {"runs.name", "runs.vehicle_type", "runs.start", "runs.end"}
    assert listed("The service file") == keys | others


def test_every_column_is_listed():
    assert listed("Columns of the bookings") == set(COLUMNS)


def test_the_examples(tmp_path):
    services = [read_service(saved(tmp_path, text)) for text in re.findall("```toml\n(.*?)```", REFERENCE, re.DOTALL)]
    assert [[vehicle.count for vehicle in service.vehicle_types] for service in services] == [[12], [10, 3]]


def test_each_example_of_a_rule_is_read(tmp_path):
    """Each example is laid over a plain service, and must change it in a way of its own."""
    plain, services = SERVICE.partition("[trips]")[0], set()
    for example in (examples := re.findall("```toml\n(.*?)```", RULES, re.DOTALL)):
        heading, _, keys = example.partition("\n")
        text = plain + example
        if f"{heading}\n" in plain:
            replaced = "|".join(re.findall(r"^(\w+) =", keys.replace("layouts", "seats"), re.MULTILINE))
            text = re.sub(rf"^({replaced}) =.*\n", "", plain, flags=re.MULTILINE).replace(f"{heading}\n", example)
        services.add(repr(read_service(saved(tmp_path, text))))
    assert len(services) == len(examples) > 0
