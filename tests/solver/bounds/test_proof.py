from dataclasses import replace

import pytest

from jrtjax.solver.bounds.certificate import Certificate
from jrtjax.solver.bounds.proof import prove
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns import exact_pricing
from jrtjax.solver.model.timetable import served
from jrtjax.solver.search.annealing import good_plans
from tests.support.brute_force import best_schedule
from tests.support.builders import case, trip, van
from tests.support.random_days import LIMITS, RULES, mixed_case, random_case


def proved(day, work=1.0):
    return prove(day, Budget(work, counted=True))


def with_vehicles(small, count):
    (vehicle,) = small.service.vehicle_types
    return small._replace(service=replace(small.service, vehicle_types=(replace(vehicle, count=count),)))


def test_under_any_rules_the_bound_is_never_below_brute_force_and_is_mostly_equal():
    days = [mixed_case(seed) if seed % 4 else random_case(seed, rules=RULES, also=LIMITS) for seed in range(40)]
    gaps = [proved(small.day, 0.3).bound - best_schedule(small).most_served for small in days]
    assert min(gaps) == 0
    assert gaps.count(0) >= 36


def test_the_limit_on_vans_at_once_lowers_the_bound():
    # Four vans could serve all four, but two are at eight and two at noon, each pair far apart.
    trips = [trip(f"{at} {side}", 30 * side, 40 * side, at) for at in ("08:00", "12:00") for side in (1, -1)]
    assert [proved(case(trips, van(4, longest=120), max_at_once=most).day).bound for most in (1, 2)] == [2, 4]


def test_no_stop_comes_between_legs_for_which_the_van_waits():
    trips = [
        trip("out", 5, 30, "08:00", "08:00-08:30", rider="r", vehicle_waits=True),
        trip("back", 30, 5, "10:00", rider="r"),
        trip("between", 30, 31, "09:00"),
    ]
    assert proved(case(trips, van(1)).day).bound == 2


@pytest.mark.parametrize("seed", range(6))
def test_a_certificate_holds_at_other_fleet_sizes(seed):
    small = with_vehicles(random_case(seed, rules=("riders", "grid", "breaks", "roads")), 1)
    certificate = proved(small.day)
    for count in 1, 2, 3:
        assert certificate.at([count]) >= best_schedule(with_vehicles(small, count)).most_served


@pytest.mark.parametrize("cap", [None, "MAX_STATES", "MAX_GAINS", "MAX_LABELS"])
def test_with_relaxed_ride_limits_or_a_cap_it_stays_above_the_search(monkeypatch, cap):
    if cap:
        monkeypatch.setattr(exact_pricing, cap, 30)
    day = with_vehicles(random_case(5, size=36, rules=("riders", "ride", "grid")), 2).day
    bound = proved(day, 0.4).bound
    assert served(good_plans(day, Budget(0.1, counted=True), 1)[0]) <= bound <= Certificate(day).bound
    assert cap or bound < Certificate(day).bound


def test_two_trips_at_one_time_need_two_vans():
    trips = [trip("north", 30, 40, "08:00"), trip("south", -30, -40, "08:00")]
    certificate = proved(case(trips, van(1)).day)
    assert [certificate.at([count]) for count in (0, 1, 2)] == [0, 1, 2]


def test_vehicle_hours_alone_bound_a_crowded_day():
    # Each trip's two stops take 20 of the shift's 65 minutes.
    trips = [trip(f"t{number}", 0, 0, "08:00-12:00") for number in range(10)]
    assert Certificate(case(trips, van(longest=65), dwell=10).day).bound == 3


def test_a_rider_who_cannot_come_home_is_not_counted():
    trips = [trip("out", 5, 10, rider="r"), trip("back", 10, 5, "23:00-23:30", rider="r"), trip("other", 5, 10)]
    assert Certificate(case(trips).day).bound == 1
