"""The keys for vans at once, range, folding seats, breaks by the clock, and the display."""

import pytest

from jrtjax.api.inputs import read_service
from jrtjax.problem.clock import HOUR
from jrtjax.problem.service import BreakRule
from tests.files.input_files import refusal, saved

BASE = """
depot = {lat = 35, lon = -85}
shifts.earliest_start = "06:00"
shifts.latest_end = "22:00"
shifts.max_hours = 8
"""
FLEET = "fleet.vehicles = 2\nfleet.seats = 4\n"
LAYOUTS = "layouts = [{seats = 4, wheelchairs = 1}, {seats = 2, wheelchairs = 2}]"
LUNCH = '{minutes = 60, earliest_start = "12:00", latest_start = "12:15"}'


def read(folder, text):
    return read_service(saved(folder, BASE + text, "service.toml"))


def test_the_keys_of_the_whole_service(tmp_path):
    service = read(tmp_path, FLEET + "fleet.max_at_once = 1\nfleet.may_divert = true\ndisplay.clock = 12")
    assert (service.max_at_once, service.may_divert, service.clock_hours) == (1, True, 12)


def test_types_inherit_layouts_and_range_unless_they_state_their_own(tmp_path):
    types = 'vehicle_types = [{name = "bus", count = 1}, {name = "car", count = 1, seats = 3, max_km = 80}]'
    bus, car = read(tmp_path, f"fleet.{LAYOUTS}\nshifts.max_miles = 100\n{types}").vehicle_types
    assert (bus.seats, bus.wheelchairs, bus.layouts, bus.max_meters) == (4, 2, ((4, 1), (2, 2)), 160_934)
    assert (car.seats, car.wheelchairs, car.layouts, car.max_meters) == (3, 0, (), 80_000)


def test_a_run_that_starts_after_the_lunch_window_has_no_lunch(tmp_path):
    runs = 'runs = [{name = "am", start = "12:15"}, {name = "pm", start = "12:30"}]'
    early, late = read(tmp_path, f"fleet.seats = 4\nbreaks = {LUNCH}\n{runs}").vehicle_types
    assert (early.breaks, late.breaks) == ((BreakRule(HOUR, 12 * HOUR, 12 * HOUR + 900, by_clock=True),), ())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("fleet.max_at_once = 0", "fleet.max_at_once is 0"),
        ("display.clock = 13", "display.clock is 13; it must be 12 or 24"),
        ("shifts.max_km = 5\nshifts.max_miles = 3", "shifts.max_km or shifts.max_miles, not both"),
        ("shifts.max_km = 0", "shifts.max_km is 0"),
        (f"fleet.wheelchairs = 1\nfleet.{LAYOUTS}", "fleet.wheelchairs is 1; it must be left out, or 2"),
        ("fleet.layouts = []", "fleet.layouts is"),
        ("fleet.layouts = [[4, 1]]", "fleet.layouts must be at most 8 tables"),
        ("fleet.layouts = [{seats = 4, wheelchair = 1}]", "did you mean 'fleet.layouts[1].wheelchairs'"),
        ('breaks = {minutes = 9, latest_start = "12:00"}', "breaks.earliest_start is missing"),
        ('breaks = {minutes = 9, earliest_start = "13:00", latest_start = "12:00"}', "ends before it starts"),
        (f"breaks = {LUNCH[:-1]}, latest_after_hours = 4}}", "or hours into the shift, not both"),
        (f"breaks = [{LUNCH}, {{minutes = 9, latest_after_hours = 2}}]", "all be set by the clock"),
        (f"breaks = [{LUNCH}, {LUNCH}]", "breaks[2] must start by latest_start, before breaks[1] can be over"),
    ],
)
def test_faults_are_named(tmp_path, text, words):
    assert words in refusal(read, tmp_path, FLEET + text)
