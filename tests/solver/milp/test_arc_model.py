"""The model and its stages alone, with no kernel to time or rank what they find."""

import math

import numpy as np
import pytest

from jrtjax.problem.checker.schedule import check
from jrtjax.solver.milp.arc_model import ArcModel
from jrtjax.solver.milp.open_arcs import open_arcs
from jrtjax.solver.milp.stages import solve_in_stages
from tests.support.brute_force import best_schedule, least_cost
from tests.support.builders import schedule_of
from tests.support.facts import Facts, Plan
from tests.support.plan_cost import cheapest_times, objective, value
from tests.support.plan_timing import timed_routes
from tests.support.random_days import LIMITS, MONEY, ROSTER, STREET, random_case, some_of

MODELLED = tuple(rule for rule in STREET + ROSTER + MONEY + LIMITS if "periods" not in rule)


def last_reports(day):
    model, reports = ArcModel(day, open_arcs(day)), {}
    limits = {"seconds": np.array(math.inf), "nodes": np.array(10**6), "seed": np.array(0)}
    solve_in_stages(model.arrays() | limits, reports.__setitem__, lambda: False)
    return model.tours(*reports["solution"]), reports


def assert_exact(day):
    best, facts, (tours, reports) = best_schedule(day), Facts(day), last_reports(day.day)
    plans = [Plan(*tour[:3]) for tour in tours if tour.vehicle < len(facts.fleet)]
    taxis = [tour.nodes[0] for tour in tours if tour.vehicle == len(facts.fleet)]
    times = cheapest_times(facts, objective(facts), plans) if plans else {}
    schedule = schedule_of(day.trips, timed_routes(facts, plans, times), [day.trips[i].trip_id for i in taxis])
    assert check(*day, schedule) == []
    assert (schedule.served, reports["bound"], reports["proven"]) == (best.served, best.most_served, True)
    reached = value(facts, objective(facts), plans, times) + sum(map(facts.fare, taxis))
    assert reached == pytest.approx(best.objective, abs=0.005 if day.service.priced else 0.9)
    if day.service.priced:
        assert reports["cost_bound"] == pytest.approx([best.served, least_cost(day, best.served)], abs=0.005)


@pytest.mark.parametrize("seed", range(2 * len(MODELLED)))
def test_trips_objective_and_bounds_equal_brute_force(seed):
    assert_exact(random_case(seed, size=4, also=(MODELLED[seed % len(MODELLED)], *some_of(MODELLED, seed, 0.2))))
