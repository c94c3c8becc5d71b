import pytest

from jrtjax.problem.costs import Costs, Overflow
from jrtjax.solver.bounds.cost_certificate import CostCertificate
from jrtjax.solver.bounds.cost_proof import prove_cost
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.model.timetable import cost_of, served
from jrtjax.solver.search.annealing import annealed
from jrtjax.solver.search.data import SearchData
from tests.support.brute_force import least_cost
from tests.support.builders import case, trip, van
from tests.support.random_days import ROSTER, STREET, random_case, some_of


def searched_and_proved(day, work):
    data, arcs = SearchData(day), feasible_arcs(day)
    tours = annealed(data, [], Budget(work / 20, counted=True), data.settings.cost_cutting())
    certificate = CostCertificate(day, arcs)
    prove_cost(day, Budget(work, counted=True), tours, arcs, certificate)
    return tours, certificate


def test_the_bound_is_never_above_brute_force_at_any_count_and_is_mostly_near():
    near = 0
    for seed in range(12):
        small = random_case(seed, 4, also=("costs", *["taxis"] * (seed % 2), *some_of(STREET + ROSTER, seed, 0.2)))
        tours, certificate = searched_and_proved(small.day, 0.1)
        for trips in {1, served(tours)}:
            assert certificate.at(trips) <= least_cost(small, trips) + 1e-6, seed
        near += certificate.at(served(tours)) >= 0.95 * cost_of(small.day, tours)
    assert near >= 7


def test_a_day_beyond_brute_force_is_proven_far_past_the_quick_bound():
    day = random_case(1, 32, rules=("grid",), also=("costs", "taxis")).day
    tours, certificate = searched_and_proved(day, 1)
    quick = CostCertificate(day, feasible_arcs(day)).at(served(tours))
    assert quick < 0.9 * cost_of(day, tours) < certificate.at(served(tours)) <= cost_of(day, tours)


@pytest.mark.parametrize(("cap", "least"), [(None, 2 * 5), (1, 5 + 10), (0, 2 * 10)])
def test_the_quick_bound_counts_each_trip_s_stops_or_its_fare_while_taxis_last(cap, least):
    trips = [trip(name, 0, 0) for name in "ab"]
    day = case(trips, van(costs=Costs(per_hour=60)), dwell=5, overflow=Overflow(5, max_trips=cap)).day
    assert CostCertificate(day).at(2) == pytest.approx(least)
