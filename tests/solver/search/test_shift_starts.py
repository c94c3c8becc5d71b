"""Shift starts fitted to the demand, on hand-worked days and by the checker."""

from collections import Counter

import pytest

from jrtjax.operations.schedule import schedule_of
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.clock import HOUR
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import served
from jrtjax.solver.search.annealing import insert_leftovers
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.shift_starts import filled_by_demand, fitted_shifts
from tests.support.builders import case, trip, van
from tests.support.random_days import ALL_RULES, random_case


def peak(hour, count):
    return [trip(f"{hour}-{k}", 0, 5, f"{hour:02}:00-{hour:02}:30", f"{hour:02}:00-{hour:02}:50") for k in range(count)]


def covering(tours, hour):
    return sum(hour - 1 <= tour.start / HOUR <= hour for tour in tours)


def test_vans_are_shared_between_two_peaks_as_the_trips_are():
    day = case([*peak(8, 18), *peak(17, 6)], van(8, longest=120, step=30)).day
    tours = fitted_shifts(SearchData(day))
    assert (covering(tours, 8), covering(tours, 17)) == (6, 2)


def test_a_type_that_can_move_leaves_a_peak_to_the_type_that_cannot():
    fleet = van(3, name="morning", hours="07:30-09:30"), van(3, name="any", longest=120, step=30)
    tours = fitted_shifts(SearchData(case([*peak(8, 9), *peak(17, 9)], *fleet).day))
    assert [covering(tours[:3], 8), covering(tours[3:], 17)] == [3, 3]


def test_a_fleet_with_fixed_hours_is_left_to_plain_insertion():
    assert filled_by_demand(SearchData(case(peak(8, 4), van(2, hours="07:00-12:00")).day), 0) == []


def test_the_filled_shifts_serve_both_peaks_and_are_free_to_move():
    tours = filled_by_demand(SearchData(case([*peak(8, 4), *peak(17, 4)], van(2, longest=120, step=30)).day), 0)
    assert (served(tours), {tour.start for tour in tours}) == (8, {-1})


@pytest.mark.parametrize("rule", sorted(ALL_RULES))
def test_under_each_rule_every_vehicle_gets_a_lawful_start_and_the_schedule_passes(rule):
    given = random_case(len(rule), 30, also=[rule])
    day, data = given.day, SearchData(given.day)
    tours = fitted_shifts(data)
    assert Counter(tour.vehicle for tour in tours) == +Counter(dict(enumerate(kind.count for kind in day.fleet)))
    for tour in tours:
        kind = day.fleet[tour.vehicle]
        assert kind.earliest_start <= tour.start <= (kind.latest_start or kind.latest_end)
        assert (tour.start - kind.earliest_start) % (kind.step or 1) == 0
    tours = insert_leftovers(day, filled_by_demand(data, 0))
    assert not check(*given, schedule_of(day, tours, day.size, Budget(0)))
