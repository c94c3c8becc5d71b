import numpy as np
import pytest

from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.dive import dive
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.columns.master import Master
from jrtjax.solver.model.arcs import among, arcs_of, feasible_arcs
from jrtjax.solver.model.timetable import keeps_rules
from tests.support.brute_force import feasible_plans
from tests.support.builders import case, trip, van
from tests.support.random_days import RULES, random_case


def plenty():
    return Budget(100, counted=True)


def generated(day, rounds=40, arcs=None):
    generation = ColumnGeneration(day, feasible_arcs(day) if arcs is None else arcs)
    generation.run(plenty(), rounds)
    return generation


def exact_value(day, tours):
    master = Master(day)
    master.add(tours)
    return master.solve(plenty()).value


@pytest.mark.parametrize("seed", range(12))
def test_it_reaches_the_lp_over_all_routes(seed):
    small = random_case(seed, rules=("riders", "grid", "loads", "fleet"))
    everything = exact_value(small.day, [Tour(*plan[:2]) for plan in feasible_plans(small)])
    assert generated(small.day, 120).value == pytest.approx(everything, abs=0.05)


def test_the_proximal_master_agrees_with_highs():
    generation = generated(random_case(4, size=50, rules=("riders", "fleet")).day)
    generation.solve(plenty(), updates=300)
    assert generation.value == pytest.approx(exact_value(generation.day, generation.best_columns(10**6)), abs=0.02)


@pytest.mark.parametrize("seed", range(4))
def test_every_column_keeps_every_rule(seed):
    day = random_case(seed, size=30, rules=RULES).day
    columns = generated(day, 20).best_columns(10**6)
    assert len(columns) > 20
    assert all(len(set(tour.nodes)) == len(tour.nodes) and keeps_rules(day, [tour]) for tour in columns)


def test_columns_use_only_the_arcs_given_until_those_are_widened():
    day = random_case(1, size=30, rules=()).day
    arcs = feasible_arcs(day)
    few = arcs.subset((np.arange(len(arcs)) % 4 == 0) | (arcs.head == arcs.tail + day.size))
    generation = generated(day, arcs=few)
    narrow = generation.value
    assert among(arcs_of(generation.best_columns(10**6)), few).all()
    generation.use_arcs(arcs)
    generation.run(plenty(), 40)
    assert generation.value > narrow + 0.5


def test_a_dive_uses_each_stop_once_and_leaves_the_root_alone():
    root = generated(random_case(4, size=40, rules=("riders",)).day)
    before = root.solution()
    tours = dive(root, Budget(0.2, counted=True))
    stops = [node for tour in tours for node in tour.nodes]
    assert 1 < len(tours) <= root.day.vehicles
    assert len(set(stops)) == len(stops)
    assert root.solution().tours == before.tours


def test_a_dive_brings_a_rider_home_rather_than_fill_a_van_with_outward_trips():
    # The morning's three riders come back too far apart for one shift of two hours, so only the noon trips count.
    outward = [trip(f"out{hour}", 5, 10, rider=f"r{hour}") for hour in (15, 18, 21)]
    back = [trip(f"back{hour}", 10, 5, f"{hour}:00", rider=f"r{hour}") for hour in (15, 18, 21)]
    day = case([*outward, *back, trip("lone", 5, 10, "12:00-12:30"), trip("too", 5, 10, "12:00")], van(longest=120)).day
    (tour,) = dive(generated(day), Budget(0.2, counted=True))
    assert sorted(node for node in tour.nodes if node < day.size) == [6, 7]
