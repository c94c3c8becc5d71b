"""Taxis, and what a schedule costs."""

from dataclasses import replace

import pytest

from jrtjax.problem.checker.schedule import missed_must_serve
from jrtjax.problem.costs import Costs, Overflow
from jrtjax.problem.operating_cost import operating_cost
from tests.problem.checker.test_checker import ALONE, A, faults
from tests.support.builders import case, schedule_of, trip, van

HOME = trip("home", 25, 5, "12:00-12:30")
TAXIS = Overflow(per_trip=12, per_driving_hour=90)


def test_a_rider_goes_out_by_van_and_home_by_taxi():
    day = case([replace(A, rider_id="r"), replace(HOME, rider_id="r", must_serve=True)], overflow=TAXIS)
    assert faults(day, ALONE, overflow=["home"], served=2) == []
    assert missed_must_serve(day.trips, schedule_of(day.trips, [ALONE], ["home"])) == {}
    assert faults(day, overflow=["home"]) == ["rider r has home served, but not a"]


@pytest.mark.parametrize(
    ("terms", "booking", "handed_over", "expected"),
    [
        (None, {}, ["home"], "home goes by taxi, but the service has no taxis"),
        (Overflow(max_trips=0), {}, ["home"], "home goes by taxi, but taxis may take only 0 trips"),
        (TAXIS, {}, ["home", "home"], "home is handed to a taxi 2 times"),
        (TAXIS, {}, ["a"], "run 1: a is picked up, and goes by taxi too"),
        (TAXIS, {}, ["z"], "z goes by taxi, but is not among the trips"),
        (TAXIS, {"no_taxi": True}, ["home"], "home goes by taxi, but is marked no_taxi"),
        (TAXIS, {"needs": ("lift",)}, ["home"], "home goes by taxi, but needs lift"),
        (Overflow(wheelchairs=False), {"wheelchairs": 1}, ["home"], "home goes by taxi, but taxis take no wheelchairs"),
        (Overflow(max_trips=1, features=("Lift",)), {"wheelchairs": 1, "needs": ("lift",)}, ["home"], None),
    ],
)
def test_who_may_go_by_taxi(terms, booking, handed_over, expected):
    day = case([A, replace(HOME, **booking)], overflow=terms)
    assert faults(day, ALONE, overflow=handed_over) == ([expected] if expected else [])


def test_linked_legs_never_go_by_taxi():
    day = case([replace(A, rider_id="r", same_vehicle=True), replace(HOME, rider_id="r")], overflow=TAXIS)
    assert faults(day, overflow=["a", "home"]) == [
        "one vehicle must serve both, but a is in a taxi and home is in a taxi"
    ]


@pytest.mark.parametrize(("guarantee", "cost"), [(0, 142), (2, 194.5)])
def test_the_cost_by_hand(guarantee, cost):
    # 50 for the shift, 50 minutes (or 2 hours) at 45, 50 minutes at the ordinary pace at 15; 12 + 30 for the taxi.
    vehicle = van(costs=Costs(50, 45, guarantee, 15))
    day = case([A, HOME], vehicle, overflow=TAXIS, periods={"07:00-13:00": 0.5}, per_rider_hour=99)
    assert operating_cost([ALONE], ["home"], *day) == cost
    assert faults(day, ALONE, overflow=["home"], operating_cost=cost, cost_lower_bound=cost) == []
    assert faults(day, ALONE, overflow=["home"], operating_cost=cost - 0.01, cost_lower_bound=cost + 0.01) == [
        f"the schedule says it costs {cost - 0.01:.2f}, but it costs {cost:.2f}",
        f"the cost's lower bound, {cost + 0.01:.2f}, is above the cost of {cost:.2f}",
    ]


def test_each_type_has_its_own_rates_and_drives_to_its_own_end():
    day = case([A], van(costs=Costs(1000)), van(name="car", end_depot=30, costs=Costs(per_driving_hour=60)))
    assert operating_cost([replace(ALONE, vehicle_type="car")], [], *day) == 30
