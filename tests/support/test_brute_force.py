"""The brute force against the checker, which shares no rule with it."""

from dataclasses import replace

import pytest

from jrtjax.problem.checker.schedule import check
from jrtjax.problem.costs import Costs, Overflow
from tests.support.brute_force import best_schedule, least_cost
from tests.support.builders import case, schedule_of, trip, van
from tests.support.random_days import MONEY, ROSTER, STREET, random_case, some_of


@pytest.mark.parametrize("seed", range(24))
def test_its_best_schedule_keeps_every_rule_and_costs_what_it_says(seed):
    day = random_case(seed, size=4, also=some_of(STREET + ROSTER + MONEY, seed))
    best = best_schedule(day)
    schedule = replace(schedule_of(day.trips, best.routes, best.overflow), operating_cost=best.cost)
    assert check(*day, schedule) == []
    assert schedule.served == best.served


@pytest.mark.parametrize(("periods", "minutes"), [(None, 40), ({"08:20-12:00": 2}, 40), ({"06:00-08:40": 2}, 50)])
def test_a_shift_is_placed_where_it_is_shortest(periods, minutes):
    # Forty minutes of driving. In the last case the ten to the pickup at 08:40 take twenty.
    day = case([trip("a", 10, 20, "07:00-08:40")], van(hours="07:00-12:00", costs=Costs(per_hour=60)), periods=periods)
    assert best_schedule(day).cost == pytest.approx(minutes)


def test_a_taxi_takes_the_trip_that_costs_the_van_most():
    trips = [trip("near", 5, 10), trip("far", -50, -60, "12:00")]
    day = case(trips, van(costs=Costs(per_hour=60)), overflow=Overflow(per_trip=25))
    assert best_schedule(day).overflow == ("far",)
    assert [least_cost(day, served) for served in range(3)] == pytest.approx([0, 20, 45])
