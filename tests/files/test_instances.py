"""The benchmark formats, on instances small enough to work by hand."""

import math

import pytest

from jrtjax.api.inputs import read_instance, travel_times
from jrtjax.problem.schedule import Route, Stop
from jrtjax.problem.trips import Place, Trip, Window
from jrtjax.travel.plane import exact_cost
from tests.files.input_files import refusal, saved

CORDEAU = "2 2 480 3 30\n0 0 0 0 0 0 1440\n1 0.3 0.4 3 2 10 20\n2 1.3 1.4 4 -2 0 1440\n"
LI_LIM = "5 200 1\n0 40 50 0 0 1236 0 0 0\n1 45 68 -10 900 967 90 2 0\n2 45 70 10 825 870 80 0 1\n"


def test_cordeau(tmp_path):
    trips, service = read_instance(saved(tmp_path, CORDEAU), "cordeau")
    pickup, dropoff = Place(0.4, 0.3), Place(1.4, 1.3)
    windows = Window(100_000, 200_000), Window(0, 14_400_000)
    assert trips.items == (Trip("1", pickup, dropoff, *windows, seats=2, boarding=30_000, alighting=40_000),)
    (vehicle,) = service.vehicle_types
    assert (vehicle.count, vehicle.seats, vehicle.max_duration, service.rules.max_ride) == (2, 3, 4_800_000, 300_000)
    travel = travel_times(trips, service)
    # The root of two is 1.41421..., which rounds up; a half is exact.
    assert (travel.between(vehicle.depot, pickup), travel.between(pickup, dropoff)) == (5000, 14_143)
    route = Route(0, 0, (Stop("1", "pickup", 0), Stop("1", "dropoff", 0)))
    assert exact_cost([route], trips, service) == pytest.approx(0.5 + math.sqrt(2) + math.sqrt(3.65), abs=1e-12)


@pytest.mark.parametrize(
    ("name", "text", "closes"),
    [
        ("a2-1.txt", CORDEAU, 480),
        ("R1a.txt", CORDEAU, 1440),
        ("b2-1.txt", CORDEAU + "3 0 0 0 0 0 600\n", 600),
        ("renamed.txt", CORDEAU.replace("2 2 480", "2 1 480"), 480),
        ("renamed.txt", CORDEAU.replace("\n0 0 0", "\n0 -1.04 2"), 1440),
    ],
)
def test_when_the_depot_closes(tmp_path, name, text, closes):
    _, service = read_instance(saved(tmp_path, text, name), "cordeau")
    assert service.vehicle_types[0].latest_end == closes * 10_000


def test_li_lim_names_a_trip_by_its_pickup(tmp_path):
    (trip,), service = read_instance(saved(tmp_path, LI_LIM), "li-lim")
    assert (trip.trip_id, trip.seats, trip.pickup, trip.boarding) == ("2", 10, Place(70, 45), 800_000)
    assert (service.vehicle_types[0].latest_end, service.rules.max_ride) == (12_360_000, None)


def test_a_long_horizon_gets_a_coarser_scale(tmp_path):
    _, service = read_instance(saved(tmp_path, LI_LIM.replace("1236", "100000")), "li-lim")
    assert service.travel.time_scale == 1000


@pytest.mark.parametrize(
    ("text", "format", "words"),
    [
        (CORDEAU, "li-lim", "line 1: expected 3 numbers"),
        (CORDEAU.replace("2 2 480", "2 6 480"), "cordeau", "promises 6 nodes"),
        (CORDEAU.rpartition("2 1.3")[0], "cordeau", "cut short"),
        (CORDEAU.replace("-2", "-1"), "cordeau", "line 3: its load"),
        (CORDEAU.replace("10 20", "20 10"), "cordeau", "line 3: the window ends"),
        (LI_LIM.replace("80 0 1", "80 0 7"), "li-lim", "line 3: its sibling"),
    ],
)
def test_refusals(tmp_path, text, format, words):
    assert words in refusal(read_instance, saved(tmp_path, text), format)
