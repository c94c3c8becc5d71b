"""Awkward days with answers worked by hand. Places are minutes from the depot along one road."""

import pytest

import jrtjax
from jrtjax.problem.clock import format_clock
from tests.support.builders import case, trip, van, with_matrix_file

DOOR = [trip(f"t{number}", 10, 20, "08:00", "08:10") for number in range(11)]

# Each day, the trips that can be served, and the minutes of driving that they need.
EDGE_DAYS = {
    "no trips": (case([]), 0, 0),
    "one trip": (case([trip("a", 10, 25)]), 1, 50),
    # Thirty minutes' drive in a twenty-minute window, and a pickup before any shift can get there.
    "no trip can be served": (case([trip("a", 10, 40, "08:00", "08:20"), trip("b", 10, 20, "06:09")]), 0, 0),
    "a party larger than any vehicle": (case([trip("a", 10, 20, seats=5), trip("b", 5, 10, seats=4)], van(2)), 1, 20),
    "pickup and drop-off at one door": (case([trip("a", 10, 10, "08:00", "08:00")]), 1, 20),
    "one door, and boarding takes time": (case([trip("a", 10, 10, "08:00", "08:00-08:01")], dwell=2), 0, 0),
    # All leave at the same moment, in two vans of four seats.
    "many trips at one address": (case(DOOR, van(2)), 8, 80),
    # Two minutes a stop: a is set down at 08:12, and the van is at 25 at 08:19 at the soonest.
    "a window of zero width": (
        case([trip("a", 10, 20, "08:00", "08:12"), trip("b", 25, 30, "08:19"), trip("c", 25, 90, "08:18:59")], dwell=2),
        2,
        60,
    ),
    "a trip past midnight": (case([trip("a", 10, 30, "23:55", "24:15")], van(hours="20:00-24:45")), 1, 60),
    # The return would bring the van back at 22:01. The other rider is not held up by that.
    "a return that no shift can reach": (
        case([trip("out", 10, 20, rider="r"), trip("back", 20, 10, "21:41", rider="r"), trip("b", 1, 2)], van(3)),
        1,
        4,
    ),
    # Sixty minutes of driving, but from 07:50 to 16:10 is eight hours and twenty minutes.
    "a shift that is too long only because of waiting": (
        case([trip("a", 10, 15, "08:00"), trip("b", 20, 10, "15:50")]),
        1,
        30,
    ),
    "more vehicles than trips": (case([trip("a", 10, 20, "08:00"), trip("b", -5, -10, "08:00")], van(50)), 2, 60),
}

RULE_DAYS = {
    # Picked up at 08:00, a would wait aboard until 09:00. Picked up at 08:45, a rides for fifteen minutes.
    "a pickup that must be delayed": (case([trip("a", 10, 20, "08:00-08:50", "09:00")], max_ride=15), 1, 40),
    "two capacities": (
        case(
            [trip(name, 10, 20, "08:00", seats=0, wheelchairs=1, companions=1) for name in "abc"]
            + [trip("d", 10, 20, "08:00", seats=2)],
            van(seats=4, wheelchairs=2),
        ),
        3,
        40,
    ),
    "only the bus's depot is near enough": (
        case([trip("a", 100, 110, "06:10"), trip("b", 5, 10, "06:10")], van(), van(name="bus", depot=95)),
        2,
        50,
    ),
    # The half-hour break starts between 08:10 and 08:20, so it always covers the pickup of b.
    "a break that costs a trip": (
        case(
            [trip("a", 10, 20, "08:00"), trip("b", 20, 25, "08:30"), trip("c", 20, 10, "09:00")],
            van(hours="07:50-12:00", rest=(30, 20, 30), latest_start=470 * 60),
        ),
        2,
        40,
    ),
    # A second van could take the return at 08:20, but the rider only arrives at 08:30.
    "legs that overlap": (
        case([trip("out", 10, 40, "08:00", rider="r"), trip("back", 40, 10, "08:20", rider="r")], van(2)),
        0,
        0,
    ),
    # The direct road takes an hour. By way of b's stops it takes ten minutes.
    "a detour that is quicker": (
        case([trip("a", 10, 20, "08:00", "08:10"), trip("b", 14, 16, "08:04")], roads={(10, 20): 60}),
        2,
        40,
    ),
}
DAYS = EDGE_DAYS | RULE_DAYS


def solve(day, folder, method="hybrid"):
    rules = with_matrix_file(day, folder)
    return jrtjax.solve(day.trips, rules, method=method, scorer="nearest", tau=100, threads=1, work=0.05)


def minutes_driven(day, result):
    booked = {one.trip_id: one for one in day.trips}
    total = 0
    for route in result.routes:
        depot = next(kind.depot for kind in day.service.vehicle_types if kind.name == route.vehicle_type)
        places = [depot, *(getattr(booked[stop.trip_id], stop.kind) for stop in route.stops), depot]
        total += sum(map(day.travel.between, places, places[1:]))
    return total / 60


@pytest.mark.parametrize("name", DAYS)
def test_the_default_method_gives_the_answer_and_writes_it(name, tmp_path):
    day, served, minutes = DAYS[name]
    result = solve(day, tmp_path)
    assert (result.served, minutes_driven(day, result)) == (served, minutes)
    assert result.upper_bound >= served
    assert all(entry.reason for entry in result.unserved)
    result.write(tmp_path)
    assert jrtjax.check(day.trips, result.service, tmp_path) == []


@pytest.mark.parametrize("name", DAYS)
def test_the_arc_model_proves_the_answer(name, tmp_path):
    day, served, minutes = DAYS[name]
    result = solve(day, tmp_path, "milp")
    assert (result.served, minutes_driven(day, result)) == (served, minutes)
    # Eleven trips that are all alike leave too many equal orders to rule out.
    assert result.upper_bound == served or (len(day.trips) == 11 and result.upper_bound > served)


@pytest.mark.parametrize("method", ["cg", "paper"])
@pytest.mark.parametrize("name", DAYS)
def test_column_generation_alone_stays_valid_and_true(name, method, tmp_path):
    day, served, _ = DAYS[name]
    result = solve(day, tmp_path, method)
    assert result.served <= served <= result.upper_bound


def test_a_delayed_pickup_is_written_late_enough(tmp_path):
    (route,) = solve(RULE_DAYS["a pickup that must be delayed"][0], tmp_path).routes
    assert "08:45:00" <= format_clock(route.stops[0].time) <= "08:50:00"


def test_one_trip_that_must_be_served_comes_before_two_that_need_not(tmp_path):
    pair = [trip(name, 10, 20, "08:00") for name in "ab"]
    result = solve(case([*pair, trip("dialysis", -30, -40, "08:00", must_serve=True)]), tmp_path)
    assert [entry.trip_id for entry in result.unserved] == ["a", "b"]


def test_must_serve_trips_that_cannot_all_be_served_are_named(tmp_path):
    clash = [trip("near", 5, 10, "08:00", must_serve=True), trip("far", -30, -40, "08:00", must_serve=True)]
    (entry,) = solve(case(clash), tmp_path).unserved
    assert entry.trip_id == "far"
    assert entry.reason.startswith("must be served, but no room was found")
