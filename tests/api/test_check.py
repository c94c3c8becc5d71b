"""The library's `check`, and the bookings that every entry point refuses."""

from dataclasses import replace

import pytest

import jrtjax
from jrtjax.api.simulate import simulate
from jrtjax.problem.clock import parse_clock
from jrtjax.problem.schedule import Schedule, Transfer
from jrtjax.problem.trips import Trips
from tests.support.builders import at, route, schedule_of, service, trip, van

ROSTER = service(van(features=("lift",)), van(name="101", named_run=True), van(name="102", named_run=True))


def legs(*needs, link="same_vehicle"):
    return [trip(f"t{n}", 5, 10, f"{8 + n}:00", rider="r", needs=own, **{link: True}) for n, own in enumerate(needs)]


@pytest.mark.parametrize(
    ("trips", "words"),
    [
        (legs(("101", "102")), "trip 't0' lock it to runs '101' and '102'"),
        (legs(("Lift", "101")), "trip 't0' lock it to run '101', which lacks the rest: Lift"),
        (legs(("101",), (), ("102",)), "same_vehicle keeps rider 'r' with one vehicle, but 't0' needs 101 and 't2'"),
        (legs(("101",), ("lift",), link="vehicle_waits"), "vehicle_waits keeps rider 'r' with one vehicle"),
    ],
)
def test_contradictory_bookings_are_named(trips, words):
    for entry_point in jrtjax.solve, lambda *day: jrtjax.check(*day, schedule_of(trips, [])):
        with pytest.raises(jrtjax.InputError, match=words):
            entry_point(trips, ROSTER)


@pytest.mark.parametrize("trips", [legs(("stretcher",), ("101",)), legs(("101", "101"), ()), legs(("van", "lift"), ())])
def test_a_need_that_the_fleet_lacks_or_meets_is_no_contradiction(trips):
    assert jrtjax.check(trips, ROSTER, schedule_of(trips, [])) == []


def test_a_will_call_trip_is_judged_from_the_time_of_its_call():
    back = trip("back", 20, 10, "00:00-30:00")
    trips = Trips((), will_call=(back,))
    schedule = schedule_of([back], [route("13:40-14:20", "+back 14:00", "-back 14:10")])
    for ready, expected in ("13:55", []), ("14:05", ["run 1: back picked up 5 min early"]):
        called = replace(schedule, calls=(("back", parse_clock(ready)),))
        assert [str(fault) for fault in jrtjax.check(trips, service(), called)] == expected


def test_a_will_call_rider_is_collected_from_a_van_that_broke_down():
    trips = Trips((), will_call=(trip("back", 20, 10, "00:00-30:00"),))
    broken = route("13:40-14:20", "+back 14:00", "-back 14:05", vehicle="1")
    relief = route("14:05-14:35", "+back+ 14:20", "-back+ 14:25", vehicle="2")
    transfer = Transfer("back", "1", at(15), parse_clock("14:05"))
    schedule = Schedule((broken, relief), (), 1, 1, calls=(("back", parse_clock("14:00")),), transfers=(transfer,))
    assert jrtjax.check(trips, service(van(2)), schedule) == []
    (risk,) = simulate(trips, service(van(2)), schedule, [0], days=10, seed=0)
    assert [stop.trip_id for stop in risk.stops] == ["back", "back", "back+", "back+"]
    assert "unknown_trip" in [f.rule for f in jrtjax.check(trips, service(van(2)), replace(schedule, transfers=()))]
