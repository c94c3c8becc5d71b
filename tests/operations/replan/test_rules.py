"""The street's rules, the roster, taxis and costs, on a day that is under way."""

from dataclasses import replace

import jrtjax
from jrtjax.problem.clock import format_clock
from jrtjax.problem.costs import Costs, Overflow
from tests.operations.replan.days import MORNING, NOON, SHIFT, kinds, replan, stops
from tests.support.builders import route, schedule_of, service, trip, van

OUT, HOME = replace(MORNING, rider_id="r"), replace(NOON, rider_id="r")


def test_a_waiting_vehicle_pays_its_door_and_drives_at_the_hour_s_pace():
    rules = service(periods={"09:00-11:00": 2}, door=1)
    shift = route("07:50-12:25", "+morning 08:00", "-morning 08:11", "+noon 12:00", "-noon 12:11")
    result = replan([MORNING, NOON], rules, [shift], "10:00", [trip("new", 30, 20, "10:00-11:00")])
    assert (stops(result)[2:4], result.faults) == (["+new 10:21", "-new 10:42"], ())


def test_a_vehicle_out_of_service_goes_to_the_depot_where_its_shifts_end():
    shift = route("07:50-08:50", "+morning 08:00", "-morning 08:10", vehicle="1")
    result = replan([MORNING], service(van(end_depot=50)), [shift], "08:05", out_of_service="1")
    assert (format_clock(result.routes[0].shift_end), result.faults) == ("08:40:00", ())


def test_the_second_break_is_still_owed():
    rules = service(van(rest=[(10, 30, 60), (20, 120, 180)]))
    shift = replace(route("07:50-12:20", rest=["08:30-08:40", "10:00-10:20"]), stops=SHIFT.stops)
    result = replan([MORNING, NOON], rules, [shift], "09:00", [trip("new", 20, 25, "10:05")])
    first, second = result.routes[0].breaks
    assert (first, format_clock(second.start), result.served, result.faults) == (shift.breaks[0], "10:10:00", 3, ())


def test_a_named_run_is_called_on_by_name_unless_it_is_out_of_service():
    rules, new = (
        service(van(name="early", named_run=True), van(name="late", named_run=True)),
        trip("new", 1, 2, "12:00", needs=("late",)),
    )
    assert [made.vehicle for made in replan([], rules, [], "09:00", [new]).routes] == ["late"]
    assert replan([], rules, [], "09:00", [new], out_of_service="late").served == 0


def test_a_trip_goes_only_to_a_vehicle_that_meets_its_needs():
    rules = service(van(2, features=("lift",)), van(name="car", depot=20))
    shift = replace(SHIFT, vehicle_type="van")
    result = replan([MORNING, replace(NOON, needs=("lift",))], rules, [shift], "09:00", out_of_service="1")
    assert ([made.vehicle_type for made in result.routes], result.faults) == (["van", "van"], ())


def test_nobody_joins_a_rider_aboard_who_must_ride_alone():
    shift, new = route("07:50-09:10", "+a 08:00", "-a 08:30"), [trip("new", 10, 40, "08:00-08:05")]
    assert replan([trip("a", 10, 40, "08:00")], service(), [shift], "08:00", new).served == 2
    assert replan([trip("a", 10, 40, "08:00", ride_alone=True)], service(), [shift], "08:00", new).served == 1


def test_the_return_stays_with_the_vehicle_that_took_the_rider_out():
    # The party fits only the van, which must then give the return up to the car.
    rules, party = service(van(), van(name="car", seats=1)), [trip("party", -20, -30, "12:00", seats=4)]
    shift = replace(SHIFT, vehicle_type="van")
    assert replan([OUT, HOME], rules, [shift], "09:00", party).served == 3
    for now in "07:00", "08:05", "09:00":
        result = replan([replace(OUT, same_vehicle=True), HOME], rules, [shift], now, party)
        assert (result.served, result.faults) == (3 if now == "07:00" else 2, ())


def test_a_vehicle_that_waits_is_free_only_once_the_return_is_cancelled():
    legs, new = [replace(OUT, vehicle_waits=True), HOME], [trip("new", 20, 21, "10:00")]
    for now in "08:05", "09:00":
        assert kinds(replan(legs, service(), [SHIFT], now, new)) == {"new": "refused"}
        freed = replan(legs, service(), [SHIFT], now, new, cancel="noon")
        assert (kinds(freed)["new"], freed.faults) == ("added", ())


def test_a_taxi_takes_what_no_vehicle_can_and_the_day_is_priced():
    rules = service(van(costs=Costs(100, per_hour=60)), overflow=Overflow(12, per_driving_hour=60))
    result = replan([MORNING, NOON], rules, [SHIFT], "09:00", out_of_service="1")
    assert (result.schedule.overflow, kinds(result)["noon"], result.faults) == (("noon",), "moved", ())
    # The shift runs from 07:50 to 09:20, and the fare is for ten minutes.
    assert result.schedule.operating_cost == 100 + 90 + 22
    assert "The day costs 212.00." in result.summary()


def test_taxis_keep_their_trips_and_their_limit():
    rules, handed = service(overflow=Overflow(12, max_trips=1)), trip("handed", 20, 10, "10:00")
    trips, new = [MORNING, NOON, handed], trip("new", 0, 10, "11:00", seats=9)
    schedule = schedule_of(trips, [SHIFT], ["handed"])
    result = jrtjax.replan([*trips, new], rules, schedule, now="09:00", work=0.01)
    assert (result.schedule.overflow, kinds(result)) == (("handed",), {"new": "refused"})
    freed = jrtjax.replan([*trips, new], rules, schedule, now="09:00", cancel="handed", work=0.01)
    assert freed.schedule.overflow == ("new",)


def test_a_new_trip_goes_the_cheapest_way_and_a_promised_one_stays():
    rules = service(van(2, costs=Costs(100, per_driving_hour=60)), overflow=Overflow(30))
    on_the_way, far = trip("near", 20, 21, "10:00"), trip("far", -30, -40, "10:00")
    result = replan([MORNING, NOON], rules, [SHIFT], "09:00", [on_the_way, far])
    assert (result.schedule.overflow, len(result.routes), set(kinds(result).values())) == (("far",), 1, {"added"})


def test_no_taxi_is_sent_for_a_pickup_that_has_passed():
    result = replan([], service(overflow=Overflow(12)), [], "09:00", [MORNING])
    assert result.unserved[0].cause == "too_late"
