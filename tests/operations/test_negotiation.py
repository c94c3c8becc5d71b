"""Flexible bookings, on days worked by hand."""

import datetime
from dataclasses import replace

import pytest

from jrtjax.api.workday import open_workday
from jrtjax.operations.apply import Outcome, Refusal, apply
from jrtjax.operations.events import Book, Move, Publish
from jrtjax.operations.negotiation.choice import TimeChooser
from jrtjax.operations.negotiation.demand import typical_day
from jrtjax.problem.clock import parse_clock
from jrtjax.problem.costs import Costs, Overflow
from tests.support.builders import service, trip, van
from tests.support.random_days import random_case

# One van with one seat, so that trips cannot overlap.
ONE_SEAT = service(van(seats=1))


def ride(name, at, **fields):
    """Ten minutes out along the road, and so ten minutes back for the van."""
    opens = parse_clock(at) // 60
    return trip(name, 10, 20, at, f"{at}-{(opens + 10) // 60}:{(opens + 10) % 60:02}", **fields)


def booked(day, *trips, minutes=0, sample=()):
    return apply(day, Book(trips, flexible_minutes=minutes), None, work=0.02, choose_time=TimeChooser(lambda: sample))


def shift_of(answer, asked):
    promised = answer.workday.trip(asked.trip_id)
    windows = [(getattr(promised, name), getattr(asked, name)) for name in ("pickup_window", "dropoff_window")]
    (shift,) = {getattr(new, end) - getattr(old, end) for new, old in windows for end in ("earliest", "latest")}
    return shift // 60


@pytest.fixture(params=[False, True], ids=["open", "published"])
def busy_at_nine(request):
    day = booked(open_workday(ONE_SEAT), ride("dawn", "07:00")).workday
    day = booked(day, ride("first", "09:00")).workday
    return apply(day, Publish(), None).workday if request.param else day


def test_a_time_that_fits_is_kept(busy_at_nine):
    assert shift_of(booked(busy_at_nine, asked := ride("b", "11:00"), minutes=30), asked) == 0


def test_a_trip_moves_as_far_as_it_must_and_no_further_than_allowed(busy_at_nine):
    # The van is back at the pickup at 09:20. To go first, the trip would have to start by 08:40.
    asked = ride("b", "09:05")
    assert isinstance(booked(busy_at_nine, asked, minutes=14), Refusal)
    answer = booked(busy_at_nine, asked, minutes=20)
    assert shift_of(answer, asked) == 15
    assert answer.workday.faults() == []
    assert booked(answer.workday, asked, minutes=20).repeated


def test_an_appointment_never_moves_later(busy_at_nine):
    asked = ride("b", "09:05", appointment=parse_clock("09:15"))
    assert isinstance(booked(busy_at_nine, asked, minutes=20), Refusal)
    assert shift_of(booked(busy_at_nine, asked, minutes=25), asked) == -25


def test_a_return_never_moves_earlier(busy_at_nine):
    out, back = ride("out", "08:00", rider="r"), ride("back", "08:55", rider="r")
    assert isinstance(booked(busy_at_nine, out, back, minutes=20), Refusal)
    assert shift_of(booked(busy_at_nine, out, back, minutes=25), back) == 25


def test_history_moves_a_caller_out_of_the_way_of_later_ones_but_refuses_nobody():
    # Each ride and its way back take 20 minutes, so all three fit only at 09:00, 09:20 and 09:40.
    sample = [ride(name, at) for name, at in (("gone", "06:30"), ("x", "09:10"), ("y", "09:30"))]
    asked, empty = ride("a", "09:10"), open_workday(ONE_SEAT)
    assert shift_of(booked(empty, asked, minutes=10), asked) == 0
    answer = booked(empty, asked, minutes=10, sample=sample)
    assert shift_of(answer, asked) != 0
    assert list(answer.workday.state.bookings) == ["a"]
    for later in sample[1:]:
        answer = booked(answer.workday, later, minutes=10, sample=sample)
        assert isinstance(answer, Outcome)
    crowd = [ride(str(number), "09:10") for number in range(30)]
    assert isinstance(booked(empty, asked, minutes=1, sample=crowd), Outcome)


@pytest.mark.parametrize("seed", range(6))
def test_every_rule_and_promise_holds_on_random_days(seed):
    trips, rules, travel = random_case(seed, size=12)
    day, riders = open_workday(rules, travel=travel), {}
    for one in trips:
        riders.setdefault(one.rider_id or one.trip_id, []).append(one)
    promised = {}
    for legs in riders.values():
        if isinstance(answer := booked(day, *legs, minutes=20, sample=trips), Outcome):
            day = answer.workday
            assert all(abs(shift_of(answer, leg)) <= 20 for leg in legs)
            promised |= {leg.trip_id: day.trip(leg.trip_id).pickup_window for leg in legs}
        assert day.faults() == []
        assert {name: day.trip(name).pickup_window for name in day.carriers} == promised
    assert promised


def test_the_sample_is_a_recent_day_of_the_same_weekday_or_else_a_busy_one():
    def days(sizes):
        return {
            label: [replace(ride("t", "09:00"), trip_id=str(n)) for n in range(size)] for label, size in sizes.items()
        }

    saturday = datetime.date(2026, 3, 7)
    assert len(typical_day(days({"2026-02-27": 50, "2026-02-28": 7}), saturday)) == 7
    assert len(typical_day(days({"a": 5, "b": 5, "c": 5, "d": 40}), saturday)) == 40
    assert typical_day({}, saturday) == ()


@pytest.mark.parametrize(
    "sample", [(), [trip(str(n), 10, 12, "09:00-12:00") for n in range(9)]], ids=["none", "history"]
)
def test_a_rider_aboard_at_a_forced_stop_stays_on_that_run(sample):
    day = booked(open_workday(service(van(2))), trip("a", 10, 40, "08:00")).workday
    day = booked(day, trip("b", 30, 50, "08:05")).workday
    day = apply(day, Move("b", day.carriers["a"], force=True), None).workday
    assert day.schedule.exceptions
    for number in range(4):
        answer = booked(day, trip(f"c{number}", 30, 45, "08:20-08:50"), minutes=30, sample=sample)
        assert answer.workday.faults() == []
        assert answer.workday.carriers["b"] == day.carriers["b"]
        day = answer.workday


def test_on_a_priced_day_a_caller_is_moved_to_save_a_shift_and_not_otherwise():
    # At 09:05 the trip needs the second van. A quarter of an hour later it drives as far, and needs none.
    def shift_with(**costs):
        day = booked(open_workday(service(van(2, seats=1, **costs))), trip("first", 0, 10, "09:00", "09:10")).workday
        return shift_of(booked(day, asked := trip("b", 0, 10, "09:05", "09:15"), minutes=20), asked)

    assert (shift_with(), shift_with(costs=Costs(per_shift=100, per_driving_hour=10))) == (0, 15)


def test_a_caller_who_would_go_by_taxi_is_timed_for_the_van_that_later_callers_will_fill():
    # The three trips pay for a shift together, and no one of them does alone.
    rules = service(van(seats=1, costs=Costs(per_shift=50)), overflow=Overflow(per_trip=30))
    sample = [ride(name, at) for name, at in (("gone", "06:30"), ("x", "09:10"), ("y", "09:30"))]
    asked, empty = ride("a", "09:10"), open_workday(rules)
    assert shift_of(booked(empty, asked, minutes=10), asked) == 0
    assert shift_of(booked(empty, asked, minutes=10, sample=sample), asked) != 0
