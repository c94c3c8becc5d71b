"""Seeded small days, crowded enough that the rules decide who is served."""

import random
from dataclasses import replace

import numpy as np

from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.geography.travel import TravelSettings, TravelTimes
from jrtjax.problem.screening.contradictions import contradictions
from jrtjax.problem.service import BreakRule, Service, TripRules, VehicleType
from jrtjax.problem.trips import Trip, Trips, Window
from tests.support import further_rules
from tests.support.builders import Case, at, straight_times

RULES = ("riders", "legs", "grid", "ride", "loads", "boarding", "fleet", "breaks", "must_serve", "roads")
STREET, ROSTER, MONEY = map(tuple, (further_rules.STREET, further_rules.ROSTER, further_rules.MONEY))
LIMITS = tuple(further_rules.LIMITS)
ALL_RULES = RULES + STREET + ROSTER + MONEY + LIMITS
OPENS = 7 * HOUR
_RUSH = {"periods", "fast_periods"}
_COUPLING = {"legs", "links", "max_at_once"}


def random_case(seed, size=5, rules=None, also=()):
    """A day of `size` trips under the named `rules`, by default each of RULES with even odds, and those in `also`.

    "riders" ties trips together, "legs" gives them overlapping windows, and "roads" makes travel asymmetric and
    breaks the triangle inequality. Riders' time counts only with "ride_weight" or "rider_cost". The fleet grows with
    `size`. Brute force is quick up to six trips.
    """
    rng = random.Random(seed)
    rules = ({rule for rule in RULES if rng.random() < 0.5} if rules is None else set(rules)) | set(also)
    assert rules <= set(ALL_RULES), rules
    if rules & _RUSH and rules & {"costs", "rider_cost"} and rules & _COUPLING:
        # Brute force tries every combination of starts for routes that share a rider or a van.
        rules.add("grid")
    if "range" in rules:
        # A matrix file has no distances.
        rules.discard("roads")
    places = [at(rng.uniform(-9, 9), rng.uniform(-9, 9)) for _ in range(size + 3)]
    trips = list(_trips(rng, size, rules, places))
    vehicles = _vehicles(rng, size, rules, places)
    service = Service(vehicles, _trip_rules(rng, rules), TravelSettings(speed_kmh=60, road_factor=1))
    for name, draw in further_rules.DRAW.items():
        if name in rules:
            trips, service = draw(random.Random(f"{seed} {name}"), trips, service)
    for index in range(size):
        if trips[index].needs and any(contradictions(trips[: index + 1], service.vehicle_types)):
            trips[index] = replace(trips[index], needs=())
    if any(contradictions(trips, service.vehicle_types)):
        trips = [replace(t, needs=()) for t in trips]
    trips = Trips(tuple(trips))
    travel = straight_times(trips, service)
    return Case(trips, service, _roads(rng, travel) if "roads" in rules else travel)


def mixed_case(seed, size=5, odds=0.25):
    """A day with any mix of all the rules. With rush hours, riders' time has no rate, so brute force is exact."""
    also = set(some_of(ALL_RULES[len(RULES) :], seed, odds))
    return random_case(seed, size, also=also - {"ride_weight", "rider_cost"} if also & _RUSH else also)


def some_of(rules, seed, odds=0.35):
    """Each of the rules with these odds, for `also`."""
    rng = random.Random(f"{seed} {rules}")
    return tuple(rule for rule in rules if rng.random() < odds)


def _trips(rng, size, rules, places):
    last = None
    for number in range(size):
        origin, destination = rng.choice(places), rng.choice(places)
        rider, opens = f"r{number}", OPENS + 10 * MINUTE + rng.randrange(100 * MINUTE)
        if last and rules & {"riders", "legs"} and rng.random() < 0.4:
            rider, origin = last.rider_id, last.dropoff
            stay = rng.randrange(20 * MINUTE) if "legs" in rules else rng.randrange(70 * MINUTE, 80 * MINUTE)
            if last.pickup_window.earliest + stay < OPENS + 150 * MINUTE:
                opens = last.pickup_window.earliest + stay
            else:
                rider = f"r{number}"
        pickup = Window(opens, opens + rng.choice((0, 5, 15, 20, 30)) * MINUTE)
        arrives = opens + rng.choice((0, 0, 10, 25)) * MINUTE
        dropoff = Window(arrives, max(arrives, pickup.latest + rng.randrange(15 * MINUTE, 36 * MINUTE)))
        last = Trip(f"t{number}", origin, destination, pickup, dropoff, rider, **_needs(rng, rules))
        yield last


def _needs(rng, rules):
    needs = {"seats": rng.choice((1, 1, 2))}
    if "loads" in rules:
        chair = int(rng.random() < 0.35)
        needs = {"seats": 1 - chair, "wheelchairs": chair, "companions": rng.choice((0, 0, 1, 2))}
    if "boarding" in rules and rng.random() < 0.5:
        needs |= {"boarding": rng.randrange(6 * MINUTE), "alighting": rng.choice((None, 0, 200))}
    if "ride" in rules and rng.random() < 0.25:
        needs["max_ride"] = rng.randrange(8 * MINUTE, 25 * MINUTE)
    return needs | {"must_serve": "must_serve" in rules and rng.random() < 0.3}


def _trip_rules(rng, rules):
    limits = [{"max_ride": 17 * MINUTE}, {"ride_factor": 1.5}, {"ride_factor": 1.2, "ride_extra": 6 * MINUTE}]
    return TripRules(
        dwell=rng.choice((0, 1, 2, 3)) * MINUTE,
        all_or_nothing="riders" in rules,
        legs_in_order="legs" not in rules or rng.random() < 0.85,
        ride_weight=0,
        **(rng.choice(limits) if "ride" in rules else {}),
    )


def _vehicles(rng, size, rules, places):
    scale = max(1, size // 6)
    if "fleet" not in rules:
        return (_vehicle(rng, "van", rng.choice((1, 1, 2)) * scale, rules, places),)
    bus = _vehicle(rng, "bus", scale, rules, places)
    bus = replace(bus, earliest_start=OPENS + rng.randrange(HOUR), latest_end=OPENS + rng.randrange(2 * HOUR, 4 * HOUR))
    return _vehicle(rng, "van", scale, rules, places), bus


def _vehicle(rng, name, count, rules, places):
    rest = None
    if "breaks" in rules and rng.random() < 0.85:
        earliest = rng.randrange(45 * MINUTE)
        rest = BreakRule(rng.choice((5, 10, 20)) * MINUTE, earliest, earliest + rng.choice((0, 15, 30, 45)) * MINUTE)
    return VehicleType(
        name=name,
        count=count,
        seats=rng.choice((2, 3, 4)),
        depot=rng.choice(places),
        earliest_start=OPENS,
        latest_end=OPENS + rng.choice((150, 200, 240)) * MINUTE,
        max_duration=rng.choice((70, 100, 130, 240)) * MINUTE,
        step=rng.choice((7, 15, 30)) * MINUTE if "grid" in rules else 0,
        wheelchairs=rng.choice((0, 1, 1, 2)) if "loads" in rules else 0,
        driver_break=rest,
    )


def _roads(rng, travel):
    factors = [rng.choice((0.2, 0.6, 1, 1, 1.3, 4)) for _ in range(travel.seconds.size)]
    times = travel.seconds * np.reshape(factors, travel.seconds.shape)
    return TravelTimes(travel.index, times.astype(np.int32), metric=False)
