"""A range on roads, whose lengths are asked for one at a time and need not keep the triangle inequality."""

import math
import pickle
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Tour
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.model.timetable import keeps_rules
from pricing.model.on_demand import OnDemand
from tests.support.brute_force import feasible_plans
from tests.support.builders import at, case, trip, van
from tests.support.random_days import random_case


def on_roads(day, meters):
    rules = replace(day.service, travel=replace(day.service.travel, map="town.osm.pbf"))
    return day._replace(service=rules, travel=replace(day.travel, meters=meters))


def erratic(drives):
    return [0 if a == b else random.Random(f"{a}{b}").choice((900.5, 4000, 30_000)) for a, b in drives]


@pytest.mark.parametrize("seed", range(10))
def test_the_exact_test_and_the_arcs_agree_with_brute_force(seed):
    small = on_roads(random_case(seed, 3, rules=("range",)), erratic)
    unlimited = [replace(kind, max_meters=None) for kind in small.service.vehicle_types]
    orders = {
        plan.nodes for plan in feasible_plans(small._replace(service=replace(small.service, vehicle_types=unlimited)))
    }
    day, feasible = small.day, {plan.nodes for plan in feasible_plans(small)}
    assert {order for order in orders if keeps_rules(day, [Tour(0, order)])} == feasible
    arcs = feasible_arcs(day)
    assert {pair for order in feasible for pair in pairwise(order)} <= set(zip(arcs.tail, arcs.head, strict=True))


def unknown_from_10(drives):
    return [math.nan if origin == at(10) else 1 for origin, _ in drives]


def test_a_drive_of_unknown_length_is_beyond_the_range_in_any_process():
    day = on_roads(case([trip("a", 10, 20), trip("b", 5, 20)], van(max_meters=9)), unknown_from_10).day
    assert day.distance[day.place[0], day.place[2]] == FOREVER - 1
    copy = pickle.loads(pickle.dumps(day))
    assert [keeps_rules(copy, [Tour(0, (n, 2 + n))]) for n in (0, 1)] == [False, True]
    assert fingerprint(copy) == fingerprint(day)


@pytest.mark.parametrize("places", [7, 100_000])
def test_a_cell_is_worked_out_once_and_is_never_another_s(places):
    asked = []
    table = OnDemand(places, lambda a, b: asked.append((a, b)) or 3 * a + b)
    origins, ends = np.random.default_rng(0).integers(places, size=(2, 20_000), dtype=np.int32)
    assert (table.pairwise(origins, ends) == 3 * origins + ends).all()
    assert (table.pairwise(origins, ends) == 3 * origins + ends).all()
    assert len(asked) <= 1.02 * min(places**2, 20_000)
