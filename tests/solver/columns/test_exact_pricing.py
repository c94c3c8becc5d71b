from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from jrtjax.solver.budget import Budget
from jrtjax.solver.columns import exact_pricing
from jrtjax.solver.columns.exact_pricing import ExactPricing
from jrtjax.solver.columns.side_rows import Duals, Kind, Row
from jrtjax.solver.model.arcs import feasible_arcs, possible_trips
from tests.support.brute_force import feasible_plans
from tests.support.builders import case, trip, van
from tests.support.random_days import RULES, random_case
from tests.support.single_routes import untied_case


def plenty():
    return Budget(100, counted=True)


def only_trips(day, duals):
    return Duals(np.array(duals, dtype=float), np.zeros(len(day.fleet)), np.zeros(0))


def price(day, duals, arcs=None, threads=1):
    arcs = feasible_arcs(day) if arcs is None else arcs
    return ExactPricing(day, arcs, plenty(), threads).price(only_trips(day, duals), plenty())


def best_by_type(day, plans, duals):
    best, possible = np.zeros(len(day.fleet)), possible_trips(day)
    for plan in plans:
        trips = [node for node in plan.nodes if node < day.size]
        if possible[trips].all() and day.fleet[plan.vehicle].count:
            best[plan.vehicle] = max(best[plan.vehicle], duals[trips].sum())
    return best


def random_duals(seed, size):
    random = np.random.default_rng(seed)
    return random.random(size) * (random.random(size) < 0.85)


@pytest.mark.parametrize("seed", range(60))
def test_the_best_route_equals_brute_force(seed):
    small = untied_case(seed, rules=RULES if seed % 4 == 0 else None)
    day, plans, duals = small.day, feasible_plans(small), random_duals(seed, 5)
    priced = price(day, duals, threads=1 + seed % 2)
    assert priced.exhaustive
    assert priced.best == pytest.approx(best_by_type(day, plans, duals))
    assert {tour[:2] for tour in priced.tours} <= {plan[:2] for plan in plans}


@pytest.mark.parametrize("seed", range(10))
def test_on_fewer_arcs_it_equals_brute_force_on_those(seed):
    small = untied_case(seed)
    day, duals = small.day, random_duals(seed, 5)
    arcs = feasible_arcs(day)
    arcs = arcs.subset(np.random.default_rng(seed).random(len(arcs)) < 0.7)
    kept = set(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True))
    plans = [plan for plan in feasible_plans(small) if kept.issuperset(pairwise(plan.nodes))]
    assert price(day, duals, arcs).best == pytest.approx(best_by_type(day, plans, duals))


@pytest.mark.parametrize("caps", [{"MAX_LABELS": 4}, {"MAX_GAINS": 3}, {"MAX_LABELS": 4, "MAX_GAINS": 3}])
def test_a_cap_leaves_a_true_ceiling_and_says_so(monkeypatch, caps):
    for name, value in caps.items():
        monkeypatch.setattr(exact_pricing, name, value)
    exhaustive = []
    for seed in range(10):
        small, duals = random_case(seed, rules=("grid", "breaks", "ride")), random_duals(seed, 5)
        priced = price(small.day, duals)
        assert (priced.ceilings >= best_by_type(small.day, feasible_plans(small), duals) - 1e-9).all()
        exhaustive.append(priced.exhaustive)
    assert all(exhaustive) == ("MAX_LABELS" not in caps)


def test_a_stopped_search_leaves_a_true_ceiling():
    day, duals, stopped = random_case(2, size=20, rules=()).day, np.ones(20), plenty()
    pricing = ExactPricing(day, feasible_arcs(day), plenty())
    stopped.stop()
    cut_short = pricing.price(only_trips(day, duals), stopped)
    assert not cut_short.exhaustive
    assert cut_short.ceilings >= pricing.price(only_trips(day, duals), plenty()).best > 0


def test_too_many_states_prove_nothing(monkeypatch):
    monkeypatch.setattr(exact_pricing, "MAX_STATES", 10)
    assert price(random_case(2, size=20, rules=()).day, np.ones(20)).ceilings == [np.inf]


def test_a_short_trip_in_a_wide_window_counts_once():
    trips = [trip("a", 1, 2, "08:00-10:00"), trip("b", 2, 1, "08:00-10:00")]
    assert price(case(trips, dwell=1).day, [1, 2]).ceilings == pytest.approx([3])


def test_stops_that_take_no_time_make_no_endless_route():
    trips = [trip(name, 5, 5, "08:00", "08:00") for name in "abcde"]
    priced = price(case(trips, van(seats=1)).day, np.ones(5))
    assert priced.exhaustive
    assert priced.best == pytest.approx([5])


def test_a_route_that_needs_a_delayed_pickup_is_found():
    # a must alight by 09:05 at 30, after b boards at 09:00 at 25. Boarding a before 08:40 would break its 25 minutes.
    trips = [trip("a", 10, 30, "08:00-08:45", "09:00-09:05", max_ride=25), trip("b", 25, 40, "09:00")]
    assert price(case(trips).day, [1, 1]).best == pytest.approx([2])


def test_a_free_start_is_found_to_the_second():
    # Both trips fit only a shift from 07:50:07 that lasts exactly its 70 minutes.
    trips = [trip("a", 10, 20, "08:00:07"), trip("b", 20, 10, "08:40:07")]
    assert price(case(trips, van(longest=70)).day, [1, 1]).best == pytest.approx([2])
    assert price(case(trips, van(longest=70 - 1 / 60)).day, [1, 1]).ceilings == pytest.approx([1])


@pytest.mark.parametrize("seed", range(30))
def test_rewards_from_a_poor_graph_change_no_ceiling(seed):
    small = untied_case(seed)
    day, duals = small.day, random_duals(seed, 5)
    pricing = ExactPricing(day, feasible_arcs(day), plenty())
    moves = np.flatnonzero(np.random.default_rng(seed).random(pricing.graph.move_count) < 0.7)
    pricing.on(pricing.graph.subgraph(moves)).reward_ends(only_trips(day, duals[::-1]), plenty())
    priced = pricing.price(only_trips(day, duals), plenty())
    assert priced.ceilings == pytest.approx(best_by_type(day, feasible_plans(small), duals))


@pytest.mark.parametrize("seed", range(25))
def test_with_cuts_and_branches_on_arcs_it_equals_brute_force(seed):
    small, random = untied_case(seed), np.random.default_rng(seed)
    day, duals, arcs = small.day, random_duals(seed, 5), feasible_arcs(small.day)
    cuts = [Row(Kind.CUT, trips, 1, 1) for trips in combinations(range(5), 3)]
    branches = [Row(Kind.ARC, (arc,), (-1) ** arc, 0) for arc in range(0, len(arcs), 3)]
    rows, row_duals = cuts + branches, 0.01 + 0.2 * random.random(len(cuts + branches))

    def counts(row, nodes):
        if row.kind == Kind.CUT:
            return len(set(row.terms) & set(nodes)) >= 2
        return (arcs.tail[row.terms[0]], arcs.head[row.terms[0]]) in pairwise(nodes)

    best = np.zeros(len(day.fleet))
    for plan in feasible_plans(small):
        trips = [node for node in plan.nodes if node < 5]
        charged = sum(row.sign * dual for row, dual in zip(rows, row_duals, strict=True) if counts(row, plan.nodes))
        if possible_trips(day)[trips].all():
            best[plan.vehicle] = max(best[plan.vehicle], duals[trips].sum() - charged)
    priced = ExactPricing(day, arcs, plenty()).price(only_trips(day, duals)._replace(rows=row_duals), plenty(), rows)
    assert priced.ceilings == pytest.approx(best)


@pytest.mark.parametrize(("at", "best"), [("07:00", 3), ("08:05", 2), ("10:00", 2), ("12:05", 2), ("13:00", 3)])
def test_a_route_pays_for_a_moment_at_which_it_must_be_on_duty(at, best):
    # Both trips are worth 3, less the 1 of the moment. The better one alone is worth 2.
    day = case([trip("early", 5, 10, "08:00"), trip("late", 5, 10, "12:00")], van(1)).day
    moment = 3600 * int(at[:2]) + 60 * int(at[3:])
    rows, duals = [Row(Kind.SHIFTS, (-1, moment, moment), 1, 1)], only_trips(day, [1, 2])._replace(rows=np.ones(1))
    pricing = ExactPricing(replace(day, max_at_once=0), feasible_arcs(day), plenty())
    assert pricing.price(duals, plenty(), rows).ceilings == pytest.approx([best])


def test_the_picked_moves_hold_the_best_route_and_are_far_fewer():
    day = random_case(2, size=40, rules=("grid",)).day
    duals, pricing = only_trips(day, random_duals(0, 40)), ExactPricing(day, feasible_arcs(day), plenty())
    best, picked = pricing.price(duals, plenty(), pick=500).best, pricing.picked_graph()
    assert picked.move_count < pricing.graph.move_count / 3
    assert pricing.on(picked).price(duals, plenty()).best == pytest.approx(best)
