"""The simulation against closed forms and days worked by hand."""

import math
from dataclasses import replace
from statistics import NormalDist

import pytest

from jrtjax.problem.clock import parse_clock
from jrtjax.problem.delays import Delays
from jrtjax.problem.simulation.risk import risk_of
from jrtjax.problem.simulation.visits import Position
from tests.support.builders import at, case, route, schedule_of, trip, van


def risk(day, routes, delays, **options):
    service = replace(day.service, delays=delays)
    return risk_of(schedule_of(day.trips, routes), day.trips, service, day.travel, **options)


def chance_above(ratio, spread):
    """Of a lognormal factor with mean 1."""
    variance = math.log1p(spread**2)
    return 1 - NormalDist(-variance / 2, math.sqrt(variance)).cdf(math.log(ratio))


def times(found):
    return [stop.expected for stop in found.stops]


def clocks(*texts):
    return list(map(parse_clock, texts))


def test_one_random_drive_is_late_as_often_as_its_distribution_says():
    day = case([trip("a", 20, 30, "08:00-08:05")])
    found = risk(day, [route("07:40-08:40", "+a 08:00", "-a 08:10")], Delays(drive=0.25))
    assert found.stops[0].chance_late == pytest.approx(chance_above(25 / 20, 0.25), abs=0.01)
    assert found.on_time("dropoff") == 1
    assert found.on_time() == pytest.approx(1 - found.stops[0].chance_late / 2)
    assert found.at_risk == found.stops[:1]


def test_a_wait_absorbs_the_delay_before_it_and_leaves_that_of_boarding():
    day = case([trip("a", 20, 30, "08:00", "08:00-08:17")], dwell=5)
    found = risk(day, [route("06:00-08:50", "+a 08:00", "-a 08:15")], Delays(dwell=0.5))
    assert [stop.chance_late for stop in found.stops] == pytest.approx([0, chance_above(7 / 5, 0.5)], abs=0.01)


def test_without_spread_it_drives_the_plan_through_a_rush_hour_with_door_time():
    day = case([trip("a", 10, 30, "08:00-08:30")], dwell=2, door=1, periods={"08:13-08:23": 2})
    # It leaves at 08:03, and drives 10 minutes' way before the rush, 5 in it and 5 after it.
    found = risk(day, [route("07:50-09:01", "+a 08:00", "-a 08:28")], Delays())
    assert times(found) == clocks("08:00", "08:28")
    assert found.runs[0].expected_end == parse_clock("09:01")


@pytest.mark.parametrize("rest", ["08:10-08:40", "08:30-09:00"], ids=["at the drop-off", "at the next door"])
def test_a_break_keeps_its_length_wherever_it_is_taken(rest):
    day = case([trip("a", 10, 20, "08:00"), trip("b", 40, 50, "08:00-09:00")])
    plan = route("07:50-10:00", "+a 08:00", "-a 08:10", "+b 09:00", "-b 09:10", rest=rest)
    assert times(risk(day, [plan], Delays())) == clocks("08:00", "08:10", "09:00", "09:10")


def test_overtime_counts_from_the_longest_shift():
    day = case([trip("a", 0, 30, "08:00")], van(longest=50))
    (run,) = risk(day, [route("08:00-09:00", "+a 08:00", "-a 08:30")], Delays()).runs
    assert (run.chance_overtime, run.overtime) == (1, 600)


def test_a_run_under_way_goes_on_from_where_it_is():
    day = case([trip("a", 10, 20, "08:00"), trip("b", 30, 40, "08:20-08:25")])
    plan = route("07:50-09:10", "+a 08:00", "-a 08:10", "+b 08:20", "-b 08:30", vehicle="1")
    found = risk(day, [plan], Delays(), positions={"1": Position(at(20), parse_clock("08:18"), stops_made=2)})
    assert [(stop.trip_id, stop.chance_late, stop.lateness) for stop in found.stops] == [("b", 1, 180), ("b", 0, 0)]


def test_a_delay_shared_by_the_day_makes_all_runs_late_together():
    day = case([trip(str(n), 20, 30, "08:00-08:05") for n in range(40)], van(40))
    plans = [route("07:40-08:40", f"+{n} 08:00", f"-{n} 08:10") for n in range(40)]
    apart, together = risk(day, plans, Delays(drive=0.25)), risk(day, plans, Delays(), shared=0.25)
    assert together.on_time() == pytest.approx(apart.on_time(), abs=0.01)
    # On 15% of days every pickup is late, which is half of the stops.
    assert together.bad_day_on_time == 0.5
    assert apart.bad_day_on_time > 0.85
