from dataclasses import replace

import pytest

from jrtjax.solver.budget import Budget
from jrtjax.solver.cg import solve_cg
from jrtjax.solver.columns.dive import dive
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.model.timetable import keeps_rules, served, shifts_of
from jrtjax.solver.paper.method import solve_paper
from jrtjax.solver.paper.pricing import PaperSettings
from jrtjax.solver.task import Task
from tests.support.builders import case, trip, van
from tests.support.random_days import random_case


def most_at_once(shifts):
    return max(sum(start <= at < end for start, end in shifts) for at, _ in shifts)


def two_peaks(step):
    """Four shifts could serve all four trips. One van can serve one at each peak."""
    trips = [trip(f"{at} {side}", 30 * side, 40 * side, at) for at in ("08:00", "12:00") for side in (1, -1)]
    return case(trips, van(4, longest=120, step=step), max_at_once=1).day


@pytest.mark.parametrize("step", [0, 30])
@pytest.mark.parametrize("solve", [solve_cg, lambda task: solve_paper(task, PaperSettings())], ids=["cg", "paper"])
def test_each_method_uses_the_one_van_at_both_peaks(solve, step):
    day = two_peaks(step)
    tours = solve(Task(day, Budget(0.5, counted=True), None, tau=100)).tours
    assert served(tours) == 2
    assert keeps_rules(day, tours)


@pytest.mark.parametrize("seed", range(4))
def test_a_dive_keeps_the_limit_on_vans_at_once_without_repair(seed):
    small = random_case(seed, 30, rules=("grid",))
    day = small._replace(service=replace(small.service, max_at_once=2)).day
    root = ColumnGeneration(day, feasible_arcs(day))
    root.run(Budget(1, counted=True), 40)
    tours = dive(root, Budget(0.1, counted=True))
    assert day.vehicles > 2 == most_at_once(shifts_of(day, tours))
    assert served(tours) >= 0.8 * root.value
