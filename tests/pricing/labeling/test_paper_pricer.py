import math
import random

import numpy as np
import pytest

from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.paper.pricing import PaperPricing, PaperSettings, shift_candidates
from pricing.labeling.paper_pricer import PaperPricer
from pricing.model.deadline import Deadline
from tests.support.brute_force import best_route, feasible_plans
from tests.support.builders import case, trip, van
from tests.support.random_days import random_case

UNCAPPED = PaperSettings(max_columns=10**6, max_labels_per_node=10**6)


def price(day, duals, fleet_dual=0.0, settings=UNCAPPED, arcs=None, budget=None, threads=1):
    pricing = PaperPricing(day, feasible_arcs(day) if arcs is None else arcs, settings, threads)
    return pricing.price(np.array(duals, float), np.full(len(day.fleet), fleet_dual), budget or Budget(math.inf))


def gain(tour, duals):
    return sum(duals[node] for node in tour.nodes if node < len(duals))


def test_the_papers_example_has_ten_shifts():
    day = case([], van(hours="05:00-22:00", longest=480, step=60)).day
    assert [(start / 3600, end / 3600) for _, start, end in shift_candidates(day, 29)] == [
        (hour, hour + 8) for hour in range(5, 15)
    ]


def test_the_last_shift_is_clipped_and_a_service_with_no_grid_gets_one():
    clipped = case([], van(hours="05:00-14:30", longest=480, step=60)).day
    assert shift_candidates(clipped, 29)[-1] == (0, 7 * 3600, 14.5 * 3600)
    free = case([], van(hours="06:00-16:00", longest=480, step=0)).day
    assert [shift.start / 3600 for shift in shift_candidates(free, 3)] == [6, 7, 8]


@pytest.mark.parametrize("seed", range(60))
def test_every_route_is_feasible_and_improving_under_any_rules(seed):
    made, generator = random_case(seed), random.Random(seed)
    duals = [generator.random() for _ in made.trips]
    feasible = {(plan.vehicle, plan.nodes) for plan in feasible_plans(made)}
    for tour in price(made.day, duals, fleet_dual=0.4):
        assert (tour.vehicle, tour.nodes) in feasible
        assert gain(tour, duals) > 0.4


def test_without_caps_it_finds_the_best_route_on_the_papers_own_problem():
    # Its dominance rule forgets which trips were served, so a rare miss is the printed algorithm's own.
    misses = 0
    for seed in range(40):
        made, generator = random_case(seed, rules=["grid"]), random.Random(seed)
        duals = [generator.random() for _ in made.trips]
        found = max((gain(tour, duals) for tour in price(made.day, duals)), default=0)
        misses += found != pytest.approx(best_route(made, duals))
    assert misses <= 1


def two_ways_to_one_trip():
    """Either a or b can come before c. After a, which pays less, the van is free earlier."""
    trips = [trip("a", 10, 20, "08:00", "08:10"), trip("b", -10, -20, "08:10", "08:20"), trip("c", 0, 5, "08:10-09:00")]
    return case(trips, van(hours="07:00-15:00", seats=1)).day


def test_a_node_keeps_only_its_cheapest_labels():
    def routes(labels):
        found = price(two_ways_to_one_trip(), [1, 2, 1], 1.5, PaperSettings(max_labels_per_node=labels))
        return {tour.nodes for tour in found}

    assert routes(1) == {(1, 4), (1, 4, 2, 5)}
    assert routes(2) == {(1, 4), (1, 4, 2, 5), (0, 3, 2, 5)}


def test_a_dominated_label_is_not_extended():
    # With a paying more, the way through b is both dearer and later at c.
    found = {tour.nodes for tour in price(two_ways_to_one_trip(), [2, 1, 1], 1.5)}
    assert found == {(0, 3), (0, 3, 2, 5)}


def test_it_stops_at_the_first_columns_found_and_not_the_best():
    assert price(two_ways_to_one_trip(), [1, 2, 1], 1.5, PaperSettings(max_columns=1)) == [Tour(0, (1, 4))]


def test_it_drives_only_the_arcs_it_is_given():
    day = two_ways_to_one_trip()
    arcs = feasible_arcs(day)
    found = price(day, [1, 2, 1], 1.5, arcs=arcs.subset(arcs.tail != 4))
    assert {tour.nodes for tour in found} == {(1, 4), (0, 3, 2, 5)}


def test_threads_change_nothing():
    day = random_case(1, size=20, rules=["grid"]).day
    settings = PaperSettings(max_columns=5)
    assert price(day, [1] * 20, settings=settings, threads=3) == price(day, [1] * 20, settings=settings) != []


def test_memory_counted_work_and_a_halt_each_end_a_call():
    day = random_case(1, size=120, rules=()).day
    arcs, stopped = feasible_arcs(day), Deadline(math.inf)
    stopped.stop()

    def steps(max_bytes=2**28, deadline=None, max_steps=5e6):
        first = np.searchsorted(arcs.tail, np.arange(241)).tolist()
        pricer = PaperPricer(instance_of(day), first, arcs.head.tolist(), 10**6, 10**6, max_bytes)
        return pricer.price([1.0] * 120, 0, 0, 7 * 3600, 11 * 3600, deadline or Deadline(math.inf), max_steps)[1]

    assert 5e6 <= steps() < 6e6
    assert 0 < steps(max_bytes=10_000) < 1e6
    assert steps(deadline=stopped) == 0
