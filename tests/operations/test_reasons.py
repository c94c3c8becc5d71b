from dataclasses import replace

import pytest

from jrtjax.problem.costs import Overflow
from jrtjax.problem.trips import SkippedTrip
from tests.operations.explained import explained
from tests.support.brute_force import feasible_plans
from tests.support.builders import case, trip, van
from tests.support.random_days import ROSTER, STREET, random_case, some_of


@pytest.mark.parametrize(
    ("day", "cause", "words"),
    [
        (case([trip("a", 10, 40, "08:00", "08:00-08:20")], dwell=2), "window", "earliest arrival is 08:32:00"),
        (case([trip("a", 10, 40)], max_ride=20), "ride_limit", "is 30 min, and its limit is 20 min"),
        (case([trip("a", 10, 20, "08:00", "09:00")], max_ride=20), "ride_limit", "is 60 min"),
        (case([trip("a", 10, 20, seats=3, companions=2)]), "capacity", "fits no vehicle: it needs 5 seats"),
        (case([trip("a", 10, 20, seats=0, wheelchairs=1)]), "capacity", "it needs 1 wheelchair place"),
        (case([trip("a", 10, 20)], van(0)), "capacity", "the fleet has no vehicles"),
        (case([trip("a", 10, 20, "05:30-06:05")]), "hours", "no vehicle can be there before 06:10:00"),
        (case([trip("a", 10, 20, "21:45-22:00")]), "hours", "could not be back before 22:15:00"),
        (case([trip("a", 10, 20, "08:00")], van(longest=60, step=60)), "shift", "lasts 90 min, and 60 min is allowed"),
        (
            case([trip("a", 10, 20, seats=6)], van(), van(name="bus", seats=9, hours="12:00-20:00")),
            "hours",
            "bus: it lies outside service hours",
        ),
        (
            case([trip("a", 10, 20, rider="r"), trip("b", 20, 10, "23:00", rider="r")]),
            "other_trip",
            "the rider's other trip, b, cannot be served: it lies outside service hours",
        ),
        (
            case([trip("a", 10, 40, "08:00", rider="r"), trip("b", 40, 10, "08:10-08:20", rider="r")], van(2)),
            "leg_order",
            "a cannot end before 08:30:00, and b must start by 08:20:00",
        ),
        (case([trip("a", 10, 20, needs=("lift",))]), "needs", "has what it needs: lift"),
        (
            case([trip("a", 10, 20, "08:00", "08:00-08:15")], periods={"07:00-09:00": 2}, door=1),
            "window",
            "at that hour the earliest arrival is 08:21:00",
        ),
        (case([trip("a", 10, 20, "08:00", "08:00-08:12")], margin=5), "window", "due by 08:07:00, with the margin"),
        (case([trip("a", 10, 20, "08:00-08:50")], periods={"07:00-09:00": 2}, max_ride=12), "ride_limit", "is 15 min"),
        (case([trip("a", 10, 20, "21:00")], van(end_depot=80)), "hours", "could not be back before 22:10:00"),
        (case([trip("a", 10, 20, seats=9, no_taxi=True)], overflow=Overflow()), "capacity", "it cannot go by taxi"),
        (
            case(
                [trip("a", 10, 20, "08:00", rider="r", same_vehicle=True), trip("b", 20, 10, "18:00", rider="r")],
                van(2),
            ),
            "no_room",
            "for it and the rider's other trip, b",
        ),
    ],
)
def test_each_obstacle_is_named_with_its_figures(day, cause, words):
    entry = explained(day)[1]["a"]
    assert (entry.cause, entry.offers) == (cause, ())
    assert words in entry.reason


def test_a_slow_direct_road_is_no_obstacle_if_a_way_round_exists():
    # Only by way of b's stops is a on time, and b's party is too large.
    trips = [trip("a", 10, 20, "08:00", "08:00-08:15"), trip("b", 15, 16, seats=9)]
    entry = explained(case(trips, roads={(10, 20): 60}))[1]["a"]
    assert entry.cause == "no_room"
    assert "by the direct drive the earliest arrival is 09:00:00" in entry.reason
    assert "no room" not in entry.reason


def test_a_way_round_by_stops_of_another_hour_is_none():
    trips = [trip("a", 10, 20, "08:00", "08:00-08:15"), trip("b", 15, 16, "11:00", "11:00-12:00")]
    entry = explained(case(trips, roads={(10, 20): 60}))[1]["a"]
    assert (entry.cause, entry.offers) == ("window", ())


@pytest.mark.parametrize(
    ("day", "words"),
    [
        (case([trip("a", 10, 20, "08:00", "09:00")], max_idle=5), "wait aboard for longer than the limit of 5 min"),
        (case([trip("a", 0, 90, "06:00")], van(rest=(30, 30, 60))), "leaves no time for the driver's break"),
    ],
)
def test_a_rule_that_stops_an_idle_vehicle_is_named(day, words):
    reason = explained(day)[1]["a"].reason
    assert words in reason and "no room" not in reason


def test_a_reason_says_that_the_taxis_are_used_up():
    (entry,) = explained(case([trip(name, 10, 20, seats=9) for name in "ab"], overflow=Overflow(max_trips=1)))[
        1
    ].values()
    assert "fits no vehicle: it needs 9 seats; taxis are limited to 1 trip" in entry.reason


def test_must_serve_trips_say_so_and_skipped_ones_are_listed():
    day = case([trip("a", 10, 20, seats=9, must_serve=True)])
    day = day._replace(trips=replace(day.trips, skipped=(SkippedTrip("z", "row 3 has no pickup time"),)))
    entries = explained(day)[1]
    assert entries["a"].reason == "must be served, but the party fits no vehicle: it needs 9 seats"
    assert (entries["z"].cause, entries["z"].reason) == ("skipped", "row 3 has no pickup time")


def test_no_route_at_all_serves_a_trip_that_is_called_impossible():
    impossible = 0
    for seed in range(60):
        day = random_case(seed, size=4, also=some_of(STREET + ROSTER, seed))
        possible = {day.trips[node].trip_id for plan in feasible_plans(day) for node in plan.nodes if node < 4}
        for entry in explained(day)[1].values():
            if entry.cause not in ("no_room", "other_trip", "leg_order"):
                impossible += 1
                assert entry.trip_id not in possible, (seed, entry)
    assert impossible > 10


def test_a_placeholder_for_a_rider_id_is_named():
    day = case([trip(f"t{number}", 10, 20, "08:00", rider="UNKNOWN") for number in range(300)])
    assert {entry.reason.partition(",")[0] for entry in explained(day)[1].values()} == {
        "the one rider id 'UNKNOWN' holds every trip"
    }
