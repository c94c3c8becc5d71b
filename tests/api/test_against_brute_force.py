"""Seeded small days that mix every rule, through the public `solve`."""

from functools import cache

import pytest

import jrtjax
from jrtjax.solver.budget import Budget
from jrtjax.solver.milp.method import solve_milp
from jrtjax.solver.model.timetable import merit
from jrtjax.solver.task import Task
from tests.support.brute_force import best_schedule
from tests.support.builders import with_matrix_file
from tests.support.random_days import RULES, random_case


def solve(day, folder, method, work=0.03, **options):
    options = {"scorer": "nearest", "threads": 1} | options
    return jrtjax.solve(day.trips, with_matrix_file(day, folder), method=method, work=work, **options)


def must_served(day, result):
    unserved = {entry.trip_id for entry in result.unserved}
    return sum(trip.must_serve and trip.trip_id not in unserved for trip in day.trips)


def mixed_day(seed, size):
    return random_case(seed, size, rules=RULES if seed % 4 == 0 else None)


@cache
def brute_force(seed):
    return best_schedule(mixed_day(seed, size=5))


@cache
def arc_model(seed):
    day = mixed_day(seed, size=8).day
    outcome = solve_milp(Task(day, Budget(1000, counted=True), scorer=None))
    assert outcome.statistics["proven"]
    return merit(day, outcome.tours)[:2], outcome.upper_bound


@pytest.mark.parametrize("seed", range(60))
def test_the_default_serves_what_brute_force_serves(seed, tmp_path):
    day, best = mixed_day(seed, size=5), brute_force(seed)
    result = solve(day, tmp_path, "hybrid", seed=seed)
    assert (must_served(day, result), result.served) == (best.must_served, best.served)
    assert result.upper_bound >= best.most_served


@pytest.mark.parametrize("method", ["cg", "paper"])
@pytest.mark.parametrize("seed", range(60))
def test_no_bound_is_below_brute_force(seed, method, tmp_path):
    result = solve(mixed_day(seed, size=5), tmp_path, method, tau=(10, 100)[seed % 2])
    assert result.upper_bound >= brute_force(seed).most_served


@pytest.mark.parametrize("method", ["hybrid", "cg", "paper"])
@pytest.mark.parametrize("seed", range(100, 106))
def test_days_beyond_brute_force_against_the_arc_model(seed, method, tmp_path):
    day, (best, most_served) = mixed_day(seed, size=8), arc_model(seed)
    result = solve(day, tmp_path, method, work=0.1)
    assert result.upper_bound >= most_served
    if method == "hybrid":
        assert (must_served(day, result), result.served) == best
