"""Real times, late vehicles, no-shows and will-call riders."""

from dataclasses import replace

import pytest

import jrtjax
from jrtjax.problem.clock import format_clock, parse_clock
from jrtjax.problem.trips import Trips
from tests.operations.replan.days import MORNING, NOON, SHIFT, kinds, replan, stops
from tests.support.builders import case, route, schedule_of, service, trip, van

# Back to back along the road, each with ten minutes to spare.
CHAIN = [trip("a", 10, 20, "08:00-08:10"), trip("b", 20, 30, "08:10-08:20"), trip("c", 30, 40, "08:20-08:30")]
RUN = route("07:50-09:10", "+a 08:00", "-a 08:10", "+b 08:10", "-b 08:20", "+c 08:20", "-c 08:30", vehicle="1")


def again(result, now, new=(), **reports):
    return jrtjax.replan([*result.trips, *new], result.service, result, now=now, work=0.01, **reports)


def pickups(result, number=0):
    return [stop for stop in stops(result, number) if stop[0] == "+"]


def test_a_delay_within_the_windows_moves_the_times_and_nothing_else():
    result = replan(CHAIN, service(van(2)), [RUN], "07:55", late={"1": 7}, strict=True)
    assert pickups(result) == ["+a 08:07", "+b 08:17", "+c 08:27"]
    assert (set(kinds(result).values()), result.faults) == ({"retimed"}, ())


def test_another_vehicle_takes_what_a_late_one_cannot_reach_in_time():
    result = replan(CHAIN, service(van(2)), [RUN], "07:55", late={"1": 40}, strict=True)
    assert pickups(result, 1) == ["+a 08:05", "+b 08:15", "+c 08:25"]
    assert result.faults == ()


def test_with_no_other_vehicle_riders_are_late_rather_than_left():
    result = replan(CHAIN, service(), [RUN], "07:55", late={"1": 12})
    assert pickups(result) == ["+a 08:12", "+b 08:22", "+c 08:32"]
    assert result.broken_promises == tuple(f"vehicle 1: {name} picked up 2 min late" for name in "abc")
    later = again(result, "08:15")
    assert (later.routes, later.changes, len(later.faults)) == (result.routes, (), 3)
    assert len(later.broken_promises) == 2


def test_only_the_riders_whom_nobody_else_can_reach_are_late():
    far = van(name="far", depot=55)
    result = replan(CHAIN, service(van(), far), [replace(RUN, vehicle_type="van")], "07:59", late={"1": 12})
    assert (pickups(result), pickups(result, 1)) == (["+a 08:12", "+b 08:22"], ["+c 08:24"])


def test_a_late_rider_is_handed_over_even_if_the_vehicle_is_late_for_another():
    # Leaving a out would keep b on time, but nobody else can reach a. The other van can reach b.
    trips = [trip("a", 10, 5, "08:00-08:10", "08:00-08:20"), trip("b", 20, 30, "08:20-08:25")]
    run = route("07:50-09:00", "+a 08:00", "-a 08:05", "+b 08:20", "-b 08:30", vehicle="1", vehicle_type="van")
    result = replan(trips, service(van(), van(name="far", depot=45)), [run], "07:59", late={"1": 12})
    assert (pickups(result), pickups(result, 1)) == (["+a 08:12"], ["+b 08:24"])


def test_a_pickup_more_than_an_hour_late_is_dropped():
    result = replan([MORNING, NOON], service(), [SHIFT], "07:55", late={"1": 71})
    assert kinds(result) == {"morning": "dropped"}
    assert replan([MORNING, NOON], service(), [SHIFT], "07:55", late={"1": 70}).served == 2


def test_strict_refuses_to_break_a_promise_but_not_for_the_past():
    with pytest.raises(jrtjax.BrokenPromiseError, match="b picked up 2 min late") as refusal:
        replan(CHAIN, service(), [RUN], "07:55", late={"1": 12}, strict=True)
    assert refusal.value.replan.served == 3
    with pytest.raises(jrtjax.BrokenPromiseError, match="noon can no longer be served"):
        replan([MORNING, NOON], service(), [SHIFT], "09:00", out_of_service="1", strict=True)
    past = replan([MORNING, NOON], service(), [SHIFT], "08:15", done=[("morning", "pickup", "08:15")], strict=True)
    assert [fault.message for fault in past.faults] == ["morning picked up 5 min late"]


def test_a_delay_is_remembered(tmp_path):
    replan([MORNING, NOON], service(), [SHIFT], "11:50", late={"1": 8}).write(tmp_path)
    new = trip("new", 20, 20, "11:52-11:55")
    result = jrtjax.replan([MORNING, NOON, new], service(), tmp_path, now="11:52", work=0.01)
    assert (pickups(result)[1], kinds(result)) == ("+noon 12:08", {"new": "refused"})


def test_a_delay_outlasts_an_earlier_time_that_is_put_right():
    late = replan([MORNING, NOON], service(), [SHIFT], "11:50", late={"1": 8})
    result = again(late, "11:52", [trip("new", 20, 20, "11:52-11:55")], done=[("morning", "dropoff", "08:11")])
    assert (stops(result)[1], kinds(result)) == ("-morning 08:11", {"new": "refused"})


def test_a_driver_who_is_late_for_work_keeps_the_shift():
    result = replan([MORNING, NOON], service(van(step=110)), [SHIFT], "07:00", late={"1": 5})
    assert (result.routes[0].shift_start, stops(result)[0], result.faults) == (SHIFT.shift_start, "+morning 08:05", ())


def test_a_late_vehicle_keeps_the_break_before_its_next_stop():
    shift = replace(SHIFT, driver_break=route("00:00", rest="11:00-11:30").driver_break)
    result = replan([MORNING, NOON], service(van(rest=(30, 60, 200))), [shift], "10:00", late={"1": 5})
    assert (result.routes[0].breaks, stops(result)[2], result.faults) == (shift.breaks, "+noon 12:05", ())


def test_a_vehicle_that_is_late_on_its_way_home():
    result = replan([MORNING, NOON], service(), [SHIFT], "12:15", late={"1": 30})
    assert format_clock(result.routes[0].shift_end) == "12:50:00"


def test_a_stop_done_late_delays_those_that_were_due_since():
    result = replan(CHAIN, service(), [RUN], "08:12", done=[("a", "pickup", "08:06")])
    assert stops(result) == ["+a 08:06", "-a 08:16", "+b 08:16", "-b 08:26", "+c 08:26", "-c 08:36"]
    assert kinds(result) == {"b": "retimed", "c": "retimed"}
    assert (
        kinds(replan(CHAIN, service(), [RUN], "08:12", done=[("a", "pickup", "08:06")], cancel="b"))["b"] == "cancelled"
    )


def test_a_stop_done_as_written_changes_nothing():
    result = replan(CHAIN, service(), [RUN], "08:05", done=[("a", "pickup", "08:00")])
    assert (result.routes[0].stops, result.changes, result.schedule.holds) == (RUN.stops, (), ())


def test_a_stop_done_early_or_out_of_turn():
    trips = [trip("a", 10, 30, "08:00-09:00"), trip("b", 10, 30, "08:00-09:00")]
    both = route("07:50-09:30", "+a 08:30", "+b 08:30", "-a 08:50", "-b 08:50", vehicle="1")
    result = replan(trips, service(), [both], "08:10", done=[("b", "pickup", "08:05")])
    assert (stops(result)[:2], result.faults) == (["+b 08:05", "+a 08:30"], ())


def test_an_overdue_stop_is_not_taken_as_made():
    result = replan(CHAIN, service(), [RUN], "08:04", expected=[("a", "pickup", "08:09")])
    assert (pickups(result), result.faults) == (["+a 08:09", "+b 08:19", "+c 08:29"], ())


def test_after_a_no_show_the_vehicle_goes_on_from_that_door_and_the_return_stands():
    legs = [replace(MORNING, rider_id="r"), replace(NOON, rider_id="r")]
    result = replan(legs, service(), [SHIFT], "08:05", no_show="morning", strict=True)
    assert (stops(result), kinds(result), result.faults) == (["+noon 12:00", "-noon 12:10"], {"morning": "no_show"}, ())
    # From the depot it could be at 12 no sooner than 08:18.
    later = again(result, "08:06", [trip("near", 12, 13, "08:00-08:08")])
    assert (stops(later)[0], [entry.cause for entry in later.unserved]) == ("+near 08:08", ["no_show"])


def test_a_break_after_a_no_show_is_taken_at_that_door():
    trips = [trip("a", 30, 35, "08:00"), trip("b", 35, 40, "08:35")]
    shift = route("07:30-09:20", "+a 08:00", "-a 08:05", "+b 08:35", "-b 08:40", rest="08:05-08:35")
    result = replan(trips, service(van(rest=(30, 30, 40))), [shift], "08:00", no_show="a")
    assert (stops(result)[0], result.faults) == ("+b 08:35", ())
    assert again(result, "08:45", done=[("b", "dropoff", "08:41")]).faults == ()


def will_call_day():
    home = trip("home", 20, 10, "00:00-30:00", rider="r")
    trips = Trips((replace(MORNING, rider_id="r"), NOON), will_call=(home,))
    return trips, replace(schedule_of(trips, [SHIFT]), awaiting_call=("home",))


def test_a_will_call_rider_waits_rings_and_may_ring_again(tmp_path):
    trips, schedule = will_call_day()
    assert jrtjax.replan(trips, service(), schedule, now="09:00", work=0.01).schedule.awaiting_call == ("home",)
    result = jrtjax.replan(trips, service(), schedule, now="09:50", ready={"home": "10:00"}, work=0.01)
    assert (stops(result)[2], result.schedule.awaiting_call, result.faults) == ("+home 10:00", (), ())
    result.write(tmp_path)
    assert jrtjax.replan(trips, service(), tmp_path, now="09:55", work=0.01).routes == result.routes
    later = again(result, "09:55", ready={"home": "11:00"})
    assert (stops(later)[2], later.schedule.calls) == ("+home 11:00", (("home", parse_clock("11:00")),))


def test_a_will_call_trip_can_be_cancelled():
    trips, schedule = will_call_day()
    result = jrtjax.replan(trips, service(), schedule, now="09:00", cancel="home", work=0.01)
    assert (kinds(result), result.schedule.awaiting_call, result.faults) == ({"home": "cancelled"}, (), ())


@pytest.mark.parametrize(
    ("reports", "message"),
    [
        ({"late": {"7": 5}}, "no vehicle '7'"),
        ({"late": {"1": -5}}, "-5 is not a number of minutes"),
        ({"late": ["1"]}, "late must be a dict"),
        ({"no_show": ["nobody"]}, "there is no trip 'nobody'"),
        ({"ready": {"noon": "10:00"}}, "there is no will-call trip 'noon'"),
        ({"done": [("noon", "pickup", "12:00")]}, "cannot be done at 12:00:00, which is after 10:00:00"),
        ({"done": [("noon", "dropoff", "09:00")]}, "noon is dropped off before it is picked up"),
        ({"done": [("noon", "pickup")]}, "done must be a list of"),
        ({"done": [("nobody", "pickup", "09:00")]}, "the pickup of 'nobody' is on no route"),
        ({"expected": [("noon", "pickup", "09:00")]}, "cannot be expected at 09:00:00"),
        ({"done": [("morning", "pickup", "08:00")], "no_show": "morning"}, "its rider did not show"),
    ],
)
def test_a_report_that_makes_no_sense_is_refused(reports, message):
    with pytest.raises(jrtjax.InputError, match=message):
        replan([MORNING, NOON], service(), [SHIFT], "10:00", **reports)


def test_a_trip_that_loses_its_shortcut_is_told_so():
    trips = [trip("a", 10, 20, "08:00", "08:00-08:15"), trip("b", 15, 20, "08:00-08:10", "08:00-08:30")]
    day = case(trips, roads={(10, 20): 30})
    shared = route("07:50-08:30", "+a 08:00", "+b 08:05", "-a 08:10", "-b 08:10")
    result = replan(trips, day.service, [shared], "07:00", cancel="b", travel=day.travel)
    assert result.unserved[0].cause == "window"
    assert "by the direct drive the earliest arrival is 08:30:00" in result.unserved[0].reason


def test_a_van_under_way_is_diverted_only_where_the_service_allows_it():
    riding, near = trip("a", 10, 50, "09:00", "09:00-10:00"), trip("b", 30, 50, "09:15-09:30", "09:15-10:00")
    run, allowed = route("08:50-10:30", "+a 09:00", "-a 09:40", vehicle="1"), replace(service(), may_divert=True)
    assert replan([riding], service(), [run], "09:05", [near]).served == 1
    result = replan([riding], allowed, [run], "09:05", [near])
    assert (pickups(result), result.faults) == (["+a 09:00", "+b 09:20"], ())
    # At 09:24 it has passed that door by four minutes, and must turn back.
    result = replan([riding], allowed, [run], "09:24", [near])
    assert (pickups(result), result.faults) == (["+a 09:00", "+b 09:28"], ())
    assert replan([riding], allowed, [run], "09:26", [near]).served == 1


def test_a_rescue_is_recorded_and_outlasts_the_next_replan(tmp_path):
    legs = [replace(MORNING, rider_id="r"), replace(NOON, rider_id="r")]
    result = replan(legs, service(), [SHIFT], "09:00", out_of_service="1", rescue=True)
    assert (stops(result, 1), result.faults) == (["+noon 12:00", "-noon 12:10"], ())
    assert "EXCEPTION: run 2 breaks the rule 'fleet'" in result.summary()
    result.write(tmp_path)
    assert jrtjax.check(legs, service(), tmp_path) == []
    later = jrtjax.replan(legs, service(), tmp_path, now="10:00", work=0.01)
    assert (later.routes, later.schedule.exceptions) == (result.routes, result.schedule.exceptions)


def test_a_breakdown_is_remembered_with_the_ride_that_it_split(tmp_path):
    rules = service(van(2))
    replan([MORNING, NOON], rules, [SHIFT], "08:05", breakdown="1", rescue=True).write(tmp_path)
    assert jrtjax.check([MORNING, NOON], rules, tmp_path) == []
    result = jrtjax.replan([MORNING, NOON], rules, tmp_path, now="08:30", back_in_service="1", work=0.01)
    assert (stops(result), pickups(result, 1)) == (
        ["+morning 08:00", "-morning 08:05"],
        ["+morning+ 08:20", "+noon 12:00"],
    )
    assert (result.schedule.out_of_service, result.faults, result.served, result.upper_bound) == ((), (), 2, 2)
