import numpy as np

from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.hybrid import dives
from jrtjax.solver.hybrid.pacing import HybridSettings, Pacing
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.task import Task
from tests.support.random_days import random_case


def test_arcs_are_priced_best_first_and_widened_until_dives_have_them_all(monkeypatch):
    day, priced = random_case(4, size=40, rules=("riders", "grid")).day, []
    feasible = feasible_arcs(day)

    class Watched(ColumnGeneration):
        def __init__(self, day, arcs, **options):
            priced.append(arcs)
            super().__init__(day, arcs, **options)

        def use_arcs(self, arcs):
            priced.append(arcs)
            super().use_arcs(arcs)

    monkeypatch.setattr(dives, "ColumnGeneration", Watched)
    monkeypatch.setattr(Pacing, "arcs_a_stop", lambda *_: 0.4 * len(feasible) / 80)
    task = Task(day, Budget(1, counted=True), lambda day, arcs: -day.drive(arcs.tail, arcs.head).astype(float), tau=20)
    best = Incumbent(task, Budget(1))
    dives.Dives(task, SearchData(day), best, Pacing(HybridSettings(), day.size, 1)).dive_through(task.budget, seed=0)
    sizes, drives = [len(arcs) for arcs in priced], [np.mean(day.drive(arcs.tail, arcs.head)) for arcs in priced]
    assert len(sizes) == 4 and sizes == sorted(set(sizes)) and sizes[-1] == len(feasible)
    assert drives == sorted(drives)
    assert best.tours
