from jrtjax.solver.model.arcs import feasible_arcs
from tests.support.random_days import random_case
from tools import pricers


def test_no_pricer_finds_a_better_route_than_the_exact_one():
    day = random_case(1, size=30, rules=["riders", "grid"]).day
    arcs = feasible_arcs(day)
    duals = pricers.root_duals(day, arcs, work=0.005)
    timings = [*pricers.ours(day, arcs, duals), *pricers.printed(day, arcs, duals, longest=0)]
    profits = {name: pricers.best_profit(day, tours, duals) for name, _, tours in timings}
    assert profits["ours, exact"] + 1e-6 >= max(profits.values())
    assert profits["printed, as configured"] > 0
