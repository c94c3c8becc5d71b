"""Cancellations, new trips and vehicles out of service."""

import json
from dataclasses import replace

import pytest

import jrtjax
from jrtjax.problem.clock import format_clock
from tests.operations.replan.days import MORNING, NOON, SHIFT, kinds, replan, stops
from tests.support.builders import route, schedule_of, service, trip, van


@pytest.mark.parametrize("now", ["06:00", "07:55", "08:05", "10:00", "12:15", "23:00"])
def test_with_no_reports_nothing_changes(now):
    result = replan([MORNING, NOON], service(), [SHIFT], now)
    assert result.routes == (replace(SHIFT, vehicle_type="van"),)
    assert result.changes == result.faults == ()


def test_a_waiting_vehicle_leaves_no_sooner_than_now():
    # It has stood at 20 since 08:10. Leaving at 10:00, it is at 30 at 10:10.
    new = [trip("in time", 30, 20, "09:00-10:10"), trip("missed", 35, 20, "09:00-10:14")]
    result = replan([MORNING, NOON], service(), [SHIFT], "10:00", new)
    assert stops(result)[2:4] == ["+in time 10:10", "-in time 10:20"]
    (missed,) = result.unserved
    assert (missed.cause, missed.offers[0].moves) == ("too_late", (("missed", 60),))
    assert kinds(result) == {"missed": "refused", "in time": "added"}


@pytest.mark.parametrize(("now", "served"), [("07:50", 3), ("07:51", 2)])
def test_a_vehicle_on_its_way_to_a_stop_goes_there_first(now, served):
    at_the_depot = trip("new", 0, 10, "07:50-07:55")
    assert replan([MORNING, NOON], service(), [SHIFT], now, [at_the_depot]).served == served


def test_a_shift_that_has_begun_keeps_its_start_and_its_length():
    late = trip("late", 10, 0, "15:45-15:50")
    assert replan([MORNING, NOON], service(), [SHIFT], "10:00", [late]).served == 2
    assert replan([MORNING, NOON], service(van(longest=485)), [SHIFT], "10:00", [late]).served == 3


def test_an_idle_vehicle_starts_on_the_grid_after_now():
    result = replan([], service(van(step=30)), [], "10:05", [trip("new", 10, 20, "10:00-11:00")])
    assert (format_clock(result.routes[0].shift_start), stops(result)[0]) == ("10:30:00", "+new 10:40")
    assert str(result.changes[-1]) == "vehicle 1 is called on, from 10:30:00"


def test_a_rider_aboard_keeps_the_ride_limit_counted_from_boarding():
    trips = [trip("a", 10, 40, "08:00"), trip("b", 20, 25, "08:10")]
    shift = route("07:50-09:10", "+a 08:00", "+b 08:10", "-b 08:15", "-a 08:30")
    detour = [trip("new", 22, 23, "08:16-08:20")]
    assert replan(trips, service(max_ride=35), [shift], "08:12", detour).served == 2
    assert replan(trips, service(max_ride=36), [shift], "08:12", detour).served == 3


def test_a_break_that_was_taken_stays_and_is_not_taken_again():
    shift = replace(SHIFT, driver_break=route("00:00", rest="09:50-10:20").driver_break)
    result = replan(
        [MORNING, NOON], service(van(rest=(30, 60, 180))), [shift], "10:00", [trip("new", 20, 20, "10:00-11:00")]
    )
    assert result.routes[0].driver_break == shift.driver_break
    assert stops(result)[2] == "+new 10:20"
    assert result.faults == ()


def test_cancelling_by_name_or_by_deleting_the_row():
    by_name = replan([MORNING, NOON], service(), [SHIFT], "10:00", cancel="noon")
    by_row = jrtjax.replan([MORNING], service(), schedule_of([MORNING, NOON], [SHIFT]), now="10:00", work=0.01)
    assert by_name.routes == by_row.routes
    assert format_clock(by_name.routes[0].shift_end) == "10:20:00"
    assert kinds(by_name) == kinds(by_row) == {"noon": "cancelled"}
    assert ([entry.cause for entry in by_name.unserved], by_row.unserved) == (["cancelled"], ())


def test_a_trip_that_has_begun_cannot_be_cancelled():
    result = replan([MORNING, NOON], service(), [SHIFT], "08:05", cancel=["morning"])
    assert (result.served, kinds(result)) == (2, {"morning": "kept"})
    with pytest.raises(jrtjax.InputError, match="morning was picked up at 08:00:00, but is no longer among the trips"):
        jrtjax.replan([NOON], service(), schedule_of([MORNING, NOON], [SHIFT]), now="08:05")


def test_a_vehicle_out_of_service_sets_its_riders_down_and_stays_out(tmp_path):
    trips, rules = [MORNING, NOON, trip("evening", 5, 6, "18:00")], service(van(3))
    evening = route("17:55-18:07", "+evening 18:00", "-evening 18:01", vehicle="2")
    first = replan(trips, rules, [SHIFT, evening], "08:05", out_of_service=["1", "2"], cancel=["evening"])
    assert (stops(first), format_clock(first.routes[0].shift_end)) == (["+morning 08:00", "-morning 08:10"], "08:30:00")
    assert (first.routes[1].vehicle, stops(first, 1)) == ("3", ["+noon 12:00", "-noon 12:10"])
    first.write(tmp_path)
    again = jrtjax.replan([*trips, trip("new", -40, -50, "12:00")], rules, tmp_path, now="08:06", work=0.01)
    assert again.routes == first.routes
    assert {entry.trip_id: entry.cause for entry in again.unserved} == {"evening": "cancelled", "new": "no_room"}


def test_the_way_home_comes_first_then_promises_then_new_trips():
    out, home = replace(MORNING, rider_id="r"), replace(NOON, rider_id="r")
    pair = [trip(name, -20, -30, "12:00") for name in "ab"]
    other = route("11:40-12:40", "+a 12:00", "+b 12:00", "-a 12:10", "-b 12:10", vehicle="2")
    group = [trip(name, 60, 70, "12:00", must_serve=True) for name in "xyz"]
    result = replan([out, home, *pair], service(van(2)), [SHIFT, other], "09:00", group, out_of_service="1")
    assert stops(result, 1) == ["+noon 12:00", "-noon 12:10"]
    assert [kinds(result)[name] for name in "abxyz"] == ["dropped"] * 2 + ["refused"] * 3
    assert replan(pair, service(), [other], "09:00", group).routes[0].stops == other.stops


def test_a_rider_who_cannot_be_brought_home_is_named():
    legs = [replace(MORNING, rider_id="r"), replace(NOON, rider_id="r")]
    result = replan(legs, service(), [SHIFT], "09:00", out_of_service="1")
    assert "noon can no longer be served" in result.summary()
    assert [str(fault) for fault in result.faults] == ["run 1: rider r has morning served, but not noon"]


def test_a_new_leg_that_cannot_be_served_does_not_sink_the_promised_one():
    promised = route("11:40-12:20", "+noon 12:00", "-noon 12:10")
    impossible = trip("new", 10, 20, "12:05", rider="r")
    result = replan([replace(NOON, rider_id="r")], service(), [promised], "09:00", [impossible])
    assert (stops(result)[0], kinds(result)) == ("+noon 12:00", {"new": "refused"})


def test_one_trip_moves_to_make_room_and_no_more():
    # Only the bus holds the new group, and it is promised to a at that hour. b would be cheaper on the van too.
    trips = [trip("a", 10, 20, "12:00"), trip("b", 20, 30, "14:00"), trip("c", 20, 30, "14:00")]
    bus = route("11:50-14:40", "+a 12:00", "-a 12:10", "+b 14:00", "-b 14:10", vehicle="1", vehicle_type="bus")
    small = route("13:40-14:40", "+c 14:00", "-c 14:10", vehicle="2", vehicle_type="van")
    rules = service(van(), van(name="bus", seats=9))
    result = replan(trips, rules, [bus, small], "09:00", [trip("group", -10, -20, "12:00", seats=9)])
    assert kinds(result) == {"group": "added", "a": "moved", "2": "vehicle"}


def test_a_rider_who_was_refused_gets_a_seat_that_comes_free():
    rival = trip("rival", -20, -30, "12:00")
    assert replan([MORNING, NOON, rival], service(), [SHIFT], "09:00").changes == ()
    assert kinds(replan([MORNING, NOON, rival], service(), [SHIFT], "09:00", cancel="noon"))["rival"] == "added"


def test_real_times_written_in_stay_and_are_reported():
    trips = [trip("a", 10, 20, "08:00", "08:10-08:15"), trip("b", 20, 30, "08:30"), NOON]
    stops_made = "+a 08:12", "+b 08:30", "-a 08:30", "-b 08:40", "+noon 12:00", "-noon 12:10"
    result = replan(trips, service(), [route("07:50-12:20", *stops_made)], "08:12")
    assert result.served == 3
    assert [fault.message for fault in result.faults] == ["a picked up 12 min late", "a dropped off 7 min late"]


def test_the_fleet_of_the_day_outlasts_cancellations():
    pair = [trip("a", 10, 20, "12:00"), trip("b", -10, -20, "12:00"), trip("gone", 20, 30, "13:00")]
    routes = [route("11:50-12:30", f"+{name} 12:00", f"-{name} 12:10") for name in "ab"]
    rules = replace(service(), trips_per_vehicle=2)
    result = jrtjax.replan(pair[:2], rules, schedule_of(pair, routes), now="09:00", work=0.01)
    assert (result.served, result.faults) == (2, ())


@pytest.mark.parametrize(
    ("routes", "options", "message"),
    [
        ([SHIFT], {"now": "half past"}, "not a time"),
        ([SHIFT], {"now": 10.5}, "now must be a time"),
        ([SHIFT], {"now": "10:00", "cancel": ["nobody"]}, "there is no trip 'nobody'"),
        ([SHIFT], {"now": "10:00", "out_of_service": ["7"]}, "no vehicle '7'\nIts vehicles are: 1"),
        ([replace(SHIFT, stops=SHIFT.stops[:3])], {"now": "10:00"}, "noon is picked up but not dropped off"),
    ],
)
def test_what_makes_no_sense_is_refused(routes, options, message):
    with pytest.raises(jrtjax.InputError, match=message):
        replan([MORNING, NOON], service(), routes, **options)


def test_a_begun_shift_with_nothing_left_is_written(tmp_path):
    early = route("11:00-12:20", "+noon 12:00", "-noon 12:10")
    replan([NOON], service(), [early], "11:10", cancel="noon").write(tmp_path)
    (written,) = json.loads((tmp_path / "schedule.json").read_text())["routes"]
    assert (written["shift_start"], written["shift_end"], written["stops"]) == ("11:00:00", "11:10:00", [])
