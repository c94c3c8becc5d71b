"""The built-in travel time: the great circle, stretched by a road factor, at one speed."""

import functools
import math
from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.clock import FOREVER, HOUR
from jrtjax.problem.travel import EARTH_RADIUS_KM, Drive, TravelSettings, TravelTimes, great_circle_km
from jrtjax.problem.trips import Place

Grid = NDArray[np.float64]
# The side of a block whose working arrays stay in the processor's cache.
BLOCK = 192
# Arrays and `straight_seconds` differ in their last digits, which matters only this near to a whole second.
DOUBT = 1e-6
# About half a second's work, which only a city's day reaches.
BLOCKS_A_REPORT = 250


def straight_seconds(origin: Place, destination: Place, settings: TravelSettings) -> int:
    seconds = great_circle_km(origin, destination) * settings.road_factor / settings.speed_kmh * HOUR
    return math.ceil(min(seconds, FOREVER - 1))


def straight_times(
    places: Sequence[Place], settings: TravelSettings, progress: Callable[[str], None] | None = None
) -> TravelTimes:
    """`straight_seconds` for every pair. Places at one point share a row."""
    rows: dict[Place, int] = {}
    index = {place: rows.setdefault(Place(place.lat, place.lon), len(rows)) for place in places}
    points = list(rows)
    vectors = _half_unit_vectors(points)
    seconds = np.empty((len(points), len(points)), dtype=np.int32)
    # Fresh arrays for every block would cost more than the arithmetic.
    scratch = np.empty((3, BLOCK * BLOCK))
    corners = list(combinations_with_replacement(range(0, len(points), BLOCK), 2))
    for number, (top, left) in enumerate(corners, 1):
        if progress and number % BLOCKS_A_REPORT == 0:
            progress(f"travel times: {number / len(corners):.0%}")
        down, across = slice(top, top + BLOCK), slice(left, left + BLOCK)
        block = seconds[down, across]
        exact, rounded, spare = scratch[:, : block.size].reshape(3, *block.shape)
        _unrounded_seconds(vectors[:, down], vectors[:, across], settings, exact, spare)
        np.copyto(block, np.ceil(exact, out=rounded), casting="unsafe")
        np.abs(np.subtract(exact, np.rint(exact, out=spare), out=spare), out=spare)
        for cell in np.flatnonzero(spare < DOUBT).tolist():
            row, column = divmod(cell, block.shape[1])
            block[row, column] = straight_seconds(points[top + row], points[left + column], settings)
        seconds[across, down] = block.T
    return TravelTimes(index, seconds, metric=True, meters=functools.partial(_meters, settings.road_factor))


def _meters(road_factor: float, drives: Sequence[Drive]) -> list[float]:
    return [1000 * road_factor * great_circle_km(*drive) for drive in drives]


def _half_unit_vectors(points: Sequence[Place]) -> Grid:
    """The distance between two of these is the sine of half the angle, so no pair needs a sine of its own."""
    lat, lon = np.radians([point.lat for point in points]), np.radians([point.lon for point in points])
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]) / 2


def _unrounded_seconds(origins: Grid, destinations: Grid, settings: TravelSettings, total: Grid, gap: Grid) -> None:
    """Fills `total`, and spoils `gap`."""
    total.fill(0)
    for origin, destination in zip(origins, destinations, strict=True):
        total += np.square(np.subtract.outer(origin, destination, out=gap), out=gap)
    np.arcsin(np.sqrt(total.clip(0, 1, out=total), out=total), out=total)
    total *= 2 * EARTH_RADIUS_KM * settings.road_factor / settings.speed_kmh * HOUR
    total.clip(0, FOREVER - 1, out=total)
