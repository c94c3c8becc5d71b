"""Rush hours, idling, the margin, door time, and the roster's rules."""

from dataclasses import replace

import pytest

from jrtjax.problem.schedule import Unserved
from tests.problem.checker.test_checker import ALONE, A, faults
from tests.support.builders import case, route, trip, van

B = trip("b", 10, 25)
TOGETHER = route("07:50-08:40", "+a 08:00", "+b 08:00", "-a 08:15", "-b 08:15")
OUT, BACK = replace(A, rider_id="r", same_vehicle=True), trip("back", 25, 10, "08:15-10:00", rider="r")


def test_a_drive_changes_pace_at_a_period_s_edge():
    # Aboard: 5 minutes at the ordinary pace, and 10 that take 20. Home: 2.5 that take 5, and then 22.5.
    day = case([A], periods={"08:05-08:30": 2})
    assert faults(day, route("07:50-08:52:30", "+a 08:00", "-a 08:25")) == []
    assert faults(day, route("07:50-08:52:28", "+a 08:00", "-a 08:24:59")) == [
        "run 1: a dropped off 1 s before the vehicle can be there",
        "run 1: the vehicle is back 2 s after its shift ends",
    ]


def test_idling_is_limited_only_with_someone_aboard():
    day = case([A], max_idle=5, periods={"08:00-09:00": 1.2})
    assert faults(day, route("06:00-10:00", "+a 08:00", "-a 08:23")) == []
    assert faults(day, route("06:00-10:00", "+a 08:00", "-a 08:24")) == [
        "run 1: the vehicle idles 6 min with a aboard before a is dropped off; the limit is 5 min"
    ]


@pytest.mark.parametrize(
    ("margin", "pickup", "expected"),
    [
        (10, "08:20", []),
        (10, "08:21", ["run 1: a picked up 1 min inside the margin"]),
        (10, "08:31", ["run 1: a picked up 1 min late"]),
        (45, "08:00", []),
    ],
)
def test_the_margin(margin, pickup, expected):
    day = case([trip("a", 10, 25)], margin=margin)
    assert faults(day, route("07:00-10:00", f"+a {pickup}", "-a 08:50")) == expected


def test_door_time_is_paid_once_at_each_place_and_after_a_break():
    day, stops = case([A, B], door=3, dwell=1), ("+a 08:00", "+b 08:01", "-a 08:20", "-b 08:21")
    assert faults(day, route("07:50-08:50", *stops)) == []
    assert faults(day, route("07:50-08:49", *stops)) == ["run 1: the vehicle is back 1 min after its shift ends"]
    assert faults(day, route("07:50-08:59", *stops, rest="08:22-08:32")) == [
        "run 1: the vehicle is back 1 min after its shift ends"
    ]


def test_a_shift_ends_at_its_end_depot():
    assert faults(case([A], van(end_depot=30)), replace(ALONE, shift_end=8 * 3600 + 20 * 60)) == []
    assert faults(case([A], van(end_depot=-5)), ALONE) == ["run 1: the vehicle is back 5 min after its shift ends"]


@pytest.mark.parametrize(
    ("hours", "rest", "expected"),
    [
        ("07:00-11:00", ["07:30-07:40", "09:00-09:30"], []),
        ("07:00-10:00", ["07:30-07:40"], []),
        ("07:00-11:00", ["07:30-07:40"], ["the shift has no break 2, and is 60 min too long for that"]),
        ("07:00-11:00", ["07:30-07:40", "08:50-09:10"], ["break 2 is 10 min too short", "break 2 starts 10 min early"]),
        ("07:30-10:30", ["08:15-08:25", "08:20-08:50"], ["break 2 starts 5 min before the driver is free"]),
    ],
)
def test_several_breaks(hours, rest, expected):
    day = case([A], van(rest=[(10, 30, 60), (30, 120, 180)]))
    assert faults(day, route(hours, "+a 08:00", "-a 08:15", rest=rest)) == [f"run 1: {text}" for text in expected]


def test_needs_are_met_by_features_and_by_a_run_s_name():
    day = case([replace(A, needs=("Lift", "101"))], van(features=("lift",)), van(name="101", named_run=True))
    assert faults(day, replace(ALONE, vehicle_type="van")) == ["run 1: a needs 101, which van lacks"]
    assert faults(day, replace(ALONE, vehicle="101")) == ["run 101: a needs Lift, which 101 lacks"]
    assert faults(case(day.trips, van(name="101", features=("lift",))), ALONE) == []


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ({"group": "north"}, {"group": "north"}, []),
        ({"group": "north"}, {}, []),
        ({"group": "north"}, {"group": "south"}, ["run 1: b of group south is aboard with a of group north"]),
        ({"ride_alone": True}, {}, ["run 1: a must ride alone, but is aboard with b"]),
        ({}, {"ride_alone": True}, ["run 1: b must ride alone, but is aboard with a"]),
    ],
)
def test_who_may_be_aboard_together(a, b, expected):
    day = case([replace(A, **a), replace(B, **b)])
    assert faults(day, TOGETHER) == expected
    assert faults(day, route("07:50-09:10", "+a 08:00", "-a 08:15", "+b 08:30", "-b 08:45")) == []


def test_linked_legs_stay_with_one_vehicle_whatever_the_other_rules():
    day = case([OUT, BACK], van(2), all_or_nothing=False, legs_in_order=False)
    assert faults(day) == faults(day, route("07:50-09:30", "+a 08:00", "-a 08:15", "+back 09:00", "-back 09:15")) == []
    assert faults(day, ALONE, route("08:00-09:30", "+back 09:00", "-back 09:15")) == [
        "run 1: one vehicle must serve both, but a is on run 1 and back is on run 2"
    ]
    assert faults(day, ALONE) == ["run 1: one vehicle must serve both, but a is on run 1 and back is not served"]
    assert faults(day, ALONE, unserved=(Unserved("back", cause="cancelled"),)) == []
    assert faults(day, route("07:50-09:30", "+a 08:00", "+back 08:15", "-a 08:15", "-back 08:30")) == [
        "run 1: back is picked up before a is dropped off"
    ]


def test_a_vehicle_that_waits_makes_no_other_stop():
    busy = route("07:50-09:30", "+a 08:00", "+b 08:00", "-a 08:15", "-b 08:15", "+back 09:00", "-back 09:15")
    assert faults(case([OUT, BACK, B]), busy) == []
    day = case([replace(OUT, vehicle_waits=True), BACK, B])
    assert faults(day, busy) == ["run 1: the vehicle must wait between a and back, but makes other stops"]
    idle = route("07:50-09:30", "+a 08:00", "+b 08:00", "-b 08:15", "-a 08:15", "+back 09:00", "-back 09:15")
    assert faults(day, idle) == []
