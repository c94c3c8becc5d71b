"""The search alone, judged by brute force and by the checker."""

from dataclasses import replace

import numpy as np
import pytest

from jrtjax.operations.schedule import schedule_of
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.costs import Costs, Overflow
from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.model.timetable import by_taxi, cost_of, driving, merit, served
from jrtjax.solver.search.annealing import Commitments, Search, annealed, good_plans, insert_leftovers
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.objectives import objective_for
from jrtjax.solver.search.settings import SearchSettings, Stage
from jrtjax.solver.threads import run_together
from tests.support.brute_force import best_schedule
from tests.support.builders import case, trip, van
from tests.support.random_days import RULES, random_case


def work(amount):
    return Budget(amount, counted=True)


def searched(day, amount, seed=0):
    """One cooling that serves more trips, and one that drives less."""
    data = SearchData(day)
    tours = annealed(data, [], work(0.9 * amount), data.settings.serving(), seed)
    return annealed(data, tours, work(0.1 * amount), data.settings.cost_cutting(heat=0.5), seed)


def faults(day, tours):
    return check(*day, schedule_of(day.day, tours, len(day.trips), work(0)))


@pytest.mark.parametrize("seed", range(25))
def test_it_finds_the_best_schedule_of_a_small_day(seed):
    day = random_case(seed, size=5, rules=RULES)
    best = best_schedule(day)
    assert merit(day.day, searched(day.day, 0.05, seed)) == (best.must_served, best.served, -best.driving)


@pytest.mark.parametrize("seed", range(20))
def test_every_plan_that_it_hands_out_passes_the_checker(seed):
    day = random_case(seed, size=40)
    plans = good_plans(day.day, work(0.03), 4, seed)
    assert len(plans) == 4
    assert [faults(day, tours) for tours in plans] == [[]] * 4


@pytest.mark.parametrize("seed", range(20))
def test_any_sequence_of_stops_is_repaired(seed):
    day, chance = random_case(seed, size=12), np.random.default_rng(seed)
    sequence = [
        Tour(0, tuple(chance.integers(24, size=20).tolist()), (int(chance.integers(-1, 30)),)) for _ in range(9)
    ]
    assert faults(day, insert_leftovers(day.day, sequence)) == []


@pytest.mark.parametrize("seed", range(6))
def test_threads_that_share_a_schedule_keep_it_valid_and_its_score_true(seed):
    day = random_case(seed, size=80, rules=("riders", "grid", "loads", "fleet", "ride", "breaks"))
    data = SearchData(day.day, SearchSettings(shift_weight=0))
    search = Search(data, seed=seed)
    assert search.shareable
    budget = work(0.2)
    annealers = [search.new_annealer() for _ in range(4)]
    cooling = data.settings.serving()
    run_together(
        [lambda annealer=annealer: list(search.anneal(budget, cooling, annealer)) for annealer in annealers], budget
    )
    tours = search.tours()
    assert faults(day, tours) == []
    assert search.score == (served(tours), driving(day.day, tours))


@pytest.mark.parametrize("seed", range(4))
def test_threads_that_share_taxis_keep_their_cap_and_the_cost_true(seed):
    day = random_case(seed, size=80, rules=("riders", "grid", "loads"), also=("costs", "idle"))
    day = day._replace(service=replace(day.service, overflow=Overflow(10, 60, max_trips=12)))
    data = SearchData(day.day)
    search, budget = Search(data, seed=seed, stage=Stage.SURCHARGED), work(0.2)
    run_together([lambda: list(search.anneal(budget, data.settings.cost_cutting(), search.new_annealer()))] * 4, budget)
    tours = search.tours()
    assert faults(day, tours) == []
    assert by_taxi(day.day, tours)
    cost = cost_of(day.day, tours, objective_for(day.day, Stage.SURCHARGED))
    assert search.score == (served(tours), pytest.approx(cost))


def test_a_rider_is_not_taken_out_without_a_way_home():
    # One van. The pair's return clashes with three trips at the far end of the road, so the best day serves those.
    pair = [trip("out", 1, 2, "08:00-08:05", rider="r"), trip("home", 2, 1, "12:00-12:05", rider="r")]
    far = [trip(f"far{number}", 60, 61, "12:00-12:05") for number in range(3)]
    tours = searched(case([*pair, *far], van()).day, 0.02)
    assert sorted(node for node in tours[0].nodes if node < 5) == [2, 3, 4]


@pytest.mark.parametrize("seed", range(6))
def test_a_trip_is_given_up_to_seat_a_rider_whose_van_waits(seed):
    # One van. While it waits at the clinic it cannot serve the single trip, which the search starts with.
    out = replace(trip("out", 5, 30, "08:00-08:05", rider="r"), vehicle_waits=True)
    single = replace(trip("single", 30, 1, "09:40-09:45"), ride_alone=True)
    day = case([out, trip("back", 30, 5, "11:20-11:25", rider="r"), single], van()).day
    data = SearchData(day)
    for cooling in data.settings.serving(), data.settings.cost_cutting():
        assert [tour.nodes for tour in annealed(data, [Tour(0, (2, 5))], work(0.005), cooling, seed)] == [(0, 3, 1, 4)]


@pytest.mark.parametrize("seed", range(6))
def test_the_last_taxi_passes_to_a_trip_far_off_in_the_day(seed):
    # The one taxi saves most on the long trip, which has no neighbour near the short one that holds it at first.
    trips = [trip(f"t{number}", 1, 2, f"{7 + number // 6:02}:{number % 6}0-19:00") for number in range(70)]
    trips = [trip("short", 1, 2, "06:00-06:05"), *(replace(t, no_taxi=True) for t in trips)]
    day = case([*trips, trip("long", 1, 40, "20:00-20:05")], van(count=9, costs=Costs(per_driving_hour=600)))
    day = day._replace(service=replace(day.service, overflow=Overflow(1, 0, max_trips=1))).day
    data = SearchData(day)
    assert by_taxi(day, annealed(data, [day.in_taxi(0)], work(0.05), data.settings.cost_cutting(), seed)) == [71]


def test_locked_stops_stay_though_a_better_schedule_exists():
    day = case([trip("a", 1, 2, "08:00-08:01"), *(trip(name, 60, 61, "08:00-08:01") for name in "bc")], van()).day
    begun = [Tour(0, (0, 3))]
    promises = Commitments(np.ones(3, dtype=np.int32), (1,), np.array([0, -1, -1], dtype=np.int32), 600)
    data = SearchData(day)
    assert annealed(data, begun, work(0.01), data.settings.serving(), commitments=promises) == begun
    assert served(annealed(data, begun, work(0.01), data.settings.serving())) == 2


def test_steering_puts_the_best_scored_neighbour_first():
    day = random_case(0, size=30, rules=()).day
    arcs, data = feasible_arcs(day), SearchData(day)
    near = data.neighbours
    ends = zip((arcs.tail % 30).tolist(), (arcs.head % 30).tolist(), strict=True)
    index, (first, second) = next((i, (a, b)) for i, (a, b) in enumerate(ends) if b not in (a, *near[a, :5]))
    data.steer(arcs, (np.arange(len(arcs)) == index).astype(float))
    assert data.neighbours[first, 0] == second
    assert all(sorted(row) == sorted(set(range(30)) - {own}) for own, row in enumerate(data.neighbours.tolist()))
