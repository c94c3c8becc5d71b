import math

import pytest

from jrtjax.files.config import read_config, section
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.master import Master
from jrtjax.solver.model.timetable import routes_of, served
from jrtjax.solver.paper.method import solve_paper
from jrtjax.solver.paper.partition import partition
from jrtjax.solver.paper.pricing import PaperSettings
from jrtjax.solver.task import Task
from tests.support.brute_force import best_schedule
from tests.support.builders import case, schedule_of, trip, van
from tests.support.random_days import random_case


def nearest(day, arcs):
    return -day.drive(arcs.tail, arcs.head).astype(float)


def solve(made, budget=None, tau=100, scorer=nearest, threads=1):
    day = made.day
    outcome = solve_paper(Task(day, budget or Budget(math.inf), scorer, tau, threads=threads), PaperSettings())
    assert check(*made, schedule_of(made.trips, routes_of(day, outcome.tours))) == []
    return outcome


def test_schedules_are_valid_and_near_the_best_and_the_bound_is_true_under_any_rules():
    found = best = 0
    for seed in range(60):
        made = random_case(seed)
        outcome, most = solve(made), best_schedule(made).most_served
        assert served(outcome.tours) <= most <= outcome.upper_bound
        found, best = found + served(outcome.tours), best + most
    assert found >= 0.9 * best


@pytest.mark.parametrize("seed", range(12))
def test_larger_days_on_reduced_arcs_are_valid(seed):
    assert served(solve(random_case(seed, size=30), tau=40, threads=2).tours) > 0


def test_the_dive_ends_a_fractional_root():
    # No shift covers both legs. Half a van on each serves half of the rider's two trips, and half of c besides.
    trips = [trip("out", 5, 10, "08:00", rider="r"), trip("back", 10, 5, "18:00", rider="r"), trip("c", 5, 10, "08:00")]
    outcome = solve(case(trips, van(1, hours="07:00-20:00", longest=120, step=60)))
    assert outcome.statistics["root_value"] == pytest.approx(1.5)
    assert served(outcome.tours) <= 1


def test_at_tau_100_nothing_is_scored():
    outcome = solve(random_case(3, size=10, rules=()), scorer=None)
    assert outcome.statistics["kept_arcs"] == outcome.statistics["feasible_arcs"] > 0


def test_counted_work_repeats_exactly_and_is_kept():
    made = random_case(2, size=120, rules=["riders", "grid"])
    budgets = [Budget(0.05, counted=True) for _ in range(2)]
    first, second = (solve(made, budget, threads=threads) for budget, threads in zip(budgets, (1, 2), strict=True))
    assert first.tours == second.tours != []
    assert not first.statistics["converged"]
    assert budgets[0].spent < 0.1


def test_with_no_time_or_no_trips_the_schedule_is_empty():
    assert solve(random_case(0), Budget(0)).tours == []
    assert solve(case([])).upper_bound == 0


def test_when_highs_fails_the_last_solution_is_rounded(monkeypatch):
    real, calls = Master.solve, iter(range(10**6))
    monkeypatch.setattr(Master, "solve", lambda self, budget: real(self, budget) if next(calls) < 3 else None)
    assert served(solve(random_case(2, size=30, rules=["grid"])).tours) > 0


def test_a_cover_loses_its_repeats_and_its_half_served_riders():
    trips = [trip("a", 5, 10), trip("b", 5, 10), trip("out", 5, 10, rider="r"), trip("back", 10, 5, "12:00", rider="r")]
    day = case(trips, van(2)).day
    cover = [Tour(0, (0, 2, 4, 6)), Tour(0, (0, 1, 4, 5))]
    assert partition(day, cover) == [Tour(0, (0, 4)), Tour(0, (1, 5))]


def test_a_route_that_needed_the_stop_taken_out_is_mended():
    # The road from the depot to 20 is slow, so b is reached in time only by way of a's stops.
    trips = [trip("a", 5, 10, "06:00-06:30"), trip("b", 20, 25, "06:20-06:25"), trip("c", 25, 30, "09:00")]
    day = case(trips, van(2), roads={(0, 20): 90}).day
    assert partition(day, [Tour(0, (0, 3)), Tour(0, (0, 3, 1, 4, 2, 5))]) == [Tour(0, (0, 3)), Tour(0, (2, 5))]


def test_the_packaged_config_states_the_defaults():
    config = read_config("paper")
    assert {"max_columns", "max_labels_per_node", "stall_rounds"} <= set(config["paper_method"])
    assert section(PaperSettings, config, "paper_method") == PaperSettings(tau_of="complete")


@pytest.mark.parametrize(("tau_of", "tau", "kept"), [("feasible", 50, 12), ("complete", 30, 18), ("complete", 50, 24)])
def test_tau_counts_the_feasible_arcs_or_the_complete_graph(tau_of, tau, kept):
    # Two pairs of trips, hours apart: 10 arcs within each, and 4 between. The complete graph has 4 x 16 - 4 = 60.
    windows = ["08:00-09:00"] * 2 + ["14:00-15:00"] * 2
    day = case([trip(f"t{k}", 1, 2, window, window) for k, window in enumerate(windows)], van()).day
    outcome = solve_paper(Task(day, Budget(math.inf), nearest, tau), PaperSettings(tau_of=tau_of, least_arcs=0))
    assert (outcome.statistics["feasible_arcs"], outcome.statistics["kept_arcs"]) == (24, kept)
