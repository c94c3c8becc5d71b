import math
import random

import pytest

from jrtjax.problem.travel import TravelSettings
from jrtjax.problem.trips import Place
from jrtjax.travel import straight
from jrtjax.travel.straight import straight_seconds, straight_times


def by_another_formula(a, b):
    """Vincenty's form for a sphere, where the product uses haversines and chords."""
    north, south, east = math.radians(a.lat), math.radians(b.lat), math.radians(b.lon - a.lon)
    across = math.cos(north) * math.sin(south) - math.sin(north) * math.cos(south) * math.cos(east)
    along = math.sin(north) * math.sin(south) + math.cos(north) * math.cos(south) * math.cos(east)
    return math.ceil(6371 * math.atan2(math.hypot(math.cos(south) * math.sin(east), across), along) * 1.3 / 40 * 3600)


@pytest.mark.parametrize("spread", [0.0001, 0.3, 50])
def test_every_block_of_the_matrix_follows_the_formula(spread, monkeypatch):
    monkeypatch.setattr(straight, "BLOCK", 16)
    draw = random.Random(0)
    places = [Place(35 + draw.uniform(-spread, spread), -85 + draw.uniform(-spread, spread)) for _ in range(70)]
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


def test_only_a_long_job_reports_progress(monkeypatch):
    places, said = [Place(35, -85 + step / 100) for step in range(8)], []
    straight_times(places, TravelSettings(), said.append)
    assert said == []
    monkeypatch.setattr(straight, "BLOCK", 2)
    monkeypatch.setattr(straight, "BLOCKS_A_REPORT", 5)
    straight_times(places, TravelSettings(), said.append)
    assert said == ["travel times: 50%", "travel times: 100%"]
