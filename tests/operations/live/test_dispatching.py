"""A published day: moves, drivers' reports, breakdowns and rescues."""

from copy import copy
from dataclasses import replace

from jrtjax.operations import events
from jrtjax.operations.commitments import stranded
from jrtjax.operations.moves import move_options
from jrtjax.operations.progress.forecast import forecast
from jrtjax.operations.publishing import revision_of, to_reprint, to_ring
from jrtjax.operations.workday import TAXI
from jrtjax.problem.clock import parse_clock
from jrtjax.problem.costs import Overflow
from jrtjax.problem.delays import Delays
from tests.operations.live.days import Desk
from tests.support.builders import service, trip, van

OUT, HOME = trip("out", 10, 20, "08:00", rider="Ann"), trip("home", 20, 10, "12:00-12:10", rider="Ann")


def published(rules, *callers):
    desk = Desk(rules, *callers, name_of=lambda booked: booked.rider_id or booked.trip_id)
    desk.does(events.Publish())
    return desk


def test_a_published_shift_keeps_its_start():
    desk, early = published(service(), OUT), events.Book((trip("early", 5, 10, "07:30"),))
    assert desk.refuses(early).cause == "no_room"
    assert Desk(service(), OUT).does(early).workday.run("1").route.shift_start == parse_clock("07:25")
    desk.does(events.Cancel("out"))
    desk.does(events.Book((trip("later", 10, 20, "10:00"),)))
    assert desk.day.run("1").route.shift_start == parse_clock("07:50")


def test_a_booking_moves_at_most_three_published_trips():
    for riders, fits in (3, True), (4, False):
        # The party needs the whole bus, so everyone on it would have to change to the van.
        desk = Desk(service(van(), van(name="bus", seats=9)))
        for number in range(riders):
            desk.does(events.Book((trip(f"t{number}", 10, 20, "08:00"),)))
            bus = next(
                name
                for name in (*desk.day.state.runs, *desk.day.spares)
                if desk.day.kind_of(desk.day.run(name)).seats == 9
            )
            desk.does(events.Move(f"t{number}", bus))
            desk.does(events.Unlock(f"t{number}"))
        desk.does(events.Publish())
        answer = desk.tries(events.Book((trip("party", 10, 20, "08:00", seats=9),)), work=0.05)
        assert hasattr(answer, "workday") == fits


def test_the_runs_to_reprint_and_the_riders_to_ring():
    desk = published(service(), trip("a", 10, 20, "08:00-08:30", rider="Ann"))
    assert (to_reprint(desk.day), to_ring(desk.day), revision_of(desk.day, "1")) == ({}, {}, 1)
    desk.does(events.Book((trip("b", 20, 10, "08:10", rider="Bob", seats=4),)), "07:00")
    assert (to_reprint(desk.day), revision_of(desk.day, "1")) == ({"1": ["Bob is added"]}, 2)
    desk.does(events.Cancel("b"), "07:00")
    desk.does(events.Late("1", 12 * 60), "07:55")
    assert (to_reprint(desk.day), to_ring(desk.day)) == ({}, {"a": "The pickup is now at 08:12 (was 08:00)."})
    desk.does(events.Notified(trip_ids=("a",)), "07:56")
    assert to_ring(desk.day) == {}


def test_a_move_names_the_late_stop_and_can_be_forced_past_times_but_not_seats():
    a, b = trip("a", 10, 20, "08:00", rider="Ann"), trip("b", 22, 30, "08:05", rider="Bob")
    desk = published(service(van(3)), a, b, trip("full", 10, 40, "07:50", "08:40", seats=4))
    run_a, run_full = desk.day.carriers["a"], desk.day.carriers["full"]
    options = {option.run: option for option in move_options(desk.day, "b", None)}
    # From 20 at 08:10 the van is at 22 at 08:12.
    assert (options[run_a].fits, options[run_a].late_trip_id, options[run_a].minutes) == (False, "b", 7)
    refusal = desk.refuses(events.Move("b", run_a))
    assert (refusal.reason, refusal.forcible) == (f"Bob cannot go on run {run_a}: Bob is picked up 7 min late.", True)
    outcome = desk.does(events.Move("b", run_a, force=True))
    assert (desk.exceptions, outcome.broken_promises) == (
        {("window", "b"): 7},
        (f"run {run_a}: Bob is picked up 7 min late",),
    )
    desk.does(events.Repair(), consent=True)
    assert desk.day.carriers == {"a": run_a, "b": run_a, "full": run_full}
    small = published(service(van(name="bus"), van(name="car", seats=1)), replace(a, seats=2))
    refusal = small.refuses(events.Move("a", *small.day.spares, force=True))
    assert (refusal.cause, refusal.forcible) == ("seats", False)


def test_a_promise_is_dropped_only_with_consent_and_no_move_restores_it():
    desk = published(service(van(2)), trip("a", 10, 20, "12:00"), trip("b", -10, -20, "12:00"))
    breakdown, other = events.Breakdown(desk.day.carriers["b"]), desk.day.carriers["a"]
    assert desk.refuses(breakdown, "09:00").consequences[0].startswith("b can no longer be served")
    desk.does(breakdown, "09:00", consent=True)
    assert list(to_ring(desk.day)) == ["b"]
    desk.does(events.Move("a", TAXI, force=True), "09:01")
    assert desk.day.carriers == {"a": TAXI}
    desk.does(events.Repair(), "09:02")
    assert desk.day.carriers == {"a": TAXI, "b": other}


def test_a_broken_van_stops_where_it_is_and_another_collects_its_rider():
    desk = published(service(van(2)), trip("a", 10, 40, "08:00", "08:00-08:45"))
    desk.does(events.Breakdown("1"), "08:10")
    # It is at 20, which the other van reaches from the depot at 08:30.
    assert (desk.stops("1"), desk.stops("2")) == (["+a 08:00", "-a 08:10"], ["+a+ 08:30", "-a+ 08:50"])
    assert desk.exceptions in ({("window", "a+"): 5}, {("window", "a+"): 6})
    clash = events.Book((trip("b", -10, -20, "09:30"),))
    assert desk.refuses(clash, "09:00").cause in ("too_late", "no_room")
    desk.does(events.BackInService("1"), "09:00")
    assert desk.does(clash, "09:00").workday.carriers["b"] == "1"


def stranding(*vehicles, **rules):
    """Ann is out, her van leaves the road at 09:00, and the other has a promise in the south at noon."""
    desk = published(service(*vehicles, **rules), (OUT, HOME), trip("south", -5, -10, "12:00"))
    return desk, events.OutOfService(desk.day.carriers["out"])


def test_a_rider_who_is_out_is_brought_home_late():
    desk, off = stranding(van(2))
    without = desk.tries(off, "09:00", consent=True, rescue=False).workday
    assert stranded(without, None) == ["home"]
    desk.does(off, "09:00")
    # The other van picks up at -5 at noon, and is at 20 at 12:25.
    assert (desk.exceptions, stranded(desk.day, None), desk.day.schedule.served) == ({("window", "home"): 15}, [], 3)


def test_a_rider_who_is_out_is_brought_home_in_overtime_by_taxi_or_by_an_extra_van():
    desk = published(service(van(longest=120)), OUT)
    call = events.Book((), will_call=(trip("home", 20, 10, "00:00-30:00", rider="Ann"),))
    desk.does(call)
    overtime = copy(desk)
    overtime.does(events.Ready("home", parse_clock("09:40")), "08:05")
    assert overtime.exceptions == {("shift_length", "1"): 10}
    lost = desk.tries(events.Ready("home", parse_clock("15:00")), "14:30", rescue=False).workday
    assert stranded(lost, None) == ["home"]
    desk.does(events.Ready("home", parse_clock("15:00")), "14:30")
    assert (desk.exceptions, desk.stops("2")) == ({("fleet", "2"): 0}, ["+home 15:00", "-home 15:10"])
    taxis = published(service(van(longest=120), overflow=Overflow(99, max_trips=0)), OUT)
    taxis.does([call, events.Ready("home", parse_clock("15:00"))], "14:30")
    assert (taxis.exceptions, taxis.day.carriers["home"]) == ({("overflow", "home"): 0}, TAXI)


def test_a_no_show_names_the_rider_s_return():
    desk = published(service(), (OUT, HOME))
    assert desk.does(events.NoShow("out"), "08:05").return_trips == ("home",)
    assert (desk.stops("1"), stranded(desk.day, None)) == (["+home 12:00", "-home 12:10"], [])


def test_a_driver_s_reports_put_later_stops_back_move_no_trip_and_count_once():
    desk = published(service(van(2), dwell=2), OUT, trip("next", 20, 30, "08:14-08:20", seats=4))
    for event in (
        events.Arrived("out", "pickup", parse_clock("08:04")),
        events.Done("out", "pickup", parse_clock("08:10"), True),
    ):
        assert not desk.does(event, "08:10").repeated
        assert desk.does(event, "08:10").repeated
    assert desk.stops("1") == ["+out 08:04", "-out 08:20", "+next 08:22", "-next 08:34"]
    assert set(desk.day.carriers.values()) == {"1"}


def test_a_repair_is_proposed_while_every_planned_time_still_keeps_the_rules():
    rules = service(van(2))
    desk = published(rules, trip("a", 10, 40, "08:00-08:20"), trip("b", 45, 50, "08:35-08:45", "08:35-08:50"))
    desk.day = replace(desk.day, service=replace(rules, delays=Delays(0.2, 0)))
    desk.does(events.Expected("a", "pickup", parse_clock("08:10")), "07:45")
    risk = forecast(desk.day, parse_clock("07:45"))
    # On average the van is at b's door just as the window closes.
    assert (desk.exceptions, desk.stops("1")[2]) == ({}, "+b 08:45")
    assert 0.35 < risk.stops["b", "pickup"].chance_late < 0.6
    assert abs(risk.stops["b", "pickup"].expected - parse_clock("08:45")) < 90
    assert risk.repair_advised
    desk.does(events.Repair(), "07:45")
    assert desk.day.carriers == {"a": "1", "b": "2"}


def test_a_move_sends_no_other_rider_by_taxi():
    desk = Desk(service(van(3), overflow=Overflow(400)), trip("a", 10, 20, "08:00"), trip("b", 30, 31, "08:00"))
    assert desk.refuses(events.Move("a", desk.day.carriers["b"])).forcible


def test_a_reason_for_people_has_no_trip_ids_and_uses_the_agency_s_clock():
    legs = trip("t1", 10, 20, "13:00", rider="Ann"), trip("t2", 20, 10, "15:00", rider="Ann")
    desk = published(replace(service(van(2)), clock_hours=12), legs, trip("b", -10, -20, "13:00", rider="Bob"))
    outcome = desk.does(events.Breakdown(desk.day.carriers["t1"]), "09:00", consent=True)
    words = " ".join(outcome.broken_promises)
    assert "the rider's other trip, from 1:00 PM" in words
    assert not any(part in words for part in ("t1", "t2", "13:", "15:"))


def test_riders_share_an_extra_van_that_none_alone_is_worth():
    # Each would be 40 minutes late on the other van, which harms one rider less than an extra van does.
    riders = [
        tuple(replace(leg, trip_id=f"{leg.trip_id}{n}", rider_id=f"r{n}") for leg in (OUT, HOME)) for n in range(3)
    ]
    for count, exceptions in (1, {("window", "home0"): 40}), (3, {("fleet", "3"): 0}):
        desk = published(service(van(2)), *riders[:count], trip("south", -30, -30, "12:00"))
        desk.does(events.OutOfService(desk.day.carriers["out0"]), "09:00")
        assert desk.exceptions == exceptions
