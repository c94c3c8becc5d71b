"""Small days with answers worked by hand, for the street's rules, the roster and costs.

Places are minutes from the depot along one road.
"""

from dataclasses import replace

import pytest

import jrtjax
from jrtjax.problem.clock import MINUTE, format_clock
from jrtjax.problem.costs import Costs, Overflow
from tests.support.builders import case, trip, van, with_matrix_file

EXACT = pytest.mark.parametrize("method", ["hybrid", "milp"])
WAGES = Costs(per_shift=10, per_hour=60)


def solve(day, folder, method="hybrid"):
    rules = with_matrix_file(day, folder)
    result = jrtjax.solve(day.trips, rules, method=method, scorer="nearest", tau=100, threads=1, work=0.1)
    result.write(folder)
    assert jrtjax.check(day.trips, rules, folder) == []
    return result


def times(result):
    return {(stop.trip_id, stop.kind): stop.time for route in result.routes for stop in route.stops}


def rides(result):
    """Minutes, by trip."""
    at, dwell = times(result), result.service.rules.dwell
    return {name: (at[name, "dropoff"] - at[name, "pickup"] - dwell) / MINUTE for name, _ in at}


def carried(result):
    return sorted(sorted({stop.trip_id for stop in route.stops}) for route in result.routes)


@EXACT
@pytest.mark.parametrize("limit", [None, 120])
def test_a_rider_with_a_wide_pickup_window_is_not_kept_aboard(limit, method, tmp_path):
    # Fetching "wide" on the way out would save four minutes of driving, and keep it aboard for hours.
    trips = [
        trip("early", 4, 20, "07:00-07:05"),
        trip("wide", 18, 16, "06:00-13:00", "10:30-10:40"),
        trip("between", 6, 14, "09:00-09:05"),
    ]
    result = solve(case(trips, dwell=3, max_ride=limit), tmp_path, method)
    assert rides(result) == {"early": 16, "wide": 2, "between": 8}


@EXACT
@pytest.mark.parametrize(("weight", "ride"), [(0, 21), (3, 20)])
def test_the_weight_buys_a_direct_ride_with_driving(weight, ride, method, tmp_path):
    # Sharing keeps a aboard through b's two stops, of 30 s each. Going back for b costs two minutes of driving.
    trips = [
        trip("a", 10, 30, "08:00", "08:00-08:30"),
        trip("b", 29, 29.5, "08:00-09:00", "08:00-09:30", boarding=0.5),
        trip("c", 31, 32, "10:00"),
    ]
    assert rides(solve(case(trips, ride_weight=weight), tmp_path, method))["a"] == ride


@pytest.mark.parametrize(("rules", "served"), [({"dwell": 4}, 3), ({"dwell": 1, "door": 3}, 6)])
def test_time_at_a_door_is_paid_once(rules, served, tmp_path):
    trips = [trip(f"t{number}", 15, 40, "14:00-14:08") for number in range(6)]
    assert solve(case(trips, van(seats=6), **rules), tmp_path).served == served


def test_a_rush_hour_moves_a_pickup_forward_or_rules_it_out(tmp_path):
    # The twenty minutes to 08:15 take fifteen at half pace and twelve and a half before.
    trips = [trip("a", 10, 30, "07:47:30-08:00", "08:00-08:15"), trip("b", 10, 30, "07:47:31-08:00", "08:00-08:15")]
    result = solve(case(trips, periods={"08:00-09:00": 2}), tmp_path)
    assert carried(result) == [["a"]]
    assert format_clock(times(result)["a", "pickup"]) == "07:47:30"


@pytest.mark.parametrize("method", ["hybrid", "cg", "paper"])
def test_a_quick_hour_makes_a_trip_possible(method, tmp_path):
    result = solve(case([trip("a", 10, 40, "08:00", "08:20")], periods={"07:00-09:00": 0.5}), tmp_path, method)
    assert (result.served, result.upper_bound) == (1, 1)


@EXACT
def test_another_rider_s_stops_can_fill_a_wait_that_is_too_long(method, tmp_path):
    # Alone, a would idle for ten minutes. The two stops of b take eight of them.
    a, b = trip("a", 10, 20, "08:00", "08:20"), trip("b", 12, 14, boarding=4)
    assert solve(case([a], max_idle=3), tmp_path, method).served == 0
    assert solve(case([a, b], max_idle=3), tmp_path, method).served == 2


@EXACT
@pytest.mark.parametrize(("margin", "served"), [(5, 2), (6, 1)])
def test_the_margin(margin, served, method, tmp_path):
    trips = [trip("a", 10, 20, "08:00"), trip("b", 25, 30, "08:05-08:20")]
    assert solve(case(trips, margin=margin), tmp_path, method).served == served


@EXACT
def test_a_rider_who_rides_alone_gets_the_small_vehicle(method, tmp_path):
    trips = [trip("alone", 8, 25, "09:00", ride_alone=True), *(trip(name, 9, 24, "09:01", seats=3) for name in "ab")]
    result = solve(case(trips, van(name="car", seats=3), van(name="bus", seats=10)), tmp_path, method)
    assert {route.vehicle_type: len(route.stops) for route in result.routes} == {"car": 2, "bus": 4}


@EXACT
def test_groups_are_kept_apart_and_a_rider_of_none_joins_either(method, tmp_path):
    groups = {"e1": "east", "w1": "west", "e2": "east", "w2": "west", "x": ""}
    trips = [trip(name, 20 + n, 5, f"07:{30 - n}", group=groups[name]) for n, name in enumerate(groups)]
    result = solve(case(trips, van(2, seats=8)), tmp_path, method)
    assert result.served == 5
    assert [[name for name in names if name != "x"] for names in carried(result)] == [["e1", "e2"], ["w1", "w2"]]


@EXACT
@pytest.mark.parametrize(("link", "served"), [("same_vehicle", 3), ("vehicle_waits", 2)])
def test_a_van_that_waits_serves_nobody_else_meanwhile(link, served, method, tmp_path):
    legs = [trip("out", 5, 20, "09:00", "09:15", rider="r", **{link: True}), trip("back", 20, 5, "10:00", rider="r")]
    result = solve(case([*legs, trip("other", 20, 25, "09:30")]), tmp_path, method)
    assert result.served == served
    assert {"out", "back"} <= set(carried(result)[0])


@EXACT
def test_a_locked_trip_goes_on_its_run_which_keeps_its_name_and_hours(method, tmp_path):
    run = van(name="1", named_run=True, hours="07:30-12:00", latest_start=450 * MINUTE, end_depot=30)
    trips = [trip("locked", 10, 20, "08:00", needs=("1",)), trip("early", -10, -20, "06:30", needs=("lift",))]
    result = solve(case(trips, van(features=("lift",)), run), tmp_path, method)
    (own,) = (route for route in result.routes if route.vehicle == "1")
    assert (result.served, own.stops[0].trip_id) == (2, "locked")
    assert (format_clock(own.shift_start), format_clock(own.shift_end)) == ("07:30:00", "08:20:00")


@EXACT
def test_a_long_shift_takes_both_its_breaks(method, tmp_path):
    trips = [trip(name, 10, 20, time) for name, time in (("a", "08:00"), ("b", "10:00"), ("c", "13:00"))]
    (route,) = solve(case(trips, van(rest=[(10, 60, 90), (30, 180, 240)])), tmp_path, method).routes
    assert (len(route.stops), [(rest.end - rest.start) / MINUTE for rest in route.breaks]) == (6, [10, 30])


@EXACT
@pytest.mark.parametrize(("guarantee", "shifts", "cost"), [(0, 2, 100), (3, 1, 290)])
def test_two_short_shifts_beat_a_paid_wait_unless_hours_are_guaranteed(guarantee, shifts, cost, method, tmp_path):
    # Each trip alone is a shift of 40 minutes. Together they are one of 280.
    trips = [trip("a", 10, 20, "08:00"), trip("b", 10, 20, "12:00")]
    result = solve(case(trips, van(2, costs=replace(WAGES, min_paid_hours=guarantee))), tmp_path, method)
    assert (len(result.routes), result.schedule.operating_cost) == (shifts, cost)
    assert 0 < result.schedule.cost_lower_bound <= cost


@EXACT
@pytest.mark.parametrize(
    ("taxis", "home", "overflow", "cost"),
    [
        (Overflow(55), {}, ("home",), 50 + 55),
        (Overflow(55, max_trips=0), {}, (), 50 + 90),
        (Overflow(55), {"no_taxi": True}, (), 50 + 90),
        (Overflow(55, wheelchairs=False), {"wheelchairs": 1}, (), 50 + 90),
    ],
)
def test_a_rider_goes_out_by_van_and_home_by_taxi_if_that_is_allowed(taxis, home, overflow, cost, method, tmp_path):
    trips = [trip("out", 10, 20, "08:00", rider="r"), trip("home", 40, 10, "15:00", rider="r", **home)]
    result = solve(case(trips, van(2, wheelchairs=1, costs=WAGES), overflow=taxis), tmp_path, method)
    assert (result.served, result.schedule.overflow, result.schedule.operating_cost) == (2, overflow, cost)


@pytest.mark.parametrize("method", ["hybrid", "cg", "milp"])
def test_with_no_vehicle_taxis_take_the_cheapest_trips_up_to_their_cap(method, tmp_path):
    trips = [trip(f"t{minutes}", 0, minutes) for minutes in (30, 10, 20)]
    result = solve(case(trips, van(0), overflow=Overflow(per_driving_hour=60, max_trips=2)), tmp_path, method)
    assert (sorted(result.schedule.overflow), result.schedule.operating_cost) == (["t10", "t20"], 30)
    assert result.upper_bound >= 2
