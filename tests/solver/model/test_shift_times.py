"""Shift starts under a limit on the vans that are out at once."""

import random
from dataclasses import replace

import pytest

from jrtjax.problem.checker.schedule import check
from jrtjax.problem.clock import HOUR, MINUTE, shown_clock
from jrtjax.problem.day import Tour
from jrtjax.solver.model.timetable import keeps_rules, routes_of, shifts_of
from tests.support.builders import case, schedule_of, trip, van
from tests.support.facts import Facts, Plan
from tests.support.plan_timing import earliest_times

TOURS = [Tour(0, (0, 2)), Tour(0, (1, 3))]


def hours(day, tours):
    return [f"{shown_clock(start)}-{shown_clock(end)}" for start, end in shifts_of(day, tours)]


def two_shifts_of_40_minutes():
    return case([trip("a", 10, 20, "08:00-10:00"), trip("b", 10, 20, "08:10-08:20")], van(2), max_at_once=1).day


def test_the_shift_that_could_start_first_gives_way():
    assert hours(two_shifts_of_40_minutes(), TOURS) == ["08:40-09:20", "08:00-08:40"]


def test_a_given_start_is_kept_or_the_tours_are_refused():
    day = two_shifts_of_40_minutes()
    assert hours(day, [TOURS[0]._replace(start=9 * HOUR), TOURS[1]]) == ["09:00-09:40", "08:00-08:40"]
    assert not keeps_rules(day, [TOURS[0]._replace(start=8 * HOUR), TOURS[1]])
    assert not keeps_rules(day, [TOURS[1]._replace(start=9 * HOUR)])


def test_shifts_outside_the_day_hold_their_vans():
    day = replace(two_shifts_of_40_minutes(), busy=((9 * HOUR, 9 * HOUR + 30 * MINUTE),))
    assert hours(day, TOURS) == ["09:30-10:10", "08:00-08:40"]
    assert not keeps_rules(replace(day, busy=((9 * HOUR, 10 * HOUR),)), TOURS)


@pytest.mark.parametrize("seed", range(40))
def test_starts_are_found_whenever_brute_force_finds_any(seed):
    rng, size = random.Random(seed), 5
    opens = [rng.randrange(8 * HOUR, 10 * HOUR) for _ in range(size)]
    windows = [f"{shown_clock(time)}-{shown_clock(time + rng.randrange(HOUR))}" for time in opens]
    trips = [trip(f"t{n}", rng.randint(1, 12), rng.randint(1, 20), own) for n, own in enumerate(windows)]
    small = case(trips, van(size, step=rng.choice((0, 10))), max_at_once=1 + seed % 2)
    tours = [Tour(0, (n, size + n)) for n in range(size)]
    possible = earliest_times(Facts(small), [Plan(*tour) for tour in tours]) is not None
    assert keeps_rules(small.day, tours) == possible
    if possible:
        assert check(*small, schedule_of(small.trips, routes_of(small.day, tours))) == []
