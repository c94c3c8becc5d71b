from itertools import pairwise

import numpy as np
import pytest

from jrtjax.problem.day import Tour
from jrtjax.solver.model import arcs as arcs_module
from jrtjax.solver.model.arcs import among, arcs_of, feasible_arcs, possible_trips, servable
from jrtjax.solver.reduce import keep_top
from tests.support.brute_force import feasible_plans
from tests.support.builders import case, trip, van
from tests.support.random_days import random_case
from tests.support.single_routes import untied_case


def pairs(arcs):
    return set(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True))


def driven(day):
    return {pair for plan in feasible_plans(day) for pair in pairwise(plan.nodes)}


@pytest.mark.parametrize("seed", range(25))
def test_no_route_uses_an_arc_that_was_left_out(seed):
    day = untied_case(seed)
    assert driven(day) <= pairs(feasible_arcs(day.day))


@pytest.mark.parametrize("seed", range(15))
def test_on_straight_roads_every_arc_is_on_some_route(seed):
    day = random_case(seed, size=4, rules=("grid", "ride", "loads", "boarding", "fleet"))
    assert pairs(feasible_arcs(day.day)) == driven(day)


def test_a_rider_with_one_unservable_trip_is_not_possible():
    trips = [trip("out", 5, 10, rider="r"), trip("back", 10, 5, "23:00-23:30", rider="r"), trip("other", 5, 10)]
    day = case(trips, van(hours="06:00-22:00")).day
    assert servable(day).tolist() == [True, False, True]
    assert possible_trips(day).tolist() == [False, False, True]


def test_a_city_day_keeps_a_few_feasible_arcs_at_every_stop(monkeypatch):
    day = random_case(3, size=60, rules=()).day
    everything = feasible_arcs(day)
    monkeypatch.setattr(arcs_module, "COMPLETE_TRIPS", 50)
    monkeypatch.setattr(arcs_module, "CITY_ARCS", 0)
    capped = feasible_arcs(day)
    assert everything.complete
    assert not capped.complete
    assert among(capped, everything).all()
    assert len(capped) <= 2 * 2 * 60 * arcs_module.FEWEST_PER_STOP + 60 < len(everything)
    for end in "tail", "head":
        had, has = (np.bincount(getattr(arcs, end), minlength=120) for arcs in (everything, capped))
        assert (has >= np.minimum(had, arcs_module.FEWEST_PER_STOP)).all()


def test_arcs_of_tours_are_distinct_and_sorted():
    arcs = arcs_of([Tour(0, (1, 0, 2, 3)), Tour(0, (0, 2)), Tour(0, ())])
    assert (arcs.tail.tolist(), arcs.head.tolist()) == ([0, 1, 2], [2, 0, 3])


def test_reduction_keeps_the_share_asked_for_and_the_best_scores():
    day = random_case(1, size=40, rules=()).day
    arcs = feasible_arcs(day)
    scores = np.random.default_rng(0).random(len(arcs))
    for connected, surely_kept in (False, 0.8), (True, 0.95):
        keep = keep_top(day, arcs, scores, 30, connected=connected)
        assert keep.sum() == np.ceil(0.3 * len(arcs))
        assert keep[scores > surely_kept].all()


def test_reduction_leaves_a_stop_with_only_low_scores_its_best_ways():
    day = random_case(1, size=40, rules=()).day
    arcs = feasible_arcs(day)
    leaving = arcs.tail == np.bincount(arcs.tail).argmax()
    scores = np.random.default_rng(0).random(len(arcs)) - leaving
    keep = keep_top(day, arcs, scores, 30)
    half_an_even_split = int(keep.sum() / 80 / 2)
    assert half_an_even_split > 1
    assert keep[leaving][np.argsort(-scores[leaving])[:half_an_even_split]].all()


def test_reduction_cuts_no_stop_off_whatever_the_scores():
    day = random_case(1, size=40, rules=()).day
    arcs = feasible_arcs(day)
    kept = arcs.subset(keep_top(day, arcs, -arcs.tail.astype(float), 0.01))
    assert (set(kept.tail), set(kept.head)) == (set(arcs.tail), set(arcs.head))
    assert {(index, index + 40) for index in np.flatnonzero(servable(day))} <= pairs(kept)
