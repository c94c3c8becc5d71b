"""Every order of a few trips on one vehicle, under the street's and the roster's rules, against the brute force."""

from itertools import pairwise, permutations

import numpy as np
import pytest

from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.exact_pricing import ExactPricing
from jrtjax.solver.columns.side_rows import Duals
from jrtjax.solver.model.arcs import feasible_arcs, possible_trips
from jrtjax.solver.model.objective import objective_of, operating_costs
from jrtjax.solver.model.timetable import cost_of, keeps_rules
from tests.support.brute_force import feasible_plans
from tests.support.facts import Facts
from tests.support.plan_cost import cheapest_times, money, objective, value
from tests.support.random_days import ROSTER, RULES, STREET, random_case, some_of

# Rider ties narrow the windows of a leg for its partner's sake, and links span trips, so neither is one route's matter.
ALONE = tuple(rule for rule in RULES if rule not in ("riders", "legs"))
FURTHER = (
    *(rule for rule in STREET + ROSTER if rule != "links"),
    "clock_breaks",
    "standing_breaks",
    "range",
    "layouts",
)


def small_day(seed, size, *also):
    further = (FURTHER[seed % len(FURTHER)], *some_of(FURTHER, seed), *also)
    return random_case(seed, size, rules=some_of(ALONE, seed, odds=0.5), also=further)


def least_values(small, rates_of):
    """By vehicle type and order of stops, over all the places for breaks."""
    facts, least = Facts(small), {}
    rates = rates_of(facts)
    for plan in feasible_plans(small):
        own = float(value(facts, rates, [plan], cheapest_times(facts, rates, [plan])))
        least[plan[:2]] = min(own, least.get(plan[:2], own))
    return least


@pytest.mark.parametrize("seed", range(2 * len(FURTHER)))
def test_the_exact_test_and_the_arcs_agree_with_brute_force(seed):
    small = small_day(seed, 3)
    day, feasible = small.day, {plan[:2] for plan in feasible_plans(small)}
    stops = [[*trips, *(3 + trip for trip in trips)] for trips in ([0], [1, 2], [0, 1], [0, 1, 2])]
    orders = [o for own in stops for o in permutations(own) if all(o.index(n) < o.index(n + 3) for n in o if n < 3)]
    for vehicle in (number for number, kind in enumerate(day.fleet) if kind.count):
        for order in orders:
            assert keeps_rules(day, [Tour(vehicle, order)]) == ((vehicle, order) in feasible), (vehicle, order)
    arcs = feasible_arcs(day)
    assert {pair for _, order in feasible for pair in pairwise(order)} <= set(zip(arcs.tail, arcs.head, strict=True))


@pytest.mark.parametrize("seed", range(len(FURTHER)))
def test_written_times_are_the_best_that_the_order_allows(seed):
    small = small_day(seed, 3, "ride_weight", *["costs"] * (seed % 2))
    rates_of, ours = (money, operating_costs) if small.day.periods else (objective, objective_of)
    for (vehicle, order), least in least_values(small, rates_of).items():
        assert cost_of(small.day, [Tour(vehicle, order)], ours(small.day)) == pytest.approx(least), (vehicle, order)


@pytest.mark.parametrize("seed", range(len(FURTHER)))
def test_no_route_s_profit_passes_its_ceiling_and_one_comes_near(seed):
    small = small_day(seed, 3, "costs")
    day, plenty = small.day, Budget(100, counted=True)
    prices, best = 150 * np.random.default_rng(seed).random(3), np.zeros(len(small.day.fleet))
    for (vehicle, order), cost in least_values(small, money).items():
        trips = [node for node in order if node < 3]
        if possible_trips(day)[trips].all():
            best[vehicle] = max(best[vehicle], prices[trips].sum() - cost)
    duals = Duals(prices, np.zeros(len(day.fleet)), np.zeros(0))
    ceilings = ExactPricing(day, feasible_arcs(day), plenty, 1, operating_costs(day)).price(duals, plenty).ceilings
    assert (ceilings >= best - 1e-6).all()
    # Pricing may relax rush hours, the range and layouts.
    relaxed = day.periods or any(kind.max_meters or kind.layouts for kind in day.fleet)
    assert relaxed or ceilings == pytest.approx(best, abs=0.01)
