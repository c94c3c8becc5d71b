import csv
import threading
from dataclasses import replace

import pytest

import jrtjax
from jrtjax.problem.costs import Costs, Overflow
from tests.support.brute_force import best_schedule
from tests.support.builders import service, trip, van
from tests.support.random_days import random_case

# Groups of three, two and one leave at the same moment from three far places, so each needs its own van.
GROUPS = [trip(f"{size}.{seat}", 20 * size, 0, "08:00") for size in (3, 2, 1) for seat in range(size)]


def study(trips, rules, **options):
    return jrtjax.fleet(trips, rules, work=0.06, threads=1, **options)


def served_by_size(found):
    return {size: result.served for size, result in found.results.items()}


def test_the_table_runs_up_to_the_smallest_fleet_for_everyone(tmp_path):
    found = study(GROUPS, service(van(2)))
    assert served_by_size(found) == {1: 3, 2: 5, 3: 6}
    assert "The smallest fleet found that serves everyone has 3 vehicles." in found.summary()
    assert "It is proven that this takes at least 3." in found.summary()
    found.write(tmp_path)
    with open(tmp_path / "fleet.csv", encoding="utf-8-sig") as file:
        assert [(row["vehicles"], row["unserved"]) for row in csv.DictReader(file)] == [
            ("1", "3"),
            ("2", "1"),
            ("3", "0"),
        ]
    assert (tmp_path / "fleet.png").read_bytes().startswith(b"\x89PNG")


def test_a_fleet_that_is_too_large_and_a_trip_that_no_fleet_serves():
    found = study([*GROUPS, trip("crowd", 1, 2, seats=9)], service(van(8)))
    assert (found.smallest, found.servable, found.results[8].served) == (3, 6, 6)
    assert "1 trip cannot be served by any fleet" in found.summary()


def test_given_sizes_that_are_all_too_small():
    found = study(GROUPS, service(), sizes=[2, 0])
    assert (served_by_size(found), found.smallest) == ({0: 0, 2: 5}, None)
    assert "No size in the table was found to serve everyone." in found.summary()


def test_one_type_of_a_mixed_fleet_varies():
    found = study(GROUPS, service(van(1), van(0, name="bus")), vehicle_type="bus")
    assert served_by_size(found) == {0: 3, 1: 5, 2: 6}


def test_no_trips_need_no_vehicles():
    assert study([], service()).smallest == 0


def test_a_study_that_is_stopped_still_has_every_row():
    stop = threading.Event()
    stop.set()
    assert list(jrtjax.fleet(GROUPS, service(), sizes=[1, 2, 3], stop=stop).results) == [1, 2, 3]


@pytest.mark.parametrize("seed", range(6))
def test_each_size_against_brute_force(seed):
    day = random_case(seed, size=5, rules=("riders", "grid", "ride", "breaks"))
    for size, result in study(day.trips, day.service).results.items():
        sized = replace(day.service, vehicle_types=(replace(day.service.vehicle_types[0], count=size),))
        assert result.served == best_schedule(day._replace(service=sized)).served <= result.upper_bound


def test_cost_against_size(tmp_path):
    # A van costs 50 and a taxi 20 a trip, so only the group of three is worth a van.
    found = study(GROUPS, service(van(3, costs=Costs(50)), overflow=Overflow(20)), sizes=range(4))
    assert [result.schedule.operating_cost for result in found.results.values()] == [120, 110, 110, 110]
    assert found.cheapest == 1
    assert "The cheapest found that serves most has 1 vehicle, and costs 110.00." in found.summary()
    found.write(tmp_path)
    with open(tmp_path / "fleet.csv", encoding="utf-8-sig") as file:
        assert [row["taxi_trips"] for row in csv.DictReader(file)] == ["6", "3", "3", "3"]


def test_the_sizes_reach_past_the_smallest_fleet_to_the_cheapest():
    # One van would be paid to wait from morning to noon.
    apart = [trip("morning", 10, 0, "08:00"), trip("noon", 10, 0, "12:00")]
    found = study(apart, service(van(costs=Costs(per_hour=60))))
    assert {size: result.schedule.operating_cost for size, result in found.results.items()} == {1: 260, 2: 40}
    assert (found.smallest, found.cheapest) == (1, 2)


def test_named_runs_stay_while_the_other_vehicles_vary():
    found = study(GROUPS, service(van(name="early", named_run=True), van(0)))
    assert (found.vehicle_type, served_by_size(found)) == ("van", {0: 3, 1: 5, 2: 6})
    assert study(GROUPS, service(van(name="early", named_run=True))).smallest == 3


@pytest.mark.parametrize("seed", range(4))
def test_each_size_s_cost_against_brute_force(seed):
    day = random_case(seed, size=4, rules=("riders", "ride"), also=("costs", "taxis")[: 1 + seed % 2])
    for size, result in study(day.trips, day.service).results.items():
        sized = replace(day.service, vehicle_types=(replace(day.service.vehicle_types[0], count=size),))
        best = best_schedule(day._replace(service=sized))
        assert (result.served, result.schedule.operating_cost) == (best.served, pytest.approx(best.cost, abs=0.011))
        assert result.schedule.cost_lower_bound <= best.cost + 0.01


@pytest.mark.parametrize("options", [{"sizes": []}, {"sizes": [-1]}, {"sizes": range(10**9)}, {"vehicle_type": "tram"}])
def test_bad_options_are_refused(options):
    with pytest.raises(jrtjax.InputError):
        study(GROUPS, service(), **options)
