"""Seeded small days that mix every rule, through the public `solve`.

On a day this small the default method would hand over to the arc model, so these tests switch that off.
"""

from functools import cache, partial

import pytest

import jrtjax
from jrtjax.solver import methods
from jrtjax.solver.budget import Budget
from jrtjax.solver.hybrid.method import solve_hybrid
from jrtjax.solver.milp.method import solve_milp
from jrtjax.solver.model.timetable import merit
from jrtjax.solver.task import Task
from tests.support.brute_force import best_schedule, least_cost
from tests.support.builders import with_matrix_file
from tests.support.random_days import RULES, mixed_case, random_case

# Every other day has one of these sets of rules, in turn. The days between have any mix of all the rules.
LEADING = [("costs",), ("taxis",), ("periods", "costs"), ("several_breaks", "fast_periods", "costs", "taxis")]
SEEDS = range(32)


@pytest.fixture(autouse=True)
def without_the_arc_model(monkeypatch):
    monkeypatch.setattr(methods, "solve_hybrid", partial(solve_hybrid, arc_model=False))


def solve(day, folder, method, work=0.03, **options):
    options = {"scorer": "nearest", "threads": 1} | options
    return jrtjax.solve(day.trips, with_matrix_file(day, folder), method=method, work=work, **options)


def must_served(day, result):
    unserved = {entry.trip_id for entry in result.unserved}
    return sum(trip.must_serve and trip.trip_id not in unserved for trip in day.trips)


def mixed_day(seed):
    return mixed_case(seed) if seed % 2 else random_case(seed, also=("breaks", *LEADING[seed // 2 % len(LEADING)]))


def basic_day(seed, size):
    return random_case(seed, size, rules=RULES if seed % 4 == 0 else None)


@cache
def brute_force(seed):
    return best_schedule(mixed_day(seed))


def assert_true_bounds(seed, result):
    day = mixed_day(seed)
    assert result.upper_bound >= brute_force(seed).most_served
    if day.service.priced:
        assert result.schedule.cost_lower_bound <= least_cost(day, result.served) + 0.0051


@cache
def arc_model(seed):
    day = basic_day(seed, size=8).day
    outcome = solve_milp(Task(day, Budget(1000, counted=True), scorer=None))
    assert outcome.statistics["proven"]
    return merit(day, outcome.tours)[:2], outcome.upper_bound


@pytest.mark.parametrize("seed", SEEDS)
def test_the_default_serves_what_brute_force_serves_at_its_cost(seed, tmp_path):
    day, best = mixed_day(seed), brute_force(seed)
    result = solve(day, tmp_path, "hybrid", work=0.1, seed=seed)
    assert (must_served(day, result), result.served) == (best.must_served, best.served)
    assert_true_bounds(seed, result)
    if day.service.priced and not day.service.per_rider_hour:
        assert result.schedule.operating_cost == pytest.approx(best.cost, abs=0.011)


def test_column_generation_alone_has_true_bounds_and_mostly_serves_the_most(tmp_path):
    """A dive is a heuristic, so it may miss."""
    served = 0
    for seed in SEEDS:
        result = solve(mixed_day(seed), tmp_path, "cg", tau=(10, 100)[seed % 3 > 0])
        assert_true_bounds(seed, result)
        served += result.served == brute_force(seed).served
    assert served >= 0.9 * len(SEEDS)


@pytest.mark.parametrize("seed", range(30))
def test_the_paper_method_has_a_true_bound(seed, tmp_path):
    day = basic_day(seed, size=5)
    assert solve(day, tmp_path, "paper", tau=(10, 100)[seed % 2]).upper_bound >= best_schedule(day).most_served


@pytest.mark.parametrize("method", ["hybrid", "cg", "paper"])
@pytest.mark.parametrize("seed", range(100, 106))
def test_days_beyond_brute_force_against_the_arc_model(seed, method, tmp_path):
    day, (best, most_served) = basic_day(seed, size=8), arc_model(seed)
    result = solve(day, tmp_path, method, work=0.1)
    assert result.upper_bound >= most_served
    if method == "hybrid":
        assert (must_served(day, result), result.served) == best
