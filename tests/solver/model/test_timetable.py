"""Hand-worked timetables. Places lie on one road, a minute apart."""

import numpy as np
import pytest

from jrtjax.problem.clock import format_clock
from jrtjax.problem.costs import Costs
from jrtjax.problem.day import Tour
from jrtjax.solver.model.tables import detour_bound
from jrtjax.solver.model.timetable import keeps_rules, routes_of
from pricing.model.shortest import shortest_times
from tests.support.builders import case, trip, van


def clocks(route):
    return [format_clock(time)[:5] for time in (route.shift_start, *(s.time for s in route.stops), route.shift_end)]


def test_the_shift_starts_at_the_last_grid_point_that_is_in_time():
    day = case([trip("a", 10, 25, "08:00-08:05")], van(step=30)).day
    assert clocks(routes_of(day, [Tour(0, (0, 1))])[0]) == ["07:30", "08:00", "08:15", "08:40"]


def test_a_pickup_is_delayed_so_that_nobody_waits_aboard():
    day = case([trip("a", 10, 20, "08:00-09:00", "09:00-09:00")], van(step=120)).day
    assert clocks(routes_of(day, [Tour(0, (0, 1))])[0]) == ["08:00", "08:50", "09:00", "09:20"]


def test_a_paid_shift_starts_late_though_its_rider_s_legs_meet_at_one_door():
    legs = [trip("out", 10, 20, "08:00-09:00", rider="r"), trip("on", 20, 30, "08:00-09:30", rider="r")]
    day = case([*legs, trip("last", 30, 0, "09:00")], van(costs=Costs(per_hour=60))).day
    assert clocks(routes_of(day, [Tour(0, (0, 3, 1, 4, 2, 5))])[0])[:2] == ["08:30", "08:40"]


@pytest.mark.parametrize(("window", "holds"), [("08:00-08:20", True), ("08:00-08:19", False)])
def test_a_return_on_another_vehicle_waits_for_the_outward_trip(window, holds):
    legs = [trip("out", 10, 30, "08:00-08:00", rider="r"), trip("home", 30, 10, window, rider="r")]
    day, tours = case(legs, van(2)).day, [Tour(0, (1, 3)), Tour(0, (0, 2))]
    assert keeps_rules(day, tours) == holds
    if holds:
        assert clocks(routes_of(day, tours)[0])[1] == "08:20"


@pytest.mark.parametrize("seed", range(5))
def test_shortest_times_match_repeated_relaxation_and_the_cheap_bound_lies_below(seed):
    travel = np.random.default_rng(seed).integers(1, 900, size=(12, 12)).astype(np.int32)
    np.fill_diagonal(travel, 0)
    expected = travel
    for _ in range(12):
        expected = np.minimum(expected, (expected[:, :, None] + 60 + travel[None]).min(axis=1))
    assert (expected < travel).any()
    assert (shortest_times(travel, 60) == expected).all()
    assert (detour_bound(travel, 60).matrix() <= expected).all()
