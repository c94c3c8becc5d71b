"""The built-in travel time: the great circle, stretched by a road factor, at one speed."""

import functools
from collections.abc import Sequence

import numpy as np

from jrtjax.problem import limits
from jrtjax.problem.geography.computed_times import StraightLines
from jrtjax.problem.geography.travel import Drive, TravelSettings, TravelTimes, great_circle_km
from jrtjax.problem.trips import Place


def straight_times(places: Sequence[Place], settings: TravelSettings) -> TravelTimes:
    """Places at one point share a row. Only a small day gets a matrix."""
    rows: dict[tuple[float, float], int] = {}
    index = {place: rows.setdefault((place.lat, place.lon), len(rows)) for place in places}
    pace = TravelSettings(settings.speed_kmh, settings.road_factor)
    lines = StraightLines(np.array(list(rows), dtype=np.float64).reshape(-1, 2), pace)
    table = lines.matrix() if len(lines) <= limits.MATRIX_PLACES else lines
    return TravelTimes(index, table, metric=True, meters=functools.partial(_meters, settings.road_factor))


def _meters(road_factor: float, drives: Sequence[Drive]) -> list[float]:
    return [1000 * road_factor * great_circle_km(*drive) for drive in drives]
