import pytest

from jrtjax.operations.schedule import schedule_of
from jrtjax.problem.checker.schedule import check
from jrtjax.solver.budget import Budget
from jrtjax.solver.hybrid import pacing, parts
from jrtjax.solver.hybrid.parts import Parts
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.methods import run_method
from jrtjax.solver.model.timetable import served
from jrtjax.solver.search.annealing import insert_leftovers
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.task import Task
from tests.support.random_days import ALL_RULES, random_case, some_of


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(parts, "_TRIPS", 10)
    monkeypatch.setattr(parts, "_WAITING_SHARE", 1)


def faults(made, day, tours):
    return check(*made, schedule_of(day, tours, day.size, Budget(0)))


def test_parts_serve_more_than_insertion_and_keep_every_rule():
    gains = []
    for seed in range(24):
        made = random_case(seed, 40, some_of(ALL_RULES, seed))
        day = made.day
        best = Incumbent(Task(day, Budget(1), None), Budget(1))
        best.offer(insert_leftovers(day, []))
        before = served(best.tours)
        Parts(SearchData(day), best).improve(Budget(0.06, counted=True), 0.015, seed)
        assert faults(made, day, best.tours) == []
        gains.append(served(best.tours) - before)
    assert sum(gain > 0 for gain in gains) >= 8


def test_the_default_method_dives_in_parts_on_a_large_day(monkeypatch):
    solved, solve = [], Parts._solve
    monkeypatch.setattr(pacing, "COMPLETE_TRIPS", 20)
    monkeypatch.setattr(Parts, "_solve", lambda self, part, *rest: solved.append(part) or solve(self, part, *rest))
    made = random_case(5, size=40, rules=("riders", "grid"))
    day = made.day
    outcome = run_method("hybrid", Task(day, Budget(1, counted=True), None, tau=100))
    assert solved
    assert all(len(part.trips) < day.size for part in solved)
    assert faults(made, day, outcome.tours) == []
