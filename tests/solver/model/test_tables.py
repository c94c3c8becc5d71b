import math
import random

import numpy as np
import pytest

import jrtjax
from jrtjax.api.inputs import travel_times
from jrtjax.operations.schedule import schedule_of
from jrtjax.problem import limits
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.geography.computed_times import StraightLines, straight_seconds
from jrtjax.problem.geography.travel import ComputedTimes, TravelSettings
from jrtjax.problem.trips import Place, Trips
from jrtjax.solver.budget import Budget
from jrtjax.solver.model import tables
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.search.annealing import insert_leftovers
from tests.support.builders import at, service, trip, van
from tests.support.random_days import ALL_RULES, random_case, some_of


def read_by_kernels(table):
    kernel = tables.for_kernels(table)
    return [[kernel.between(a, b) for b in range(len(table))] for a in range(len(table))]


def scattered(spread):
    draw = random.Random(0)
    return [Place(draw.uniform(-spread, spread) / 2 + 1, draw.uniform(-spread, spread)) for _ in range(120)]


WHOLE_MINUTES_APART = [Place(35 + step * math.degrees(40 / 60 / 1.3 / 6371), -85) for step in range(60)]
POLES = [Place(90, 0), Place(90, 50), Place(-90, 0), Place(0, 180), Place(0, -180), Place(0, 0)]


@pytest.mark.parametrize("places", [*map(scattered, (1e-4, 0.3, 3, 170)), WHOLE_MINUTES_APART, POLES])
@pytest.mark.parametrize("speed", [40, 0.001])
def test_kernels_and_arrays_give_the_formulas_own_seconds(places, speed):
    settings = TravelSettings(speed_kmh=speed)
    lines = StraightLines(np.array([(place.lat, place.lon) for place in places], dtype=float), settings)
    expected = [[straight_seconds(a, b, settings) for b in places] for a in places]
    assert read_by_kernels(lines) == expected
    assert lines.matrix().tolist() == expected


def test_the_bound_on_detours_is_the_same_however_it_is_read():
    direct = np.array([[0, 5, 90], [7, 0, 6], [80, 9, 0]], dtype=np.int32)
    bound, expected = tables.detour_bound(direct, 10), [[0, 5, 21], [7, 0, 6], [26, 9, 0]]
    assert read_by_kernels(bound) == bound.matrix().tolist() == expected
    assert bound[2, 0] == 26


@pytest.mark.parametrize("seed", range(6))
def test_a_day_is_solved_and_replanned_the_same_without_its_matrix(seed, monkeypatch):
    trips, rules, _ = random_case(seed, 14, some_of(ALL_RULES, seed))

    def schedules():
        result = jrtjax.solve(trips, rules, work=0.02, tau=100)
        again = jrtjax.replan(trips, rules, result, now="07:30", work=0.005)
        return result.schedule, again.schedule

    with_matrix = schedules()
    monkeypatch.setattr(limits, "MATRIX_PLACES", 0)
    monkeypatch.setattr(StraightLines, "matrix", None)
    assert isinstance(travel_times(trips, rules).table, ComputedTimes)
    assert schedules() == with_matrix


@pytest.mark.parametrize("seed", range(6))
def test_a_large_days_roads_lose_no_arc(seed, monkeypatch):
    case = random_case(seed, 12, also=["roads"])
    exact = feasible_arcs(prepare_day(*case))
    monkeypatch.setattr(tables, "EXACT_PLACES", 0)
    monkeypatch.setattr(limits, "MATRIX_PLACES", 0)
    day = prepare_day(*case)
    loose = feasible_arcs(day)
    assert isinstance(day.shortest, ComputedTimes)
    assert set(zip(exact.tail, exact.head, strict=True)) <= set(zip(loose.tail, loose.head, strict=True))


def test_a_day_too_large_for_a_matrix_is_filled_within_the_rules(monkeypatch):
    draw = random.Random(0)
    places = [at(draw.uniform(-9, 9), draw.uniform(-9, 9)) for _ in range(4200)]
    trips = Trips(
        tuple(trip(f"t{n}", places[n], places[-1 - n], f"{7 + n % 12}:00-{7 + n % 12}:30") for n in range(2100))
    )
    rules = service(van(2100))
    monkeypatch.setattr(StraightLines, "matrix", None)
    day = prepare_day(trips, rules, travel := travel_times(trips, rules))
    schedule = schedule_of(day, insert_leftovers(day, []), day.size, Budget(0))
    assert schedule.served == 2100
    assert not check(trips, rules, travel, schedule)
