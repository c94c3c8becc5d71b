"""Whole tables, against other ways to the same times."""

import heapq
import os
import pickle
import random
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest

from jrtjax.api import maps
from jrtjax.api.inputs import read_service, read_trips, travel_times
from jrtjax.problem.geography.travel import great_circle_km
from jrtjax.problem.trips import Place
from jrtjax.travel.maps.router import Router
from tests.files.input_files import saved
from tests.travel import helsinki
from tests.travel.maps.town import at, grid, trips_between


def restricted_town(draw):
    """A grid with its one-way blocks and banned paths, each as corners. The outer ring is left free."""
    town, banned = grid(5, 5), set()
    steps = {pair for road in town.ways for pair in (tuple(road.split()), tuple(road.split()[::-1]))}
    inner = [road for road in town.ways if any(c[0] in "bcd" and c[1] in "234" for c in road.split())]
    for road in draw.sample(inner, 4):
        town.road(road, oneway="yes")
        steps.remove(tuple(road.split()[::-1]))
    while len(banned) < 12:
        path = list(draw.choice(sorted(steps)))
        for _ in range(draw.randint(1, 3)):
            path.append(draw.choice(sorted(b for a, b in steps if a == path[-1])))
        if len(set(path)) == len(path) and all(c[0] in "bcd" and c[1] in "234" for c in path[1:-1]):
            ways = [" ".join(sorted(pair)) for pair in pairwise(path)]
            town.restriction("no_straight_on", ways[0], *(ways[1:-1] or path[1:2]), ways[-1])
            banned.add(tuple(path))
    return town, steps, banned


def fewest_blocks(origin, steps, banned):
    """A search that remembers its last four corners."""
    blocks, seen, heap = {}, set(), [(0, (origin,))]
    while heap:
        count, path = heapq.heappop(heap)
        if path not in seen:
            seen.add(path)
            blocks.setdefault(path[-1], count)
            onward = [(*path, b) for a, b in steps if a == path[-1]]
            ahead = [own for own in onward if own[-3:-2] != own[-1:] and own[-3:] not in banned]
            for longer in ahead or [own for own in onward if own[-3:] not in banned]:
                if banned.isdisjoint((longer[-4:], longer[-5:])):
                    heapq.heappush(heap, (count + 1, longer[-4:]))
    return blocks


@pytest.mark.parametrize("seed", range(4))
def test_drives_are_as_short_as_the_restrictions_allow(tmp_path, seed):
    town, steps, banned = restricted_town(random.Random(seed))
    corners = sorted(town.nodes)
    travel = travel_times(trips_between(*map(at, corners[1:])), town.service(tmp_path))
    for origin in corners:
        blocks = fewest_blocks(origin, steps, banned)
        meters = travel.meters([(at(origin), at(target)) for target in corners])
        assert [round(length / 1000) for length in meters] == [blocks[target] for target in corners]
        assert all(99 * n <= travel.between(at(origin), at(target)) <= 115 * n for target, n in blocks.items())


@pytest.fixture
def scattered(tmp_path):
    draw = random.Random(0)
    places = [at("a1", draw.uniform(0, 4), draw.uniform(0, 4)) for _ in range(150)]
    return places, restricted_town(draw)[0].service(tmp_path)


def test_a_path_is_as_long_as_its_drive(scattered):
    places, service = scattered
    travel, drives = travel_times(trips_between(*places), service), list(product(places[:5], places))
    for (origin, target), meters, line in zip(drives, travel.meters(drives), travel.drawing.paths(drives), strict=True):
        points = [Place(lat, lon) for lon, lat in line.tolist()]
        assert (points[0], points[-1]) == (origin, target)
        assert 1000 * sum(great_circle_km(*step) for step in pairwise(points[1:-1])) == pytest.approx(meters, abs=1)
        assert meters / 10 - 1 <= travel.between(origin, target) <= meters / 10 + 15 * len(points)


def test_one_more_trip_costs_only_its_own_rows_and_columns(scattered, monkeypatch):
    (places, service), shapes, table = scattered, [], Router.table
    monkeypatch.setattr(Router, "table", lambda *own: shapes.append((len(own[1]), len(own[2]))) or table(*own))
    for own in places[:140], places[:20], places[:140], places[140:142] + places[:140]:
        grown = travel_times(trips_between(*own), service)
    assert [shape for shape in shapes if all(shape)] == [(141, 141), (2, 143), (141, 2)]
    maps._opened.clear()
    assert grown.seconds.tolist() == travel_times(trips_between(*own), service).seconds.tolist()


def test_times_can_be_sent_to_another_process(scattered):
    places, service = scattered
    travel, drives = travel_times(trips_between(*places[:2]), service), [tuple(places[:2])]
    assert pickle.loads(pickle.dumps(travel)).meters(drives) == travel.meters(drives)


def test_times_and_lengths_agree_with_osrm_on_a_real_map(tmp_path, osrm_url):
    by_server = helsinki.service_at(tmp_path, osrm_url)
    path = Path(os.environ.get("JRTJAX_OSRM") or Path(__file__).parents[3] / "build" / "osrm") / "Helsinki.osm.pbf"
    text = (tmp_path / "service.toml").read_text().replace(f'osrm_url = "{osrm_url}"', f"map = '{path}'")
    trips = read_trips(helsinki.bookings(40), by_server, skip_bad_rows=True)
    theirs, ours = travel_times(trips, by_server), travel_times(trips, read_service(saved(tmp_path, text, "map.toml")))
    drives = [drive for drive in product(ours.index, repeat=2) if theirs.between(*drive) > 60]
    times = np.array([ours.between(*drive) / theirs.between(*drive) for drive in drives])
    assert len(drives) > 1000
    for ratios in times, np.divide(ours.meters(drives), theirs.meters(drives)):
        assert np.median(ratios) == pytest.approx(1, abs=0.02)
        assert np.mean(abs(ratios - 1) < 0.1) > 0.8
