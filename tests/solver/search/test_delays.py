"""Planning for random delays, judged by the Monte Carlo simulation, which shares no code with the search."""

from dataclasses import replace

import numpy as np
import pytest

import jrtjax
from jrtjax.operations.schedule import schedule_of
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.delays import Delays
from jrtjax.problem.simulation.risk import risk_of
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.model.timetable import served
from jrtjax.solver.search.annealing import Commitments, Search, annealed, insert_leftovers
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.punctuality import lateness_of
from jrtjax.solver.search.settings import Stage
from jrtjax.solver.threads import run_together
from tests.support.brute_force import best_schedule
from tests.support.builders import case, trip, van, with_matrix_file
from tests.support.random_days import mixed_case, random_case

USUAL = Delays(drive=0.25, dwell=0.5)
# Of a simulated share, and of the search's forecast of it.
ERROR = 0.003


def delayed(day, delays=USUAL):
    return day._replace(service=replace(day.service, delays=delays))


def simulated(day, tours):
    schedule = schedule_of(day.day, tours, len(day.trips), Budget(0))
    assert check(*day, schedule) == []
    return risk_of(schedule, *day, days=4000)


def searched(day, seed=0):
    data = SearchData(day)
    tours = annealed(data, [], Budget(0.03, counted=True), data.settings.serving(), seed)
    return annealed(data, tours, Budget(0.02, counted=True), data.settings.cost_cutting(), seed)


@pytest.mark.parametrize("delays", [USUAL, Delays(0.1, 0), Delays(0, 1), Delays(0.6, 0.2)])
@pytest.mark.parametrize("also", [(), ("periods", "door")])
def test_forecasts_agree_with_simulation_on_routes_that_are_often_late(delays, also):
    plain = random_case(3, size=60, rules=("boarding",), also=also)
    day = delayed(plain, delays)
    tours = searched(plain.day)
    routes = schedule_of(day.day, tours, 60, Budget(0)).routes
    starts = {route.stops[0].trip_id: route.shift_start for route in routes}
    lateness, chances = lateness_of(day.day, instance_of(day.day)), {}
    for tour in tours:
        found = lateness.chances(tour.vehicle, tour.nodes, starts[day.trips[tour.nodes[0]].trip_id])
        chances |= {(day.trips[node % 60].trip_id, node < 60): p for node, p in zip(tour.nodes, found, strict=True)}
    stops = simulated(day, tours).stops
    errors = np.array([chances[stop.trip_id, stop.kind == "pickup"] - stop.chance_late for stop in stops])
    assert max(stop.chance_late for stop in stops) > 0.25
    assert abs(errors.mean()) < 0.005
    assert abs(errors).mean() < 0.015


@pytest.mark.parametrize("seed", range(24))
def test_the_target_is_met_with_any_mix_of_rules(seed):
    target = (0.98, 0.95, 0.99)[seed % 3]
    day = delayed(mixed_case(seed, size=40), replace(USUAL, on_time=target))
    tours = searched(day.day, seed)
    assert simulated(day, tours).on_time() >= target - ERROR
    assert served(tours) >= 0.6 * served(searched(mixed_case(seed, size=40).day, seed))


@pytest.mark.parametrize("seed", range(3))
def test_threads_that_share_a_schedule_meet_the_target(seed):
    day = delayed(random_case(seed, size=80, rules=("riders", "grid", "breaks"), also=("periods", "costs")))
    data = SearchData(day.day)
    search, budget = Search(data, seed=seed, stage=Stage.COST), Budget(0.1, counted=True)
    cooling = data.settings.cost_cutting()
    search.fill()
    run_together([lambda: list(search.anneal(budget, cooling, search.new_annealer()))] * 3, budget)
    assert served(search.tours()) > 20
    assert simulated(day, search.tours()).on_time() >= 0.98 - ERROR


@pytest.mark.parametrize("method", ["hybrid", "cg", "paper", "milp"])
@pytest.mark.parametrize("seed", [2, 5])
def test_every_method_meets_the_target_and_keeps_a_true_bound(method, seed, tmp_path):
    plain = random_case(seed, size=6, rules=("riders", "grid"))
    day = delayed(plain)
    result = jrtjax.solve(day.trips, with_matrix_file(day, tmp_path), method=method, work=0.05, tau=100)
    assert risk_of(result.schedule, *day, days=4000).on_time() >= 0.98 - ERROR
    assert result.served == served(searched(day.day)) > 0
    assert result.upper_bound >= best_schedule(plain).most_served


def test_the_van_leaves_early_for_a_pickup_with_no_window():
    # The drive takes 30 minutes, give or take 7.5.
    day = delayed(case([trip("a", 30, 31, "08:00-08:00")], van()))
    (run,) = simulated(day, searched(day.day)).runs
    assert run.stops[0].chance_late < 0.02
    assert 6.5 * 3600 < searched(day.day)[0].start < 7.25 * 3600


@pytest.fixture
def back_to_back():
    """The van reaches b with a minute to spare, after a 30-minute ride."""
    plain = case([trip("a", 1, 31, "08:00-08:00"), trip("b", 31, 32, "08:31-08:31")], van(), dwell=0)
    tours = insert_leftovers(plain.day, [])
    assert served(tours) == 2
    return delayed(plain).day, tours


def test_a_risky_trip_is_taken_out_of_a_new_plan_but_not_out_of_one_in_use(back_to_back):
    day, tours = back_to_back
    assert served(insert_leftovers(day, tours)) == 1
    assert served(Search(SearchData(day), tours, commitments=Commitments.none(day)).tours()) == 2


@pytest.mark.parametrize(("punctual", "trips"), [(True, 1), (False, 2)])
def test_a_risky_booking_is_taken_only_where_punctuality_may_give_way(back_to_back, punctual, trips):
    day, (tour,) = back_to_back
    commitments = replace(Commitments.none(day), punctual=punctual)
    search = Search(SearchData(day), [tour._replace(nodes=(0, 2))], commitments=commitments)
    search.fill()
    assert served(search.tours()) == trips
