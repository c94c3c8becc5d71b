"""The tables of times that a large day works out when asked. pricing/model/times.pyx does the same for the kernels."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.clock import FOREVER, HOUR
from jrtjax.problem.geography.travel import (
    EARTH_RADIUS_KM,
    Cells,
    ComputedTimes,
    Table,
    TravelSettings,
    great_circle_km,
)
from jrtjax.problem.trips import Place

# Arrays and `straight_seconds` differ in their last digits, by less than this share of the globe's diameter.
# That does not hold near opposite points, where the arcsine is steep.
_DOUBT, _NEARLY_OPPOSITE = 1e-13, 0.99
_BAND = 128


def straight_seconds(origin: Place, destination: Place, settings: TravelSettings) -> int:
    seconds = great_circle_km(origin, destination) * settings.road_factor / settings.speed_kmh * HOUR
    return math.ceil(min(seconds, FOREVER - 1))


@dataclass(frozen=True, eq=False)
class StraightLines(ComputedTimes):
    """`straight_seconds` between rows of latitude and longitude."""

    degrees: NDArray[np.float64]
    settings: TravelSettings

    def __len__(self) -> int:
        return len(self.degrees)

    def cell(self, origin: int, destination: int) -> int:
        return straight_seconds(self._points[origin], self._points[destination], self.settings)

    def cells(self, origins: Cells, destinations: Cells) -> Cells:
        half_chord = np.sqrt(sum((axis[origins] - axis[destinations]) ** 2 for axis in self._half_unit_vectors))
        scale = 2 * EARTH_RADIUS_KM * self.settings.road_factor / self.settings.speed_kmh * HOUR
        exact = np.minimum(np.arcsin(np.minimum(half_chord, 1)) * scale, FOREVER - 1)
        seconds = np.ceil(exact).astype(np.int32)
        doubtful = (np.abs(exact - np.rint(exact)) < _DOUBT * scale) | (half_chord > _NEARLY_OPPOSITE)
        if doubtful.any():
            origins, destinations = np.broadcast_arrays(origins, destinations)
            doubtful &= origins != destinations
            seconds[doubtful] = list(map(self.cell, origins[doubtful].tolist(), destinations[doubtful].tolist()))
        return seconds

    def matrix(self) -> Cells:
        """The way back takes as long, which halves the work."""
        places, seconds = np.arange(len(self)), np.empty((len(self), len(self)), dtype=np.int32)
        for first in range(0, len(self), _BAND):
            band, onward = slice(first, first + _BAND), slice(first, None)
            seconds[onward, band] = self[places[onward, None], places[band]]
            seconds[band, onward] = seconds[onward, band].T
        return seconds

    @cached_property
    def _points(self) -> list[Place]:
        return [Place(lat, lon) for lat, lon in self.degrees.tolist()]

    @cached_property
    def _half_unit_vectors(self) -> NDArray[np.float64]:
        """The distance between two of these is the sine of half the angle, so no pair needs a sine of its own."""
        lat, lon = np.radians(self.degrees).T
        return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]) / 2


@dataclass(frozen=True, eq=False)
class DetourBound(ComputedTimes):
    """No way is quicker than the direct one, or than the least to `leave` its first place and to `enter` its last."""

    direct: Table
    leave: Cells
    enter: Cells

    def __len__(self) -> int:
        return len(self.direct)

    def cell(self, origin: int, destination: int) -> int:
        return int(min(self.direct[origin, destination], self.leave[origin] + self.enter[destination]))

    def cells(self, origins: Cells, destinations: Cells) -> Cells:
        return np.minimum(self.direct[origins, destinations], self.leave[origins] + self.enter[destinations])
