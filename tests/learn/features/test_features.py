from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

from jrtjax.learn.features.nearest import Nearest
from jrtjax.learn.features.pairs import pair_measures
from jrtjax.learn.features.paper import PaperFeatures
from jrtjax.learn.features.relative import RelativeFeatures
from jrtjax.learn.features.sets import FEATURES
from jrtjax.learn.scorers import load_scorer
from jrtjax.solver.model.arcs import feasible_arcs, rank_within
from tests.learn.labelled_days import first_day
from tests.support.builders import case, trip, van
from tests.support.random_days import random_case


def arc(arcs, tail, head):
    return int(np.flatnonzero((arcs.tail == tail) & (arcs.head == head))[0])


def two_in_a_row():
    """a is over by 08:20 at the latest, five minutes from b's door, so b at 09:00 forces a wait of 35 minutes."""
    trips = [trip("a", 0, 10, "08:00-08:10", "08:10-08:20"), trip("b", 15, 25, "09:00-09:10", "09:10-09:20")]
    day = case(trips).day
    return day, feasible_arcs(day)


def test_ranks_equal_a_plain_sort_with_ties_in_order():
    chance = np.random.default_rng(0)
    stops, cost = chance.integers(0, 9, 300).astype(np.int32), chance.integers(-5, 20, 300)
    expected = [
        sum((stops == stops[i]) & ((cost < cost[i]) | (cost == cost[i]) & (np.arange(300) < i))) for i in range(300)
    ]
    assert rank_within(stops, cost).tolist() == expected


def test_nearest_costs_travel_plus_a_share_of_forced_waiting():
    day, arcs = two_in_a_row()
    assert Nearest(waiting_share=0.2).cost(day, arcs)[arc(arcs, 2, 1)] == pytest.approx((5 + 0.2 * 35) * 60, abs=1)


def test_nearest_ranks_a_remote_stops_best_arc_above_a_central_stops_third():
    trips = [trip(name, origin, origin + 1) for name, origin in zip("abcd", (1, 3, 5, 7), strict=True)]
    day = case([*trips, trip("far", 30, 60, "08:00-09:30")]).day
    arcs = feasible_arcs(day)
    scores = Nearest()(day, arcs)
    # d's drop-off, at 8, is 22 minutes from the far pickup, and nothing is nearer to that.
    assert scores[arc(arcs, 8, 4)] > scores[arc(arcs, 0, 3)]


def test_relative_features_of_a_hand_worked_arc():
    day, arcs = two_in_a_row()
    row = dict(
        zip(RelativeFeatures.arc_names, RelativeFeatures(day, arcs).rows(slice(None))[arc(arcs, 2, 1)], strict=True)
    )
    # Direct rides take 10 minutes and stops no time, so the unit is 5 minutes: x shows as x / (x + 5).
    assert row["travel"] == pytest.approx(5 / 10)
    assert row["forced_waiting"] == row["pair_waiting"] == pytest.approx(35 / 40)
    assert row["pair_driving"] == pytest.approx(5 / 10)
    assert (row["from_pickup"], row["to_pickup"], row["own_trip"], row["shared_rider"]) == (0, 1, 0, 0)


@pytest.mark.parametrize("seed", range(4))
def test_pair_driving_is_that_of_the_best_timely_order_of_the_four_stops(seed):
    day = random_case(seed, size=7, rules=()).day
    arcs, n = feasible_arcs(day), day.size

    def driving(order):
        time, total = day.earliest[order[0]], 0
        for origin, stop in pairwise(order):
            total += day.drive(origin, stop)
            time = max(time + day.dwell[origin] + day.drive(origin, stop), day.earliest[stop])
            if time > day.latest[stop]:
                return np.inf
        return total

    for tail, head, found in zip(arcs.tail, arcs.head, pair_measures(day, arcs.tail, arcs.head), strict=True):
        a, b = tail % n, head % n
        if a != b:
            orders = [o for o in permutations((a, b, a + n, b + n)) if (tail, head) in pairwise(o)]
            orders = [o for o in orders if o.index(a) < o.index(a + n) and o.index(b) < o.index(b + n)]
            assert found[0] == min(map(driving, orders)) - day.drive(a, a + n) - day.drive(b, b + n)


def test_scores_do_not_change_when_the_whole_day_is_slower_and_later():
    day, arcs, _ = first_day()
    fleet = tuple(replace(v, max_duration=2 * v.max_duration, latest_end=2 * v.latest_end) for v in day.fleet)
    times = {"earliest": 2 * day.earliest + 999, "latest": 2 * day.latest + 999, "dwell": 2 * day.dwell}
    slower = replace(day, fleet=fleet, travel=2 * day.travel, **times)
    scorer = load_scorer("gnn")
    np.testing.assert_allclose(scorer(slower, arcs), scorer(day, arcs), atol=2e-3)


def test_demand_is_measured_against_the_fleet():
    trips, column = [trip("a", 0, 48)], RelativeFeatures.node_names.index("day_demand")
    days = [case(trips, van(count, longest=96)).day for count in (1, 2)]
    # 48 minutes of work against 96 and 192 of shifts: 1/2 and 1/4, shown as x / (x + 1).
    assert [RelativeFeatures(d, feasible_arcs(d)).nodes[0, column] for d in days] == pytest.approx([1 / 3, 1 / 5])


def test_the_papers_features_are_scaled_to_the_day_and_include_the_depot():
    day, arcs = two_in_a_row()
    features = PaperFeatures(day, arcs)
    np.testing.assert_allclose(features.nodes[:, 0], [0, 15 / 25, 10 / 25, 1, 0], atol=1e-6)
    assert features.nodes[:, 4:].argmax(axis=1).tolist() == [0, 0, 1, 1, 2]
    assert len(features.tail) == len(arcs) + 4
    # The longest arc is the 25 minutes home from b's drop-off.
    assert features.rows(slice(None))[arc(arcs, 0, 2)].tolist() == pytest.approx([10 / 25, 1])


@pytest.mark.parametrize("name", FEATURES)
def test_features_are_finite_and_bounded_under_every_rule(name):
    odd_days = [case([trip("a", 0, 0, "08:00", "08:00")]), case([trip(str(k), 3, 3) for k in range(9)], van(0))]
    for day in (each.day for each in [*odd_days, *(random_case(seed, size=6) for seed in range(25))]):
        features = FEATURES[name](day, feasible_arcs(day))
        rows = features.rows(slice(None))
        assert (features.nodes.shape[1], rows.shape[1]) == (len(features.node_names), len(features.arc_names))
        assert np.all(np.abs(features.nodes) <= 1) and np.all(np.abs(rows) <= 1)
