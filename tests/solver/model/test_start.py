import pytest

from jrtjax.problem.day import Tour
from jrtjax.solver.model.start import tours_from
from jrtjax.solver.model.timetable import keeps_rules, merit
from jrtjax.solver.search.annealing import insert_leftovers
from tests.support.brute_force import best_schedule
from tests.support.builders import case, route, schedule_of, trip, van
from tests.support.random_days import random_case


@pytest.mark.parametrize("seed", range(25))
def test_a_valid_schedule_loses_nothing(seed):
    day = random_case(seed, size=4)
    best, prepared = best_schedule(day), day.day
    tours = tours_from(prepared, schedule_of(day.trips, best.routes))
    assert keeps_rules(prepared, tours)
    assert merit(prepared, insert_leftovers(prepared, tours)) == (best.must_served, best.served, -best.driving)


def test_hand_edits_become_whole_trips():
    day = case([trip(name, 10, 20) for name in "abc"], van(3))
    routes = [
        route("07:00-09:00", "-a 08:00", "+gone 08:01", "+b 08:02", "+a 08:03", "+a 08:04", "-gone 08:05"),
        route("07:00-09:00", "+a 08:00", "+b 08:00", "-a 08:10", "-b 08:10", rest="08:10-08:20"),
        route("07:00-09:00", "-c 08:10"),
    ]
    assert tours_from(day.day, schedule_of(day.trips, routes)) == [Tour(0, (0, 3)), Tour(0, (1, 4), (2,))]


def test_a_route_with_no_type_gets_a_free_one_that_can_drive_it():
    day = case([trip("group", 10, 20, seats=8), trip("a", 10, 20)], van(), van(name="bus", seats=9))
    routes = [route("07:00-09:00", f"+{name} 08:00", f"-{name} 08:10") for name in ("group", "a")]
    assert [tour.vehicle for tour in tours_from(day.day, schedule_of(day.trips, routes))] == [1, 0]
