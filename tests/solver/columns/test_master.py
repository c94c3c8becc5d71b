import highspy
import pytest

from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.master import Master
from tests.support.builders import case, trip, van


def master_of(trips, columns, *vehicles):
    """The master takes any set of trips for a tour."""
    master = Master(case(trips, *vehicles).day)
    master.add(tour_of(column, len(trips)) for column in columns)
    return master


def tour_of(indices, size, vehicle=0):
    return Tour(vehicle, (*indices, *(index + size for index in indices)))


def solved(master):
    return master.solve(Budget(10, counted=True))


def triangle():
    return master_of([trip(name, 1, 2) for name in "abc"], [(0, 1), (1, 2), (0, 2)], van(1))


def test_one_vehicle_is_worth_the_two_trips_of_a_route():
    solution = solved(triangle())
    assert solution.value == pytest.approx(2)
    assert solution.shares.sum() == pytest.approx(1)
    assert max(solution.trip_duals[list(pair)].sum() for pair in [(0, 1), (1, 2), (0, 2)]) == pytest.approx(
        solution.vehicle_duals[0]
    )


def test_a_riders_trip_is_worth_nothing_without_the_other():
    trips = [trip("out", 1, 2, rider="r"), trip("back", 2, 1, "15:00-15:30", rider="r")]
    master = master_of(trips, [(0,)], van(2))
    assert solved(master).value == pytest.approx(0)
    assert master.add([tour_of((1,), 2), tour_of((0,), 2)]) == 1
    assert solved(master).value == pytest.approx(2)


def test_a_trip_that_must_be_served_outweighs_the_rest():
    trips = [trip("a", 1, 2), trip("b", 1, 2), trip("c", 1, 2, must_serve=True)]
    assert solved(master_of(trips, [(0, 1), (2,)], van(1))).tours == [tour_of((2,), 3)]


def test_each_type_has_its_own_count():
    master = master_of([trip(name, 1, 2) for name in "abc"], [(0,), (1,)], van(1), van(5, name="bus"))
    master.add([tour_of((2,), 3, vehicle=1)])
    assert solved(master).value == pytest.approx(2)


def test_fixing_takes_a_vehicle_and_can_be_undone():
    master = triangle()
    master.fix([tour_of((0,), 3)])
    assert solved(master).value == pytest.approx(1)
    master.fix([])
    assert solved(master).value == pytest.approx(2)


@pytest.mark.parametrize(("failures", "answers"), [(1, True), (2, False)])
def test_a_failed_solve_is_tried_afresh_once(monkeypatch, failures, answers):
    real, statuses = highspy.Highs.getModelStatus, [highspy.HighsModelStatus.kSolveError] * failures
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda highs: statuses.pop() if statuses else real(highs))
    assert (solved(triangle()) is not None) == answers
