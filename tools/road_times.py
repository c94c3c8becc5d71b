"""Time a map's preparation and its table, and compare the times and lengths with an OSRM server's on the same map.

The places are points of the map's roads, each moved at random by about 15 m.
"""

import argparse
import contextlib
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from jrtjax.api.maps import open_map
from jrtjax.problem.geography.travel import TravelSettings, TravelTimes
from jrtjax.problem.trips import Place
from jrtjax.travel.osrm_client import OsrmClient

# OSRM's default limit on a table.
BLOCK = 100
PERCENTILES = (1, 5, 50, 95, 99)


@contextlib.contextmanager
def timed(step: str) -> Iterator[None]:
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    print(f"{step}: {time.perf_counter() - wall:.2f} s, {time.process_time() - cpu:.2f} s of CPU")


def compare(travel: TravelTimes, places: list[Place], url: str) -> None:
    """On the pairs within each block of places that OSRM puts over a minute apart."""
    client = OsrmClient(url, 60)
    ours: list[tuple[int, float]] = []
    theirs: list[tuple[int, float]] = []
    for own in (places[start : start + BLOCK] for start in range(0, len(places), BLOCK)):
        points = [(round(place.lon * 1e6), round(place.lat * 1e6)) for place in own]
        block, drives = client.table(points, points), list(product(own, own))
        assert travel.meters
        ours += zip((travel.between(*drive) for drive in drives), travel.meters(drives), strict=True)
        theirs += zip(block.seconds.ravel().tolist(), block.meters.ravel().tolist(), strict=True)
    kept = np.array(theirs)[:, 0] > 60
    print(f"ours over OSRM's, on {kept.sum():,} pairs, at percentiles {PERCENTILES}")
    for name, ratios in zip(("time", "length"), (np.array(ours)[kept] / np.array(theirs)[kept]).T, strict=True):
        print(
            f"{name}: {np.percentile(ratios, PERCENTILES).round(3)}; {np.mean(abs(ratios - 1) <= 0.1):.1%} within 10%"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("--places", type=int, default=1200)
    parser.add_argument("--osrm", metavar="URL")
    arguments, draw = parser.parse_args(), np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        settings = TravelSettings(map=str(arguments.map), map_cache=folder)
        with timed("prepare"):
            open_map(settings)
        with timed("open, once prepared"):
            # Another spelling of the folder gets past the map that is already open.
            roads = open_map(replace(settings, map_cache=f"{folder}/.")).roads
    points = np.concatenate([street.line for street in roads.streets(Place(-90, -180), Place(90, 180), 10**9)])
    moved = draw.choice(points, arguments.places + 2) + draw.normal(0, 1.2e-4, (arguments.places + 2, 2))
    places = [Place(lat, lon) for lon, lat in moved.round(6).tolist()]
    for step, own in (f"table of {arguments.places:,} places", places[:-2]), ("two more places", places):
        with timed(step):
            travel = roads.times({place: str(place) for place in own}, np.inf, None)
    if arguments.osrm:
        compare(travel, places[:-2], arguments.osrm)


if __name__ == "__main__":
    main()
