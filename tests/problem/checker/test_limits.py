"""Vans at once, range, layouts, breaks by the clock and on the way, links by id, and recorded exceptions."""

from dataclasses import replace

import pytest

from jrtjax.problem.checker.exceptions import exceptions_for
from jrtjax.problem.checker.schedule import breaches, check
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.costs import Overflow
from jrtjax.problem.schedule import RuleException
from jrtjax.problem.service import BreakRule
from jrtjax.problem.trips import linked_legs, with_link_ids
from tests.support.builders import case, route, schedule_of, trip, van

A, B = trip("a", 10, 25), trip("b", 10, 25, "08:00-14:00")
FIRST = route("07:50-08:40", "+a 08:00", "-a 08:15", vehicle="1")


def found(day, *routes, overflow=(), **fields):
    schedule = replace(schedule_of(day.trips, routes, overflow), **fields)
    return [(fault.rule, fault.size) for fault in check(*day, schedule)]


@pytest.mark.parametrize(
    ("start", "vans", "expected"),
    [
        ("08:40", "11", []),
        ("08:39", "", [("max_at_once", 60)]),
        ("08:30", "11", [("van", 600), ("max_at_once", 600)]),
        ("08:40", "12", [("van", 1)]),
    ],
)
def test_one_shift_may_start_as_another_ends(start, vans, expected):
    second = route(f"{start}-09:40", "+b 09:00", "-b 09:15", vehicle="2", van=vans[1:])
    assert found(case([A, B], van(2), max_at_once=1), replace(FIRST, van=vans[:1]), second) == expected


@pytest.mark.parametrize(("meters", "expected"), [(50_000, []), (49_000, [("range", 1000)])])
def test_the_range_counts_the_drives_from_and_to_the_depot(meters, expected):
    assert found(case([A], van(max_meters=meters)), FIRST) == expected


@pytest.mark.parametrize(
    ("party", "expected"),
    [((4, 1), []), ((2, 2), []), ((4, 2), [("seats", 2)]), ((5, 0), [("seats", 1)]), ((0, 3), [("wheelchairs", 1)])],
)
def test_a_load_must_fit_one_layout(party, expected):
    bus = van(seats=4, wheelchairs=2, layouts=[(4, 1), (2, 2)])
    assert found(case([replace(A, seats=party[0], wheelchairs=party[1])], bus), FIRST) == expected


@pytest.mark.parametrize(
    ("shift", "rest", "expected"),
    [
        ("12:00-14:00", "12:00-13:00", []),
        ("11:00-14:00", "12:15-13:15", []),
        ("11:00-14:00", "11:59-12:59", [("break", 60)]),
        ("11:00-14:00", None, [("break", 105 * MINUTE)]),
        ("12:59-14:00", None, [("break", 105 * MINUTE)]),
        ("13:00-14:00", None, []),
    ],
)
def test_lunch_by_the_clock(shift, rest, expected):
    lunch = BreakRule(HOUR, 12 * HOUR, 12 * HOUR + 15 * MINUTE, by_clock=True)
    assert found(case([B], van(driver_break=lunch)), route(shift, "+b 13:20", "-b 13:35", rest=rest)) == expected


@pytest.mark.parametrize(
    ("rest", "on_the_way", "expected"),
    [("07:30-08:00", True, []), ("07:30-08:00", False, [("travel", 600)]), ("07:29-07:59", True, [("travel", 540)])],
)
def test_a_break_is_at_one_end_of_a_drive_and_never_in_the_middle(rest, on_the_way, expected):
    day = case([A], van(driver_break=BreakRule(30 * MINUTE, 0, HOUR, on_the_way=on_the_way)))
    assert found(day, route("07:20-08:40", "+a 08:00", "-a 08:15", rest=rest)) == expected


def test_a_link_by_id_ends_with_the_leg_that_it_names():
    legs = [
        trip(name, 5, 10, f"{hour}:00", rider="r", vehicle_waits=hour == 8)
        for name, hour in (("x", 8), ("y", 9), ("z", 17))
    ]
    x, y, z = with_link_ids(legs)
    assert linked_legs([legs[0], z]) == [(0, 1)]
    assert (linked_legs([x, z]), linked_legs([z, y, x])) == ([], [(2, 1)])
    between = trip("w", 5, 10, "08:30", rider="r", same_vehicle=True)
    assert linked_legs([x, between, y]) == [(0, 2)]


@pytest.mark.parametrize(
    ("exception", "expected"),
    [
        (RuleException("window", 7, "a"), []),
        (RuleException("window", 6.5, "a", vehicle="9"), []),
        (RuleException("window", 6, "a"), [("window", 390)]),
        (RuleException("window", 7, "b"), [("window", 390)]),
        (RuleException("window", 7, vehicle="1"), [("window", 390)]),
        (RuleException("ride", 7, "a"), [("window", 390)]),
    ],
)
def test_an_exception_covers_its_own_rule_and_trip_up_to_its_minutes(exception, expected):
    late = route("07:50-09:30", "+a 08:36:30", "-a 09:00", vehicle="1")
    assert found(case([A]), late, exceptions=(exception,)) == expected


def test_recording_a_schedule_s_breaches_covers_all_but_seats_and_wheelchairs():
    crowded = replace(A, seats=5, wheelchairs=1)
    day = case([crowded, B, trip("c", 10, 25)], van(longest=45), max_at_once=1, overflow=Overflow(max_trips=0))
    second = route("08:30-09:40", "+b 09:00", "-b 09:15", vehicle="extra")
    schedule = schedule_of(day.trips, [second, FIRST], ["c"])
    schedule = replace(schedule, exceptions=(RuleException("fleet", vehicle="extra"),))
    recorded = exceptions_for(breaches(*day, schedule))
    assert set(recorded) == {
        RuleException("shift_length", 5, vehicle="1"),
        RuleException("shift_length", 25, vehicle="extra"),
        RuleException("fleet", 0, vehicle="extra"),
        RuleException("max_at_once", 10, vehicle="extra"),
        RuleException("overflow", 0, "c"),
    }
    forced = (*recorded, RuleException("seats", 99, "a"), RuleException("wheelchairs", 99, "a"))
    assert [fault.rule for fault in check(*day, replace(schedule, exceptions=forced))] == ["seats", "wheelchairs"]
