"""Booking, cancelling, editing and importing."""

from dataclasses import replace

import pytest

from jrtjax.api.workday import open_workday, solved
from jrtjax.operations.effects.bookings import shifted
from jrtjax.operations.events import Book, Cancel, ChangeService, Deny, Edit, Import, Lock, Move, Repair, Wait
from jrtjax.operations.planning import improved
from jrtjax.operations.workday import TAXI
from jrtjax.problem.clock import parse_clock
from jrtjax.problem.costs import Costs, Overflow
from jrtjax.problem.errors import InputError
from jrtjax.problem.trips import Trips
from tests.operations.live.days import Desk
from tests.support.builders import service, trip, van

NORTH, SOUTH = trip("north", 20, 30, "08:00"), trip("south", -20, -30, "08:00")


def test_the_past_cannot_be_booked_or_improved():
    desk = Desk(service(van(2)), NORTH)
    assert desk.refuses(Book((SOUTH,)), "14:00").cause == "too_late"
    assert improved(desk.day, parse_clock("14:00"), 0.01, lambda: False) is None
    desk.does(Book((trip("later", 30, 20, "15:00"),)), "14:00")
    # The day's clock does not go back.
    assert desk.refuses(Book((SOUTH,)), "06:00").cause == "too_late"


def test_the_same_request_twice_is_one_promise_and_other_details_are_a_conflict():
    desk = Desk(service(), NORTH)
    assert desk.does(Book((NORTH,))).repeated
    assert desk.refuses(Book((shifted(NORTH, 600),))).cause == "conflict"


def test_cancelling_a_middle_leg_does_not_link_its_neighbours():
    legs = (
        trip("out", 10, 20, "08:00", rider="r", vehicle_waits=True),
        trip("on", 20, 30, "08:30", rider="r"),
        trip("home", 30, 10, "17:00", rider="r"),
    )
    desk = Desk(service(van(2)), legs)
    desk.does(Cancel("on", "not needed"), "07:00")
    assert (desk.day.carriers.keys(), desk.exceptions) == ({"out", "home"}, {})
    assert desk.day.state.bookings["on"].reason == "not needed"
    desk.does(Book((trip("between", 20, 25, "09:00"),)), "07:00")


@pytest.mark.parametrize("now", [None, "08:01"])
def test_a_cancellation_that_breaks_the_idle_limit_drops_nobody_and_blocks_nothing(now):
    # Without the stops of b, the van would stand for 20 minutes with a aboard.
    a, b = trip("a", 10, 20, "08:00", "08:30"), trip("b", 25, 28, "08:15-08:19", "08:18-08:22", boarding=2)
    desk = Desk(service(van(), max_idle=2), (b, a))
    outcome = desk.does(Cancel("b"), now)
    assert (list(desk.day.carriers), list(desk.exceptions)) == (["a"], [("idle", "a")])
    assert "riders wait aboard" in outcome.broken_promises[0]
    desk.does(Book((trip("c", 20, 30, "09:00"),)), now)
    desk.does(Lock("c"), now)
    assert desk.day.carriers == {"a": "1", "c": "1"}


@pytest.mark.parametrize("all_or_nothing", [True, False])
def test_a_refusal_blames_the_leg_that_does_not_fit_and_its_offer_can_be_booked(all_or_nothing):
    desk = Desk(service(van(), all_or_nothing=all_or_nothing), trip("noon", 20, 30, "12:00"))
    legs = trip("out", 10, 5, "08:00", rider="r"), trip("back", 5, 10, "12:00", rider="r")
    refusal = desk.refuses(Book(legs))
    # The van must leave 10 at 11:50 to be at 20 at noon, so the return starts at 11:45.
    assert (refusal.trip_id, refusal.offers[0].moves) == ("back", (("out", 0), ("back", -900)))
    for offer in refusal.offers:
        moved = tuple(shifted(leg, move) for leg, (_, move) in zip(legs, offer.moves, strict=True))
        assert desk.tries(Book(moved)).workday.schedule.served == 3


def test_a_flexible_caller_gets_a_time_within_the_minutes_allowed():
    desk, clash = Desk(service(), NORTH), trip("b", 10, 20, "08:00")
    assert desk.refuses(Book((clash,), flexible_minutes=5)).cause == "no_room"
    desk.does(Book((clash,), flexible_minutes=20))
    assert 10 * 60 <= abs(desk.day.time_of("b", "pickup") - parse_clock("08:00")) <= 20 * 60
    assert desk.does(Book((clash,), flexible_minutes=20)).repeated


def test_a_refused_call_does_not_enlarge_a_fleet_that_follows_the_trips():
    desk = Desk(replace(service(), trips_per_vehicle=2), NORTH)
    desk.does(solved(desk.day, None, 0.2))
    for name in "abc":
        refusal = desk.refuses(Book((replace(SOUTH, trip_id=name),)))
        desk.does(Deny((SOUTH,), refusal.reason, refusal.cause))
    assert (desk.day.fleet_service.vehicle_types[0].count, len(desk.day.state.denials)) == (1, 3)
    desk.does(Book((trip("later", 30, 20, "09:00"),)))
    assert desk.day.schedule.upper_bound == 2
    desk.does(Book((SOUTH,)))
    desk.does(Cancel("later"))
    assert len(desk.day.schedule.routes) == 2


def test_an_edit_that_does_not_fit_leaves_the_trip_as_it_was():
    desk = Desk(service(), NORTH, trip("b", 30, 20, "09:00"))
    assert desk.refuses(Edit(trip("b", -30, -20, "08:30"))).offers
    assert desk.refuses(Edit(trip("b", 30, 20, "09:00", seats=5), force=True)).cause == "capacity"
    desk.does(Edit(trip("b", 40, 20, "10:00", seats=3)))
    assert desk.stops("1")[2:] == ["+b 10:00", "-b 10:20"]


def test_the_waiting_list_holds_no_room_until_its_trip_is_booked():
    desk = Desk(service(), NORTH)
    desk.does(Wait((SOUTH,)))
    desk.does(Cancel("north"))
    desk.does(Repair())
    assert (desk.day.schedule.served, desk.day.schedule.unserved) == (0, ())
    desk.does(Book((SOUTH,)))
    assert desk.day.state.bookings["south"].status == "promised"


def test_imported_trips_take_their_room_at_once_and_a_solve_may_choose_among_them():
    desk = Desk(service())
    desk.does(Import(Trips((NORTH,))))
    assert desk.refuses(Book((SOUTH,))).cause == "no_room"
    desk.does(Import(Trips((SOUTH, replace(SOUTH, trip_id="too")))))
    desk.does(solved(desk.day, None, 0.3))
    assert desk.day.carriers.keys() == {"south", "too"}


def test_a_solve_keeps_a_promise_and_an_export_cannot_change_one():
    desk = Desk(service(), NORTH)
    desk.does(Import(Trips((SOUTH, replace(SOUTH, trip_id="too")))))
    desk.does(solved(desk.day, None, 0.3))
    assert list(desk.day.carriers) == ["north"]
    with pytest.raises(InputError, match="north was promised, and its row differs"):
        desk.tries(Import(Trips((shifted(NORTH, 60),))))


def test_a_solve_is_merged_with_the_calls_that_came_meanwhile_but_not_with_another_service():
    desk = Desk(service(van(2)), NORTH, trip("gone", 30, 20, "09:00"))
    schedule = solved(desk.day, None, 0.2)
    desk.does([Cancel("gone"), Book((SOUTH,))])
    desk.does(schedule)
    assert desk.day.carriers.keys() == {"north", "south"}
    desk.day = open_workday(service(van(3)), desk.day.state)
    assert desk.refuses(schedule).cause == "stale"


def test_a_stricter_service_moves_what_it_can_and_drops_nobody():
    desk = Desk(service(van(2)), NORTH, trip("late", 30, 20, "13:00"))
    desk.does(Move("late", "1"))
    for vans, exceptions in (1, [("shift_length", "1")]), (2, []):
        desk.day = open_workday(service(van(vans, longest=120)), desk.day.state)
        desk.does(ChangeService())
        assert (desk.day.schedule.served, list(desk.exceptions)) == (2, exceptions)


def test_a_standing_order_takes_its_usual_run():
    desk = Desk(service(van(2)), NORTH, trip("other", 22, 32, "08:00", seats=4))
    for run in "12":
        booked = desk.tries(Book((trip("s", 31, 0, "09:00"),), standing_order="o", preferred_run=run)).workday
        assert booked.carriers["s"] == run


def test_a_need_that_is_spelt_like_the_taxi_s_name_is_a_need_like_any_other():
    needy = replace(NORTH, needs=(TAXI,))
    assert Desk(service(overflow=Overflow(10))).refuses(Book((needy,))).cause == "needs"
    assert Desk(service(van(features=(TAXI,)), overflow=Overflow(99)), needy).day.carriers == {"north": "1"}


def test_no_booking_or_offer_puts_more_vans_on_the_road_than_the_agency_owns():
    desk = Desk(replace(service(van(3, longest=120)), max_at_once=1), trip("a", 10, 20, "08:00"))
    refusal = desk.refuses(Book((trip("b", -10, -20, "08:00"),)))
    assert all(abs(move) >= 40 * 60 for offer in refusal.offers for _, move in offer.moves)
    desk.does(Book((trip("c", -10, -20, "12:00"),)))
    assert ([route.van for route in desk.day.schedule.routes], desk.exceptions) == (["1", "1"], {})


def test_improvement_calls_a_van_on_that_no_single_trip_would_pay_for():
    callers = [trip(f"t{number}", 10, 20, "08:00") for number in range(4)]
    desk = Desk(service(van(costs=Costs(100)), overflow=Overflow(30)), *callers)
    assert desk.day.schedule.operating_cost == 120
    desk.does(improved(desk.day, None, 0.02, lambda: False))
    assert (desk.day.schedule.operating_cost, desk.day.schedule.overflow) == (100, ())


def test_a_wait_aboard_that_cannot_be_avoided_is_kept_short():
    a = trip("a", 10, 20, "08:00", "08:20-08:45")
    desk = Desk(service(van(), max_idle=2), trip("b", 25, 28, "08:15", "08:18-08:30", boarding=8), a)
    desk.does(Cancel("b"))
    # The van is at 20 at 08:10, and the window opens at 08:20.
    assert (desk.stops("1")[1], desk.exceptions) == ("-a 08:20", {("idle", "a"): 8})
