"""Corrections to travel times, as `jrtjax calibrate` learns them from completed trips."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.errors import require

LEAST_FACTOR, MOST_FACTOR = 0.1, 10


class Area(NamedTuple):
    """The places nearer to this point than to any other area's."""

    lat: float
    lon: float
    factor: float


@dataclass(frozen=True, slots=True)
class Corrections:
    """A drive's time passes through `curve`, and is multiplied by a factor for its heading and one for its areas.

    `curve` holds pairs of seconds, before and after, joined by straight lines from zero. `directions` holds factors
    for evenly spaced compass headings, clockwise from north. Of the two ends' areas, the geometric mean counts.
    """

    curve: tuple[tuple[float, float], ...] = ()
    directions: tuple[float, ...] = ()
    areas: tuple[Area, ...] = ()

    def __post_init__(self) -> None:
        rising = all(a[0] < b[0] and a[1] <= b[1] for a, b in pairwise([(0, 0), *self.curve]))
        require(rising, "travel.curve must rise from pair to pair, starting above zero")
        for key, factors in ("directions", self.directions), ("areas", [area.factor for area in self.areas]):
            in_range = all(LEAST_FACTOR <= factor <= MOST_FACTOR for factor in factors)
            require(in_range, f"the factors of travel.{key} must be {LEAST_FACTOR} to {MOST_FACTOR}")
        on_earth = all(abs(area.lat) <= 90 and abs(area.lon) <= 180 for area in self.areas)
        require(on_earth, "each of travel.areas is a latitude, a longitude and a factor")


def nearest_centres(degrees: NDArray[np.float64], centres: NDArray[np.float64]) -> NDArray[np.intp]:
    """For each row of latitude and longitude, the number of the nearest of `centres`."""
    north, east = degrees[:, :1] - centres[:, 0], degrees[:, 1:] - centres[:, 1]
    return (north**2 + (east * np.cos(np.radians(centres[:, 0]))) ** 2).argmin(axis=1)
