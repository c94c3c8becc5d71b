import threading

import highspy
import pytest

from jrtjax.problem.checker.schedule import check
from jrtjax.solver import cg, reduce
from jrtjax.solver.budget import Budget
from jrtjax.solver.cg import solve_cg
from jrtjax.solver.columns import heuristic_pricing
from jrtjax.solver.model.timetable import routes_of, served
from jrtjax.solver.search.annealing import insert_leftovers
from jrtjax.solver.task import Task
from tests.support.builders import case, schedule_of, trip, van
from tests.support.random_days import RULES, random_case


@pytest.fixture(autouse=True)
def scoring_light_days(monkeypatch):
    monkeypatch.setattr(reduce, "_LIGHT_DAY", 0)


def shorter_first(day, arcs):
    return -day.drive(arcs.tail, arcs.head).astype(float)


def solved(small, work=0.5, **options):
    day = small.day
    outcome = solve_cg(Task(day, Budget(work, counted=True), shorter_first, **{"tau": 100} | options))
    assert check(*small, schedule_of(small.trips, routes_of(day, outcome.tours))) == []
    assert served(outcome.tours) <= outcome.upper_bound
    return outcome


def crowded():
    return random_case(4, size=40, rules=("riders", "grid"))


def test_it_serves_more_than_insertion_and_comes_near_its_bound():
    outcome = solved(crowded(), 1.5)
    assert served(outcome.tours) > served(insert_leftovers(crowded().day, []))
    assert served(outcome.tours) >= 0.9 * outcome.upper_bound


@pytest.mark.parametrize("seed", range(3))
def test_all_rules_at_once_on_the_arcs_that_tau_keeps(seed):
    outcome = solved(random_case(seed, size=40, rules=RULES), 0.3, tau=10)
    assert outcome.statistics["kept_arcs"] < outcome.statistics["feasible_arcs"]


def test_counted_work_repeats_exactly_on_any_number_of_cores():
    assert solved(crowded(), 0.3, threads=1) == solved(crowded(), 0.3, threads=3)


def test_a_stop_does_not_wait_for_the_scorer():
    budget, released = Budget(3600), threading.Event()

    def endless(day, arcs):
        budget.stop()
        released.wait()
        return shorter_first(day, arcs)

    try:
        assert solve_cg(Task(crowded().day, budget, endless)).tours
    finally:
        released.set()


def test_a_stop_on_a_large_day_returns_the_first_schedule_and_mends_no_dive(monkeypatch):
    budget, day = Budget(3600), crowded().day
    mended = []

    def stopped_dive(root, _):
        budget.stop()
        return []

    def recorded(*arguments):
        mended.append(insert_leftovers(*arguments))
        return mended[-1]

    monkeypatch.setattr(cg, "COMPLETE_TRIPS", day.size - 1)
    monkeypatch.setattr(cg, "dive", stopped_dive)
    monkeypatch.setattr(cg, "insert_leftovers", recorded)
    tours = solve_cg(Task(day, budget, shorter_first)).tours
    assert tours
    assert mended == [tours]


def test_a_scorers_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve_cg(Task(crowded().day, Budget(3600), lambda day, arcs: 1 / 0))


def test_no_budget_still_gives_a_schedule():
    assert solved(crowded(), 0).tours


def test_it_goes_on_when_highs_fails(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kSolveError)
    assert solved(crowded()).tours


def test_it_goes_on_when_no_graph_fits(monkeypatch):
    monkeypatch.setattr(heuristic_pricing, "_MAX_STATES", 5)
    assert solved(crowded(), 0.1).tours


def test_windows_as_wide_as_the_day_do_not_blow_it_up():
    # 2 ** 40 sets of trips could be aboard.
    trips = [trip(f"t{number}", number % 7, number % 11, "06:00-20:00") for number in range(40)]
    assert served(solved(case(trips, van(1, seats=40, longest=100), dwell=2)).tours) >= 15
