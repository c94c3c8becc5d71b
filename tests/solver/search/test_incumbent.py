"""A bound that contradicts a schedule is an error, whichever of the two comes first."""

from dataclasses import replace

import pytest

from jrtjax.problem.costs import Costs
from jrtjax.solver import methods
from jrtjax.solver.budget import Budget
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.model.timetable import cost_of
from jrtjax.solver.search.annealing import insert_leftovers
from jrtjax.solver.task import Outcome, Task
from tests.support.builders import case, trip, van


@pytest.fixture
def task():
    trips = [trip("a", 1, 2, "08:00-08:05"), trip("b", 2, 3, "09:00-09:05")]
    return Task(case(trips, van(count=2, costs=Costs(per_shift=50))).day, Budget(0), scorer=None)


def test_a_bound_below_the_schedule(task):
    best = Incumbent(task, Budget(0))
    best.offer(insert_leftovers(task.day, []))
    best.offer_bound(2)
    with pytest.raises(RuntimeError, match="at most 1 trips can be served, and then served 2"):
        best.offer_bound(1)


def test_a_schedule_above_the_bound(task):
    best = Incumbent(task, Budget(0))
    best.offer_bound(1)
    with pytest.raises(RuntimeError, match="This is a bug"):
        best.offer(insert_leftovers(task.day, []))


def test_a_cost_bound_above_the_cost(task):
    best, (both,) = Incumbent(task, Budget(0)), insert_leftovers(task.day, [])
    best.offer([both._replace(nodes=(0, 2)), both._replace(nodes=(1, 3))])
    best.offer_cost_bound(2, 60)
    with pytest.raises(RuntimeError, match=r"cost at least 60\.0000, and then served them for 50\.0000"):
        best.offer([both])


def test_the_outcome_of_any_method_is_checked(task, monkeypatch):
    tours = insert_leftovers(task.day, [])
    outcome = Outcome(tours, 2, cost_lower_bound=cost_of(task.day, tours))
    monkeypatch.setattr(methods, "_run", lambda *_: outcome)
    assert methods.run_method("paper", task) == outcome
    outcome = replace(outcome, cost_lower_bound=50.01)
    with pytest.raises(RuntimeError, match="This is a bug"):
        methods.run_method("paper", task)
