from dataclasses import replace

import pytest

from jrtjax.problem.checker.schedule import check
from jrtjax.problem.schedule import Unserved
from jrtjax.problem.trips import Place, SkippedTrip
from tests.support.brute_force import best_schedule
from tests.support.builders import case, route, schedule_of, trip, van
from tests.support.random_days import random_case

# Ten minutes out, fifteen aboard, twenty-five home.
A = trip("a", 10, 25, "08:00-08:30", "08:10-09:00")
ALONE = route("07:50-08:40", "+a 08:00", "-a 08:15")


def faults(day, *routes, overflow=(), **claims):
    return [str(fault) for fault in check(*day, replace(schedule_of(day.trips, routes, overflow), **claims))]


def test_a_route_with_no_second_to_spare_is_valid():
    assert faults(case([A], van(hours="07:50-08:40", longest=50), max_ride=15), ALONE) == []


def test_a_fault_has_its_route_trip_and_size():
    day = case([A])
    late = route("07:50-09:30", "+a 08:36", "-a 08:51", vehicle="blue")
    (fault,) = check(*day, schedule_of(day.trips, [late]))
    assert str(fault) == "run blue: a picked up 6 min late"
    assert (fault.rule, fault.route, fault.trip_id, fault.size) == ("window", 1, "a", 360)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (("07:00-09:00", "+a 07:59:59", "-a 08:15"), ["a picked up 1 s early"]),
        (("07:00-10:00", "+a 08:00", "-a 09:01:30"), ["a dropped off 1 min 30 s late"]),
        (("07:55-09:00", "+a 08:00", "-a 08:15"), ["a picked up 5 min before the vehicle can be there"]),
        (("07:50-09:00", "+a 08:00", "-a 08:12"), ["a dropped off 3 min before the vehicle can be there"]),
        (("07:50-08:39", "+a 08:00", "-a 08:15"), ["the vehicle is back 1 min after its shift ends"]),
        (("05:45-09:00", "+a 08:00", "-a 08:15"), ["the shift starts 15 min before 06:00:00"]),
        (("07:50-16:00", "+a 08:00", "-a 08:15"), ["the shift is 10 min too long"]),
        (("07:50-09:00", "+a 08:00"), ["a is picked up but not dropped off afterwards"]),
        (
            ("07:00-09:00", "-a 08:10", "+a 08:25"),
            ["a is dropped off but is not aboard", "a is picked up but not dropped off afterwards"],
        ),
        (("07:50-09:00", "+a 08:00", "+z 08:05", "-a 08:15"), ["z is picked up, but is not among the trips"]),
    ],
)
def test_hand_edits_of_one_route(written, expected):
    assert faults(case([A]), route(*written)) == [f"run 1: {sentence}" for sentence in expected]


@pytest.mark.parametrize(
    ("vehicle", "expected"),
    [
        (van(step=30), "the shift starts 20 min off the grid of shift starts"),
        (van(hours="06:00-08:30"), "the shift ends 10 min after 08:30:00"),
        (van(latest_start=7 * 3600), "the shift starts 50 min after 07:00:00"),
        (van(seats=0), "1 seat short once a is picked up"),
        (van(depot=-2), "a picked up 2 min before the vehicle can be there"),
        (van(rest=(30, 0, 45)), "the shift has no break, and is 5 min too long for that"),
    ],
)
def test_the_vehicle_type_s_rules(vehicle, expected):
    assert faults(case([A], vehicle), ALONE)[0] == f"run 1: {expected}"


def test_companions_take_seats_and_wheelchairs_do_not():
    chair = trip("a", 10, 25, seats=0, wheelchairs=2, companions=3)
    assert faults(case([chair], van(seats=3, wheelchairs=2)), ALONE) == []
    assert faults(case([chair], van(seats=1, wheelchairs=1)), ALONE) == [
        "run 1: 2 seats short once a is picked up",
        "run 1: 1 wheelchair place short once a is picked up",
    ]


@pytest.mark.parametrize("limit", [{"max_ride": 20}, {"ride_extra": 5}, {"ride_factor": 4 / 3}])
def test_a_ride_runs_from_the_end_of_boarding(limit):
    day = case([replace(A, boarding=120, alighting=0)], **limit)
    assert faults(day, route("07:50-09:00", "+a 08:00", "-a 08:22")) == []
    too_long = route("07:50-09:00", "+a 08:00", "-a 08:25")
    assert faults(day, too_long) == ["run 1: a rides 3 min longer than its limit of 20 min"]


def test_roads_are_read_in_the_direction_driven():
    assert faults(case([A], roads={(25, 10): 90}), ALONE) == []
    assert "1 min before the vehicle" in faults(case([A], roads={(10, 25): 16}), ALONE)[0]


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("08:15-08:45", []),
        ("08:15-08:40", ["the break is 5 min too short"]),
        ("08:50-09:20", ["the break starts 10 min late"]),
        ("07:00-07:30", ["the break starts 10 min early"]),
        ("07:25-07:55", []),
        ("08:05-08:35", ["the break starts 10 min before the driver is free"]),
        ("09:00-09:50", ["the break starts 20 min late", "the vehicle is back 15 min after its shift ends"]),
    ],
)
def test_breaks(rest, expected):
    written = route("07:00-10:00", "+a 08:00", "-a 08:15", rest=rest)
    assert faults(case([A], van(rest=(30, 10, 100))), written) == [f"run 1: {sentence}" for sentence in expected]


def test_nobody_is_aboard_during_a_break():
    written = route("07:50-09:30", "+a 08:00", "-a 08:45", rest="08:00-08:30")
    assert faults(case([A], van(rest=(30, 0, 60))), written) == ["run 1: a is aboard during the break"]


def test_types_and_the_size_of_the_fleet():
    day = case([A, replace(A, trip_id="b")], van(), van(name="bus"))
    other = route("07:50-08:40", "+b 08:00", "-b 08:15", vehicle="1", vehicle_type="bus")
    assert faults(day, replace(ALONE, vehicle_type="van"), other) == []
    assert faults(day, ALONE, other) == ["run 1: it names no vehicle type; the service has van, bus"]
    assert faults(day, replace(other, vehicle_type="tram")) == [
        "run 1: there is no vehicle type 'tram'; the service has van, bus"
    ]
    assert faults(day, replace(ALONE, vehicle="1", vehicle_type="bus"), other) == [
        "run 1: the day has 2 runs of type bus, and the fleet allows 1",
        "two runs are named 1",
    ]


def test_a_trip_served_twice():
    assert faults(case([A], van(2)), ALONE, ALONE) == ["run 2: a is picked up again, after run 1 has done so"]


def test_riders_are_served_whole_unless_the_rest_is_cancelled():
    legs = [replace(A, rider_id="r"), trip("back", 25, 10, "12:00-12:30", rider="r")]
    assert faults(case(legs), ALONE) == ["run 1: rider r has a served, but not back"]
    assert faults(case(legs, all_or_nothing=False), ALONE) == []
    assert faults(case(legs), ALONE, unserved=(Unserved("back", cause="cancelled"),)) == []


def test_legs_are_in_order_across_vehicles():
    legs = [trip("back", 25, 10, "08:05-09:00", rider="r"), replace(A, rider_id="r", alighting=120)]
    out, back = replace(ALONE, shift_end=9 * 3600), route("07:00-09:00", "+back 08:10", "-back 08:25")
    assert faults(case(legs, van(2)), out, back) == ["run 2: back picked up 7 min before its rider's a has ended"]
    assert faults(case(legs, van(2), legs_in_order=False), out, back) == []


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ({"served": 2}, "the schedule says it serves 2, but it serves 1"),
        ({"upper_bound": 0}, "the upper bound, 0, is below the 1 served"),
        ({"upper_bound": 3}, "the upper bound, 3, is above the number of trips"),
        ({"unserved": ()}, "b is neither served nor listed as unserved"),
        ({"unserved": (Unserved("a"), Unserved("b"))}, "run 1: a is served, but listed as unserved"),
        ({"unserved": (Unserved("b"), Unserved("b"))}, "b is listed as unserved 2 times"),
        ({"unserved": (Unserved("b"), Unserved("z"))}, "z is listed as unserved, but is not among the trips"),
    ],
)
def test_what_the_schedule_claims(claims, expected):
    assert faults(case([A, trip("b", 5, 6)]), ALONE, **claims) == [expected]


def test_skipped_bookings_may_be_listed():
    day = case([A])
    day = day._replace(trips=replace(day.trips, skipped=(SkippedTrip("z", "bad row"),)))
    assert faults(day, ALONE, unserved=(Unserved("z"),)) == []


def test_the_cost_is_the_distance_on_the_plane():
    # A 3-4-5 triangle, in thousandths of a degree so that it is quick to drive.
    day = case([trip("a", Place(0.03, 0), Place(0.03, 0.04))], van(depot=Place(0, 0)))
    assert faults(day, ALONE, cost=0.12) == []
    assert faults(day, ALONE, cost=0.1) == ["the schedule says it costs 0.10, but it drives 0.12"]


@pytest.mark.parametrize("seed", range(40))
def test_earliest_timetables_pass_and_no_stop_of_theirs_can_be_earlier(seed):
    day = random_case(seed, size=4)
    # A stop may be earlier with its break at the other end of the drive, so breaks are held to one end.
    kinds = [
        replace(k, driver_break=k.driver_break and replace(k.driver_break, on_the_way=False)) for k in day.day.fleet
    ]
    day = day._replace(service=replace(day.service, vehicle_types=kinds))
    routes = best_schedule(day).routes
    assert faults(day, *routes) == []
    for number, made in enumerate(routes):
        for position, stop in enumerate(made.stops):
            stops = (*made.stops[:position], replace(stop, time=stop.time - 1), *made.stops[position + 1 :])
            assert faults(day, *routes[:number], replace(made, stops=stops), *routes[number + 1 :])
