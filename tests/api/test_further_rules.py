"""Seeded small days with rules on driving, rosters, prices and limits, through `solve`, which checks its schedule."""

from dataclasses import replace
from functools import cache

import pytest

from jrtjax import InputError
from tests.api.test_against_brute_force import must_served, solve
from tests.support.brute_force import best_schedule, least_cost
from tests.support.random_days import LIMITS, MONEY, ROSTER, STREET, random_case, some_of

FURTHER = STREET + ROSTER + MONEY + LIMITS
SEEDS = range(2 * len(FURTHER))


def mixed_day(seed, size=4):
    """Each rule leads in turn, with a few of the others."""
    return random_case(seed, size, also=(FURTHER[seed % len(FURTHER)], *some_of(FURTHER, seed, odds=0.2)))


@cache
def brute_force(seed):
    return best_schedule(mixed_day(seed))


def assert_true_bounds(day, best, result):
    assert result.upper_bound >= best.most_served
    if day.service.priced:
        assert 0 <= result.schedule.cost_lower_bound <= least_cost(day, result.served) + 0.0051


@pytest.mark.parametrize("seed", SEEDS)
def test_the_default_serves_as_many_as_brute_force_at_its_cost(seed, tmp_path):
    day, best = mixed_day(seed), brute_force(seed)
    result = solve(day, tmp_path, "hybrid", work=0.05, seed=seed)
    assert (must_served(day, result), result.served) == (best.must_served, best.served)
    assert_true_bounds(day, best, result)
    if day.service.priced and not day.service.per_rider_hour:
        assert result.schedule.operating_cost == pytest.approx(best.cost, abs=0.011)


@pytest.mark.parametrize("method", ["cg", "paper"])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_other_methods_keep_each_rule_with_true_bounds(seed, method, tmp_path):
    day = mixed_day(seed)
    if method == "paper" and day.day.max_at_once < day.day.vehicles:
        day = day._replace(service=replace(day.service, max_at_once=None))
    if method == "paper" and (day.service.priced or (day.day.next_leg >= 0).any()):
        with pytest.raises(InputError, match=r"the paper method does not know (costs|taxis|legs)"):
            solve(day, tmp_path, method)
        return
    assert_true_bounds(day, brute_force(seed), solve(day, tmp_path, method, tau=(10, 100)[seed % 2]))


@pytest.mark.parametrize("seed", range(len(FURTHER)))
def test_days_beyond_brute_force_keep_every_rule(seed, tmp_path):
    day = mixed_day(seed, size=20)
    result = solve(day, tmp_path, "hybrid", work=0.1)
    assert 0 < result.served <= result.upper_bound
    assert all(entry.reason for entry in result.unserved)
