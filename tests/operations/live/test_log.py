"""The log and its stored form."""

import json
from pathlib import Path

import pytest

from jrtjax.api.workday import open_workday
from jrtjax.operations import events
from jrtjax.operations.log import patch_between, replayed
from jrtjax.operations.stored import codec
from jrtjax.operations.workday import DayState
from jrtjax.problem.errors import InputError
from tests.operations.live.days import Desk
from tests.support.builders import service, trip, van

FIXTURE = Path(__file__).with_name("live-day-v1.jsonl")


def test_an_entry_holds_only_the_runs_and_bookings_that_changed():
    desk = Desk(service(van(2)), trip("north", 20, 30, "08:00"), trip("south", -20, -30, "08:00"))
    patch = desk.does(events.Book((trip("back", 30, 20, "08:10"),))).entry.patch
    assert (list(patch.values.runs), list(patch.values.bookings)) == ([desk.day.carriers["north"]], ["back"])


def test_undo_is_one_more_entry():
    desk = Desk(service(van(2)), trip("a", 20, 30, "08:00"))
    earlier = desk.day.state
    desk.does(events.Breakdown("1"), "08:05")
    desk.does(events.Undo(patch_between(desk.day.state, earlier), author="Ann"), "08:06")
    state = DayState()
    for entry in desk.log:
        assert codec.load_entry(codec.dump_entry(entry)) == entry
        state = replayed(state, entry)
    assert state == desk.day.state == earlier


def test_a_stored_log_of_version_1_with_every_event_replays_to_its_snapshot():
    *entries, snapshot = FIXTURE.read_text().splitlines()
    state, seen = DayState(), set()
    for entry in map(codec.load_entry, entries):
        state = replayed(state, entry)
        seen.update(map(type, entry.events))
    assert state == codec.load_state(snapshot)
    assert len(seen) == 25
    assert open_workday(service(van(3)), state).faults() == []


def test_a_newer_format_and_an_unknown_field_are_refused():
    with pytest.raises(InputError, match="upgrade jrtjax"):
        codec.load_state(json.dumps({"version": codec.VERSION + 1, "state": {}}))
    with pytest.raises(ValueError, match="renamed"):
        codec.load_state(json.dumps({"version": 1, "state": {"renamed": 1}}))
