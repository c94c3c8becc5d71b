import math

import numpy as np
import pytest

from jrtjax.problem.day import Tour
from jrtjax.solver.bounds.cuts import violated_cuts
from jrtjax.solver.bounds.proof import prove
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.master import Master
from jrtjax.solver.model.timetable import keeps_rules, served
from tests.support.brute_force import best_schedule, feasible_plans
from tests.support.builders import case, trip, van
from tests.support.random_days import mixed_case, random_case


def plenty():
    return Budget(3, counted=True)


def lp_over_all_routes(small):
    master = Master(small.day)
    master.add(Tour(*plan[:2]) for plan in feasible_plans(small))
    return master.solve(plenty())


def two_triangles():
    """At eight, and again at two, a van can take any two of three riders. There are three vans for the six."""
    trips = [trip(f"{at} {name}", 5, 10, at, f"{at}-{at[:3]}05") for at in ("08:00", "14:00") for name in "abc"]
    return case(trips, van(3, seats=2, longest=60))


def test_cuts_forbid_half_of_each_pair_of_three_trips():
    small = two_triangles()
    solution = lp_over_all_routes(small)
    assert solution.value == pytest.approx(6)
    cuts = violated_cuts(small.day, solution, (), 10, plenty())
    assert sorted(cut.terms for cut in cuts) == [(0, 1, 2), (3, 4, 5)]
    assert violated_cuts(small.day, solution, cuts, 10, plenty()) == []
    assert prove(small.day, plenty()).bound == 5


def test_a_bound_from_branching_is_not_claimed_for_a_larger_fleet():
    certificate = prove(two_triangles().day, plenty())
    assert [certificate.at([count]) for count in (2, 3, 4)] == [4, 5, 6]


@pytest.mark.parametrize("seed", [4, 206, 403])
def test_where_the_lp_serves_too_many_the_tree_comes_down_to_brute_force(seed):
    small = mixed_case(seed)
    assert math.floor(lp_over_all_routes(small).value + 1e-6) > prove(small.day, plenty()).bound
    assert prove(small.day, plenty()).bound == best_schedule(small).most_served


@pytest.mark.parametrize("seed", [8, 9, 18, 22])
def test_beyond_brute_force_the_bound_falls_until_a_schedule_meets_it(seed):
    day, found = random_case(seed, 24, rules=("riders", "grid", "loads", *["fleet"] * (seed % 2))).day, []
    bound = prove(day, plenty(), on_tours=found.extend).bound
    in_vans = np.isin(np.arange(day.size), [node for tour in found for node in tour.nodes])
    assert keeps_rules(day, found) and len(found) <= day.vehicles
    assert bound == np.isin(day.rider, day.rider[~in_vans], invert=True).sum() <= served(found)
