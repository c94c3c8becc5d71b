"""The built-in travel time: the great circle, stretched by a road factor, at one speed."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.clock import FOREVER, HOUR
from jrtjax.problem.travel import EARTH_RADIUS_KM, TravelSettings, TravelTimes, great_circle_km
from jrtjax.problem.trips import Place

# Few enough cells for a block's working arrays to stay in the processor's cache.
BLOCK_CELLS = 40_000
# Arrays and `straight_seconds` differ in their last digits, which matters only this near to a whole second.
DOUBT = 1e-6


def straight_seconds(origin: Place, destination: Place, settings: TravelSettings) -> int:
    seconds = great_circle_km(origin, destination) * settings.road_factor / settings.speed_kmh * HOUR
    return math.ceil(min(seconds, FOREVER - 1))


def straight_times(places: Sequence[Place], settings: TravelSettings) -> TravelTimes:
    """`straight_seconds` for every pair. Places at one point share a row."""
    rows: dict[Place, int] = {}
    index = {place: rows.setdefault(Place(place.lat, place.lon), len(rows)) for place in places}
    points = list(rows)
    vectors = _half_unit_vectors(points)
    seconds = np.empty((len(points), len(points)), dtype=np.int32)
    first = 0
    while first < len(points):
        last = first + max(16, BLOCK_CELLS // (len(points) - first))
        exact = _unrounded_seconds(vectors[:, first:last], vectors[:, first:], settings)
        block = np.ceil(exact).astype(np.int32)
        for cell in np.flatnonzero(np.abs(exact - np.rint(exact)) < DOUBT).tolist():
            row, column = divmod(cell, block.shape[1])
            block[row, column] = straight_seconds(points[first + row], points[first + column], settings)
        seconds[first:last, first:] = block
        seconds[first:, first:last] = block.T
        first = last
    return TravelTimes(index, seconds, metric=True)


def _half_unit_vectors(points: Sequence[Place]) -> NDArray[np.float64]:
    """The distance between two of these is the sine of half the angle, so no pair needs a sine of its own."""
    lat, lon = np.radians([point.lat for point in points]), np.radians([point.lon for point in points])
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]) / 2


def _unrounded_seconds(
    origins: NDArray[np.float64], destinations: NDArray[np.float64], settings: TravelSettings
) -> NDArray[np.float64]:
    total = np.zeros((origins.shape[1], destinations.shape[1]))
    gap = np.empty_like(total)
    for origin, destination in zip(origins, destinations, strict=True):
        total += np.square(np.subtract.outer(origin, destination, out=gap), out=gap)
    np.arcsin(np.sqrt(np.minimum(total, 1, out=total), out=total), out=total)
    total *= 2 * EARTH_RADIUS_KM * settings.road_factor / settings.speed_kmh * HOUR
    return np.minimum(total, FOREVER - 1, out=total)
