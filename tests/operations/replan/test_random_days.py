"""Random days, with random reports at a random time."""

import random
from dataclasses import replace

import pytest

import jrtjax
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.trips import Trips
from jrtjax.solver.model.timetable import by_taxi, routes_of
from jrtjax.solver.search.annealing import insert_leftovers
from tests.operations.replan.days import kinds
from tests.support.builders import schedule_of
from tests.support.offers import with_moves
from tests.support.random_days import MONEY, OPENS, ROSTER, STREET, random_case, some_of


def random_day(seed, size=14):
    """Two days in three have some of the street's rules, the roster's and the prices."""
    return random_case(seed, size, also=some_of(STREET + ROSTER + MONEY, seed) if seed % 3 else ())


def first_schedule(day):
    tours = insert_leftovers(day.day, [])
    routes = [replace(made, vehicle=f"v{number}") for number, made in enumerate(routes_of(day.day, tours))]
    return schedule_of(day.trips, routes, [day.trips[number].trip_id for number in by_taxi(day.day, tours)])


def disturbed_day(seed):
    """A schedule of most of a random day, and what replanning makes of it at a random time."""
    rng, day = random.Random(seed), random_day(seed)
    riders = {booked.rider_id for booked in day.trips if rng.random() < 0.75}
    known = day._replace(trips=Trips(tuple(booked for booked in day.trips if booked.rider_id in riders)))
    old = first_schedule(known)
    reports = {
        "now": OPENS + rng.randrange(100 * 60),
        "cancel": [booked.trip_id for booked in known.trips if rng.random() < 0.15],
        "out_of_service": [made.vehicle for made in old.routes if rng.random() < 0.2],
    }
    return day, old, reports, jrtjax.replan(*day[:2], old, travel=day.travel, work=0.003, **reports)


def assert_the_past_stands(day, old, reports, result):
    now, booked = reports["now"], {one.trip_id: one for one in day.trips}
    before = {made.vehicle: made for made in old.routes}
    assert {name for name, made in before.items() if made.shift_start <= now} <= {r.vehicle for r in result.routes}
    for made in result.routes:
        was = before.get(made.vehicle)
        if not was or was.shift_start > now:
            assert made.shift_start >= now
            assert made.vehicle not in reports["out_of_service"]
            continue
        past = tuple(stop for stop in was.stops if stop.time <= now)
        assert (made.shift_start, made.stops[: len(past)]) == (was.shift_start, past)
        begun = tuple(rest for rest in was.breaks if rest.start <= now)
        assert [(rest.start, rest.end) for rest in made.breaks[: len(begun)]] == [(r.start, r.end) for r in begun]
        assert all(rest.start >= now for rest in made.breaks[len(begun) :])
        here = next(kind.depot for kind in day.service.vehicle_types if kind.name == made.vehicle_type)
        for stop in made.stops:
            place = getattr(booked[stop.trip_id], stop.kind)
            # With idling limited, a vehicle that has riders aboard is on the move.
            drive = day.travel.between(here, place) if day.service.rules.max_idle is None else 0
            assert stop in was.stops or stop.time >= arrival(day.service.travel.periods, now, drive)
            if stop.kind == "pickup" and stop not in past:
                assert stop.trip_id not in reports["cancel"] and made.vehicle not in reports["out_of_service"]
            here = place


@pytest.mark.parametrize("seed", range(60))
def test_random_days_keep_their_past_and_their_rules(seed):
    day, old, reports, result = disturbed_day(seed)
    assert_the_past_stands(day, old, reports, result)
    assert set(old.overflow) - set(reports["cancel"]) <= set(result.schedule.overflow)
    # A rider may be left without a way home, or get it in another vehicle.
    excused = {"rider", "same_vehicle"} if reports["out_of_service"] else {"rider"}
    assert [fault for fault in result.faults if fault.rule not in excused] == []
    if day.travel.metric and day.service.rules.max_idle is None and not reports["out_of_service"]:
        assert "dropped" not in kinds(result).values()


@pytest.mark.parametrize("seed", range(40))
def test_with_no_reports_no_stop_changes(seed):
    day = random_day(seed)
    old, now = first_schedule(day), OPENS + random.Random(seed).randrange(150 * 60)
    refused = [entry.trip_id for entry in old.unserved]
    result = jrtjax.replan(*day[:2], old, now=now, cancel=refused, travel=day.travel, work=0.003)
    assert [made.stops for made in result.routes] == [made.stops for made in old.routes]
    assert (result.changes, result.faults) == ((), ())


def test_an_offer_made_during_the_day_can_be_taken_up():
    taken = 0
    for seed in range(25):
        day, _, reports, result = disturbed_day(seed)
        for offer in [offer for entry in result.unserved for offer in entry.offers if len(offer.moves) == 1][:2]:
            ((name, _),) = offer.moves
            others = [entry.trip_id for entry in result.unserved if entry.trip_id != name]
            moved = with_moves(day, dict(offer.moves))
            again = jrtjax.replan(
                moved.trips, result.service, result, now=reports["now"], cancel=others, travel=day.travel, work=0.001
            )
            assert (again.served, again.faults) == (result.served + 1, ()), (seed, offer)
            taken += 1
    assert taken > 10


def dispatched_day(seed):
    """A schedule of a random day, and what replanning makes of late vehicles, real times and no-shows."""
    rng, day = random.Random(seed), random_day(seed)
    old = first_schedule(day)
    now, reports = OPENS + rng.randrange(100 * 60), {"late": {}, "done": [], "no_show": []}
    for made in old.routes:
        last = [stop for stop in made.stops if stop.time <= now][-1:]
        if rng.random() < 0.4:
            reports["late"][made.vehicle] = rng.randrange(25)
        elif last and last[0].kind == "pickup" and rng.random() < 0.5:
            reports["no_show"].append(last[0].trip_id)
        elif last:
            reports["done"].append((last[0].trip_id, last[0].kind, rng.randint(last[0].time, now)))
    return day, old, now, reports, jrtjax.replan(*day[:2], old, now=now, travel=day.travel, work=0.003, **reports)


@pytest.mark.parametrize("seed", range(60))
def test_delays_make_only_the_delayed_vehicles_break_rules_and_are_remembered(seed):
    day, old, now, reports, result = dispatched_day(seed)
    held = {hold.vehicle for hold in result.schedule.holds}
    assert {fault.rule for fault in result.faults if fault.vehicle not in held} <= {
        "rider",
        "leg_order",
        "same_vehicle",
    }
    made = {(stop.trip_id, stop.kind, stop.time) for route in result.routes for stop in route.stops}
    assert made >= set(reports["done"])
    if day.travel.metric:
        assert "travel" not in {fault.rule for fault in result.faults}
    for route in old.routes:
        ahead = [stop for stop in route.stops if stop.time > now]
        for new in (new for new in result.routes if new.vehicle == route.vehicle in reports["late"] and ahead):
            times = [stop.time for stop in new.stops if (stop.trip_id, stop.kind) == (ahead[0].trip_id, ahead[0].kind)]
            assert not day.travel.metric or all(t >= ahead[0].time + 60 * reports["late"][route.vehicle] for t in times)
    again = jrtjax.replan(*day[:2], result, now=now, travel=day.travel, work=0.003)
    assert "dropped" not in kinds(again).values()
