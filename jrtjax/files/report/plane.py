"""The flat map that the charts draw on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jrtjax.files.outputs.lines import METERS_PER_DEGREE
from jrtjax.problem.geography.travel import Line
from jrtjax.problem.trips import Place

# West, south, east and north.
Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Plane:
    """East and north of `centre`, in a `unit` of so many metres. A benchmark's plane has no centre, and is kept."""

    centre: Place | None
    unit: float

    def point(self, place: Place) -> tuple[float, float] | tuple[None, None]:
        return self._point(place) if place.located else (None, None)

    def box(self, places: Sequence[Place], margin: float) -> Box:
        """Around located places, with a `margin` that is a share of its longer side."""
        east, north = zip(*map(self._point, places), strict=True)
        spare = margin * max(max(east) - min(east), max(north) - min(north), 1)
        return min(east) - spare, min(north) - spare, max(east) + spare, max(north) + spare

    def corners(self, box: Box) -> tuple[Place, Place]:
        """South-west and north-east."""
        origin, (west, south, east, north) = self._origin, box
        across, up = self._units_per_degree
        return (
            Place(max(-90, origin.lat + south / up), origin.lon + west / across),
            Place(min(90, origin.lat + north / up), origin.lon + east / across),
        )

    def packed(self, lines: Sequence[Line]) -> list[list[int]]:
        """Each line as its first point and then each step, in thousandths of the unit, which takes less text."""
        if not lines:
            return []
        degrees = np.concatenate(lines) - (self._origin.lon, self._origin.lat)
        degrees[:, 0] = (degrees[:, 0] + 180) % 360 - 180
        whole = np.rint(degrees * self._units_per_degree * 1000).astype(np.int64)
        ends = np.cumsum([len(line) for line in lines])
        steps = np.diff(whole, axis=0, prepend=[[0, 0]])
        steps[ends[:-1]] = whole[ends[:-1]]
        flat = steps.ravel().tolist()
        return [flat[2 * (end - len(line)) : 2 * end] for line, end in zip(lines, ends.tolist(), strict=True)]

    @property
    def _origin(self) -> Place:
        return self.centre or Place(0, 0)

    @cached_property
    def _units_per_degree(self) -> tuple[float, float]:
        up = METERS_PER_DEGREE / self.unit
        return up * math.cos(math.radians(self._origin.lat)), up

    def _point(self, place: Place) -> tuple[float, float]:
        if self.centre is None:
            return place.lon, place.lat
        across, up = self._units_per_degree
        east, north = (place.lon - self.centre.lon + 180) % 360 - 180, place.lat - self.centre.lat
        return round(east * across * 1000) / 1000, round(north * up * 1000) / 1000
