"""The arcs that tau keeps: the least number at each stop, and the paper's complete graph."""

import math

import numpy as np
import pytest

from jrtjax.learn.features.nearest import Nearest
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import among, complete_graph_size, feasible_arcs
from jrtjax.solver.model.timetable import keeps_rules, served
from jrtjax.solver.paper.method import solve_paper
from jrtjax.solver.paper.pricing import PaperSettings
from jrtjax.solver.reduce import LEAST_ARCS, candidate_arcs, kept_arcs
from jrtjax.solver.task import Task
from tests.support.random_days import random_case


def earliest_stops_first(day, arcs):
    return -(arcs.tail + arcs.head).astype(float)


def test_every_stop_keeps_its_least_number_of_arcs_whatever_the_scores():
    day = random_case(1, size=150, rules=()).day
    arcs = feasible_arcs(day)
    kept = kept_arcs(Task(day, Budget(math.inf), earliest_stops_first, tau=0.1), arcs, connected=False)
    assert len(kept) < len(arcs)
    for end in "tail", "head":
        had, has = (np.bincount(getattr(own, end), minlength=2 * day.size) for own in (arcs, kept))
        assert (has >= np.minimum(had, LEAST_ARCS)).all()


def test_a_light_day_keeps_every_arc_and_is_not_scored():
    day = random_case(1, size=28, rules=()).day
    arcs = feasible_arcs(day)
    assert kept_arcs(Task(day, Budget(math.inf), None, tau=10), arcs) is arcs


def test_the_complete_graph_has_the_papers_count_with_the_depots_arcs():
    day = random_case(1, size=9, rules=()).day
    complete = candidate_arcs(day, "complete")
    assert len(complete) + 2 * day.size == complete_graph_size(day.size)
    assert among(feasible_arcs(day), complete).all()


@pytest.mark.parametrize("seed", range(4))
def test_infeasible_arcs_make_no_infeasible_route(seed):
    day = random_case(seed, size=12, rules=("riders", "grid")).day
    settings = PaperSettings(graph="complete", least_arcs=0)
    outcome = solve_paper(Task(day, Budget(math.inf), Nearest(), tau=50), settings)
    assert outcome.statistics["kept_arcs"] == math.ceil((complete_graph_size(12) - 24) / 2)
    assert served(outcome.tours) > 0
    assert keeps_rules(day, outcome.tours)
