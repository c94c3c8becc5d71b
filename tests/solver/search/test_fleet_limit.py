"""`fleet.max_at_once`: no more shifts overlap than there are vans."""

from dataclasses import replace

import pytest

from jrtjax.operations.schedule import schedule_of
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.clock import HOUR
from jrtjax.solver.budget import Budget
from jrtjax.solver.incumbent import Incumbent
from jrtjax.solver.model.timetable import routes_of, served
from jrtjax.solver.search.annealing import annealed, insert_leftovers
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.task import Task
from tests.support.builders import case, trip, van
from tests.support.random_days import mixed_case


def most_at_once(routes):
    return max(sum(r.shift_start <= at.shift_start < r.shift_end for r in routes) for at in routes)


def searched(day, seed=0):
    data = SearchData(day)
    tours = annealed(data, [], Budget(0.02, counted=True), data.settings.serving(), seed)
    return annealed(data, tours, Budget(0.02, counted=True), data.settings.cost_cutting(), seed)


@pytest.mark.parametrize("seed", range(16))
def test_the_limit_holds_with_any_mix_of_rules(seed):
    day = mixed_case(seed, size=40)
    day = day._replace(service=replace(day.service, max_at_once=3))
    tours = searched(day.day, seed)
    assert check(*day, schedule_of(day.day, tours, 40, Budget(0))) == []
    assert most_at_once(routes_of(day.day, tours)) <= 3


def three_short_shifts():
    """Each trip needs a shift of its own, of 40 minutes or more. The second must wait until the first has ended."""
    trips = [trip("a", 1, 20, "08:00-08:00"), trip("b", 1, 20, "08:10-09:00"), trip("c", 1, 20, "08:05-08:05")]
    return case([replace(t, ride_alone=True) for t in trips], replace(van(count=3), max_duration=HOUR), max_at_once=1)


def test_a_shift_starts_later_to_take_over_the_van():
    day = three_short_shifts().day
    first, second = sorted(routes_of(day, searched(day)), key=lambda route: route.shift_start)
    assert first.shift_end <= second.shift_start
    assert second.stops[0].trip_id == "b"


def test_shifts_outside_the_day_take_vans_too():
    day = replace(three_short_shifts().day, busy=((6 * HOUR, 8 * HOUR + 1800),))
    (route,) = routes_of(day, searched(day))
    assert route.shift_start >= 8 * HOUR + 1800


def test_the_incumbent_repairs_tours_that_ignore_the_limit():
    day = three_short_shifts().day
    unlimited = insert_leftovers(replace(day, max_at_once=3), [])
    best = Incumbent(Task(day, Budget(0), scorer=None), Budget(0))
    best.offer([tour._replace(start=-1) for tour in unlimited])
    assert served(unlimited) == 3
    assert most_at_once(routes_of(day, best.tours)) == 1
