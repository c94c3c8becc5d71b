import math
import random

import numpy as np
import pytest

from jrtjax.problem import limits
from jrtjax.problem.geography.computed_times import straight_seconds
from jrtjax.problem.geography.travel import TravelSettings
from jrtjax.problem.trips import Place
from jrtjax.travel.straight import straight_times


def by_another_formula(a, b):
    """Vincenty's form for a sphere, where the product uses haversines and chords."""
    north, south, east = math.radians(a.lat), math.radians(b.lat), math.radians(b.lon - a.lon)
    across = math.cos(north) * math.sin(south) - math.sin(north) * math.cos(south) * math.cos(east)
    along = math.sin(north) * math.sin(south) + math.cos(north) * math.cos(south) * math.cos(east)
    return math.ceil(6371 * math.atan2(math.hypot(math.cos(south) * math.sin(east), across), along) * 1.3 / 40 * 3600)


@pytest.mark.parametrize("spread", [0.0001, 0.3, 50])
def test_every_block_of_the_matrix_follows_the_formula(spread):
    draw = random.Random(0)
    places = [Place(35 + draw.uniform(-spread, spread), -85 + draw.uniform(-spread, spread)) for _ in range(140)]
    travel = straight_times(places, TravelSettings())
    assert travel.seconds.dtype == "int32"
    assert travel.seconds.tolist() == [[by_another_formula(a, b) for b in places] for a in places]


def test_times_on_the_edge_of_a_second_agree_with_the_single_pair():
    minute = math.degrees(60 / 3600 * 40 / 1.3 / 6371)
    places, settings = [Place(35 + step * minute, -85) for step in range(30)], TravelSettings()
    expected = [[straight_seconds(a, b, settings) for b in places] for a in places]
    assert straight_times(places, settings).seconds.tolist() == expected


def test_places_at_one_point_share_a_row():
    front, back, north = Place(35, -85, "front"), Place(35, -85, "back"), Place(36, -85)
    travel = straight_times([front, back, north], TravelSettings(speed_kmh=60, road_factor=1))
    # A degree is 111.195 km.
    assert (travel.seconds.shape, travel.between(front, back), travel.between(back, north)) == ((2, 2), 0, 6672)


def test_a_large_day_has_no_matrix_until_one_is_read(monkeypatch):
    monkeypatch.setattr(limits, "MATRIX_PLACES", 10)
    draw = random.Random(1)
    places = [Place(35 + draw.random(), -85 + draw.random()) for _ in range(150)]
    travel = straight_times(places, TravelSettings())
    expected = np.array([[by_another_formula(a, b) for b in places] for a in places])
    assert not isinstance(travel.table, np.ndarray)
    assert travel.between(places[3], places[9]) == expected[3, 9]
    every, many = np.arange(150), np.arange(40_000) % 150
    for cells in [(4, every), (every, 4), ([], []), ([1, 2], [2, 2]), (many, many[::-1]), np.ix_(every, every[::-1])]:
        assert np.array_equal(travel.table[cells], expected[cells])
    assert np.array_equal(np.asarray(travel.table), expected)
    assert travel.seconds is travel.seconds
    assert np.array_equal(travel.seconds, expected)
