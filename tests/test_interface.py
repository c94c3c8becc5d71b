"""docs/interface.md pins the public surface: a change to either must be made in both, on purpose."""

import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import jrtjax
from jrtjax.cli.main import COMMANDS, build_parser
from jrtjax.files.config import read_config, section
from jrtjax.problem import schedule
from jrtjax.solver.methods import SECTIONS

PAGE = (Path(__file__).parents[1] / "docs" / "interface.md").read_text(encoding="utf-8")
FORMATS = {
    "schedule-v1.json": "files.outputs.schedule_file",
    "schedule-v1-priced.json": "files.outputs.schedule_file",
    "schedule-v1-live.json": "files.outputs.schedule_file",
    "service-v1-roster.toml": "files.service.reader",
    "service-v1.toml": "files.service.reader",
    "config-v1.toml": "files.config",
    "gnn-v1": "learn.store",
    "forest-v1": "learn.store",
    "checkpoint-v1": "learn.training.checkpoints",
    "day-store-v1": "jobs.day_store",
    "labels-v1": "jobs.day_store",
    "map-cache-v2": "files.map_cache",
    "desk-v2.sqlite": "server.store.database",
    "osrm-cache-v1.sqlite": "travel.osrm_cache",
}
PARTS = [schedule.Schedule, schedule.Route, schedule.Stop, schedule.Break, schedule.Unserved, schedule.Offer]
PARTS += [schedule.RuleException, schedule.Transfer]


def signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return f"{function.__name__}{inspect.Signature(bare)}"


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)]
    return list(dict.fromkeys(fields + [name for name in dir(kind) if not name.startswith("_")]))


def flags(command):
    """With a command's actions, and theirs."""
    parser = build_parser(command)._subparsers._group_actions[0].choices[command]
    actions = parser._subparsers._group_actions[0].choices if parser._subparsers else {}
    options = [flag for own in (parser, *actions.values()) for action in own._actions for flag in action.option_strings]
    return [*actions, *dict.fromkeys(flag for flag in options if flag not in ("-h", "--help"))]


def row(name):
    """The quoted words in the second cell of the table row that starts with this name."""
    return re.findall(r"`([^`]+)`", re.search(rf"^\| `{name}` \|([^|]*)\|", PAGE, re.MULTILINE)[1])


def test_the_page_lists_exactly_the_public_functions():
    public = [getattr(jrtjax, name) for name in jrtjax.__all__]
    listed = re.search(r"```python\n(.*?)\n```", PAGE, re.DOTALL)[1]
    assert sorted(re.sub(r",\n +", ", ", listed).splitlines()) == sorted(
        map(signature, filter(inspect.isfunction, public))
    )


def test_the_page_lists_each_class_with_its_members():
    for kind in filter(inspect.isclass, [*(getattr(jrtjax, name) for name in jrtjax.__all__), *PARTS]):
        if issubclass(kind, Exception):
            assert row(kind.__name__) == [base.__name__ for base in kind.__bases__]
        else:
            assert sorted(row(kind.__name__)) == sorted(members(kind))


@pytest.mark.parametrize("command", COMMANDS)
def test_the_page_lists_each_command_with_its_flags(command):
    assert sorted(row(f"jrtjax {command}")) == sorted(flags(command))


@pytest.mark.parametrize(("fixture", "module"), FORMATS.items())
def test_each_stored_format_has_its_version_and_a_fixture(fixture, module):
    assert f"| {import_module(f'jrtjax.{module}').FORMAT_VERSION} | `{fixture}` |" in PAGE
    assert (Path(__file__).parent / "fixtures" / fixture).exists()


def test_the_stored_config_still_opens():
    config = read_config(Path(__file__).parent / "fixtures" / "config-v1.toml")
    search, hybrid = (section(SECTIONS[name], config, name) for name in ("search", "hybrid"))
    assert (search.lure, search.most_routes, hybrid.dives_from, hybrid.steer) == (0.4, 2, 0, False)
