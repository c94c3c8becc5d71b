import sys

import pytest

from jrtjax.problem.checker.schedule import check
from jrtjax.problem.errors import InputError
from jrtjax.solver.budget import Budget
from jrtjax.solver.milp import method as milp
from jrtjax.solver.model.timetable import merit, routes_of, served
from jrtjax.solver.task import Task
from tests.support.brute_force import best_schedule
from tests.support.builders import case, schedule_of, trip, van
from tests.support.random_days import RULES, random_case


def solved(day, budget=None):
    prepared = day.day
    outcome = milp.solve_milp(Task(prepared, budget or Budget(100, counted=True), scorer=None))
    assert check(*day, schedule_of(day.trips, routes_of(prepared, outcome.tours))) == []
    return outcome


def assert_exact(day):
    best, outcome = best_schedule(day), solved(day)
    assert outcome.statistics["proven"]
    assert merit(day.day, outcome.tours) == (best.must_served, best.served, -best.driving)
    assert outcome.upper_bound == best.most_served


@pytest.mark.parametrize("seed", range(30))
def test_trips_driving_and_bound_equal_brute_force(seed):
    assert_exact(random_case(seed, size=4, rules=RULES if seed % 3 == 0 else None))


def test_a_process_of_its_own_finds_the_same(monkeypatch):
    monkeypatch.setattr(milp, "ARCS_IN_PROCESS", 0)
    assert_exact(random_case(1, size=5))


def test_stops_that_take_no_time_make_no_loop_of_their_own():
    # The van cannot do both groups, an hour apart. A loop at one door would need no van.
    far = [trip(f"far {number}", 60, 60, "08:00", "08:00") for number in range(2)]
    near = [trip(f"near {number}", 0, 0, "08:00", "08:00") for number in range(3)]
    outcome = solved(case(far + near))
    assert (served(outcome.tours), outcome.upper_bound) == (3, 3)


def test_the_bound_counts_trips_whatever_must_be_served():
    pair = [trip(name, 10, 20, "08:00") for name in "ab"]
    outcome = solved(case([*pair, trip("dialysis", -30, -40, "08:00", must_serve=True)]))
    assert [tour.nodes for tour in outcome.tours] == [(2, 5)]
    assert outcome.upper_bound == 2


def test_a_stopped_budget_still_gives_a_schedule_and_a_true_bound():
    day, budget = random_case(3, size=5, rules=()), Budget(60)
    budget.stop()
    outcome = solved(day, budget)
    assert 0 < served(outcome.tours) <= best_schedule(day).served <= outcome.upper_bound
    assert not outcome.statistics["proven"]


def test_a_process_is_ended_when_time_is_up():
    outcome = solved(random_case(0, size=60, rules=("grid", "riders")), Budget(0.3))
    assert 0 < served(outcome.tours) < outcome.upper_bound


def test_a_process_that_fails_costs_only_the_proof(monkeypatch):
    monkeypatch.setattr(milp, "ARCS_IN_PROCESS", 0)
    monkeypatch.setattr(sys, "executable", "false")
    outcome = solved(case([trip("a", 10, 20)]))
    assert (served(outcome.tours), outcome.upper_bound, outcome.statistics["proven"]) == (1, 1, False)


@pytest.mark.parametrize(("size", "cause"), [(251, "251 trips"), (130, "arcs")])
def test_a_large_day_is_refused(size, cause):
    with pytest.raises(InputError, match=f"for small days.*{cause}"):
        solved(case([trip(f"t{number}", 1, 2) for number in range(size)], van(9)))


def test_rush_hours_are_refused_by_name():
    with pytest.raises(InputError, match=r"milp.*rush hours \(\[\[travel.periods"):
        solved(case([trip("a", 10, 20)], periods={"07:00-09:00": 1.3}))
