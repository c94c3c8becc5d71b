import random
from dataclasses import replace
from itertools import product

import pytest

from jrtjax.operations.explain.offers import OfferFinder
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.costs import Overflow
from jrtjax.problem.trips import legs_by_rider
from tests.operations.explained import explained
from tests.support.builders import case, schedule_of, trip, van
from tests.support.offers import plans_by_vehicle, taken_up, with_moves, with_trips
from tests.support.plan_timing import Facts, Plan
from tests.support.random_days import ROSTER, STREET, random_case, some_of


def clash():
    """The van leaves 10 at 08:00 with the must-serve trip, and is free at 20 at 08:10."""
    return case([trip("first", 10, 20, "08:00", "08:10", must_serve=True), trip("a", -5, 0, "08:00-08:05")])


def test_the_nearest_earlier_and_later_times_are_offered():
    entry = explained(clash())[1]["a"]
    # To be at 10 by 08:00, leave -5 at 07:45. Afterwards it takes 25 minutes to get there.
    assert [offer.moves for offer in entry.offers] == [(("a", -15 * 60),), (("a", 30 * 60),)]
    assert entry.reason == (
        "no room was found in this schedule; there is room to pick up "
        "a at 07:45 (window 15 min earlier), or a at 08:35 (window 30 min later)"
    )


def test_without_time_there_are_reasons_but_no_claims_about_offers():
    assert explained(clash(), work=0)[1]["a"].reason == "no room was found in this schedule"


def test_both_legs_move_so_that_one_shift_holds_them():
    # As booked, the legs would take the one van from 07:00 to 16:30, and a shift lasts eight hours.
    legs = [trip("out", 10, 20, "07:10", rider="r"), trip("back", 20, 10, "16:10", rider="r")]
    nearest = explained(case(legs))[1]["out"].offers[0]
    (_, later), (_, earlier) = nearest.moves
    assert later - earlier == 90 * 60


def test_the_first_leg_leaves_the_only_bus_to_the_second():
    legs = [trip("out", 10, 20, "07:10", rider="r"), trip("back", 20, 10, "17:10", rider="r", seats=9)]
    day = case(legs, van(name="bus", seats=9), van())
    (offer,) = OfferFinder(day.day, []).offers([0, 1])
    assert offer.moves == (("out", 0), ("back", 0))
    assert [vehicle for vehicle, _ in offer.stops[::2]] == ["spare van 1", "spare bus 1"]


def test_a_leg_that_a_taxi_can_take_needs_no_offer():
    legs = [trip("a", -5, 0, "08:00-08:05", rider="r", no_taxi=True), trip("home", 0, -5, "23:00", rider="r")]
    day = case([replace(clash().trips[0], no_taxi=True), *legs], overflow=Overflow())
    assert explained(day)[1]["a"].offers[0].moves == (("a", -15 * 60),)


def test_no_move_changes_which_legs_stay_with_one_vehicle():
    # Half an hour later there is room, but the unserved third leg would then come between the two.
    legs = [trip("a", -5, 0, "08:00-08:05", rider="r", same_vehicle=True), trip("b", 0, -5, "08:20-08:45", rider="r")]
    day = case([clash().trips[0], *legs], all_or_nothing=False)
    assert any(offer.moves[0][1] > 0 for offer in explained(day)[1]["a"].offers)
    day = case([*day.trips, trip("c", 0, 1, "08:25", rider="r", seats=9)], all_or_nothing=False)
    assert [offer.moves for offer in explained(day)[1]["a"].offers] == [(("a", -15 * 60), ("b", 0))]


def test_two_riders_who_want_the_same_room():
    first = trip("first", 10, 20, "08:00", "08:10", must_serve=True)
    entries = explained(case([first, *(trip(name, -5, 0, "08:00-08:05", seats=4) for name in "ab")]))[1]
    # With a picked up at 07:45, b must be set down by 07:40.
    assert [(offer.moves[0][1] // 60, offer.joint) for offer in entries["a"].offers] == [(-15, True), (30, False)]
    assert [(o.moves[0][1] // 60, o.joint) for o in entries["b"].offers] == [(-15, False), (-25, True), (30, False)]
    assert "(window 15 min earlier) unless another rider takes that room, or b at 07:35 (" in entries["b"].reason


def test_every_offer_can_be_taken_up_and_the_joint_ones_together():
    sizes = set()
    for seed in range(50):
        day = random_case(seed, size=9, also=some_of(STREET + ROSTER, seed))
        routes, entries = explained(day)
        offers = {offer for entry in entries.values() for offer in entry.offers}
        for chosen in [*([offer] for offer in offers), [offer for offer in offers if offer.joint]] if offers else ():
            moved, new_routes = taken_up(day, routes, *chosen)
            assert new_routes, (seed, chosen)
            schedule = schedule_of(moved.trips, new_routes)
            assert check(*moved, schedule) == [], (seed, chosen)
            moves = [move for offer in chosen for _, move in offer.moves]
            assert schedule.served == len(day.trips) - len(entries) + len(moves)
            assert all(abs(move) <= 3600 for move in moves)
            sizes.add((seed, len(chosen), len(moves)))
    assert len(sizes) > 25
    assert any(riders == 1 < legs for _, riders, legs in sizes) and any(riders > 1 for _, riders, _ in sizes)


def fits(day, routes, legs):
    facts, plans = Facts(day), plans_by_vehicle(day, routes)
    for vehicle, kind in enumerate(facts.fleet):
        idle = kind.count - sum(plan.vehicle == vehicle for plan in plans.values())
        plans |= {(vehicle, number): Plan(vehicle, ()) for number in range(min(idle, len(legs)))}
    for names in product(plans, repeat=len(legs)):
        added = {name: [leg for leg, its in zip(legs, names, strict=True) if its == name] for name in names}
        if with_trips(facts, plans, added):
            return True
    return False


@pytest.mark.parametrize("seed", range(8))
def test_no_smaller_move_fits_than_the_one_offered(seed):
    day = random_case(seed, size=6, rules=("grid", "ride", "loads", "breaks"), also=some_of(STREET, seed))
    routes, entries = explained(day)
    for number, booked in enumerate(day.trips):
        if (entry := entries.get(booked.trip_id)) and entry.cause == "no_room":
            nearest = abs(entry.offers[0].moves[0][1]) // 60 if entry.offers else 61
            for minutes in range(1 - nearest, nearest):
                assert not fits(with_moves(day, {booked.trip_id: 60 * minutes}), routes, [number]), minutes


@pytest.mark.parametrize("seed", range(20))
def test_no_smaller_moves_fit_both_legs(seed):
    """Those just short of the offer, and a sample of the rest."""
    rng, day = random.Random(seed), random_case(seed, size=6, rules=("riders", "grid", "ride", "loads", "breaks"))
    routes, entries = explained(day)
    for legs in (legs for legs in legs_by_rider(day.trips) if len(legs) == 2):
        first, second = (day.trips[leg] for leg in legs)
        if (entry := entries.get(first.trip_id)) and entry.cause == "no_room":
            nearest = sum(abs(move) for _, move in entry.offers[0].moves) // 60 if entry.offers else 121
            apart = (second.pickup_window.earliest - first.pickup_window.earliest) // 60
            pairs = [
                (a, b) for a, b in product(range(-60, 61), repeat=2) if abs(a) + abs(b) < nearest and a - b < apart
            ]
            closest = [(a, b) for a, b in pairs if abs(a) + abs(b) == nearest - 1]
            for a, b in [*rng.sample(closest, min(30, len(closest))), *rng.sample(pairs, min(20, len(pairs)))]:
                assert not fits(with_moves(day, {first.trip_id: 60 * a, second.trip_id: 60 * b}), routes, legs), (a, b)
