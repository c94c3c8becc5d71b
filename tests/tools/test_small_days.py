from jrtjax.solver.task import Outcome
from tools import small_days


def test_both_solvers_are_optimal_on_the_first_days():
    assert [miss for day in range(4) for miss in small_days.misses(day, list(small_days.SOLVERS), 1, 0.05)] == []


def test_a_poor_result_is_reported(monkeypatch):
    monkeypatch.setitem(small_days.SOLVERS, "idle", lambda task: Outcome([], task.day.size))
    ((solver, line),) = small_days.misses(0, ["idle"], 1, 0.01)
    assert solver == "idle"
    assert line.startswith("day 0, idle, seed 0: 0 trips for 0.00, and brute force")
