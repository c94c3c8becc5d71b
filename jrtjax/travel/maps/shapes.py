"""The lengths and the lines of drives and streets."""

from collections.abc import Sequence

import numpy as np

from jrtjax.problem.travel import Line, Street
from jrtjax.problem.trips import Place
from jrtjax.travel.maps.geometry import Floats, meters_along, ranges
from jrtjax.travel.maps.network import Network
from jrtjax.travel.maps.router import Stretch


class Shapes:
    def __init__(self, network: Network) -> None:
        self._points, self._first, self._rank = network.points, network.first, network.rank
        self.along = meters_along(network.points, network.first)
        self._lengths = self.along[network.first[1:] - 1] - self.along[network.first[:-1]]

    def meters(self, route: Sequence[Stretch]) -> float:
        lanes, starts, ends = _columns(route)
        return float(self._lengths[lanes.astype(int) // 2] @ (ends - starts))

    def line(self, route: Sequence[Stretch]) -> Line:
        if len(route) < 3:
            return np.concatenate([np.empty((0, 2)), *(self._part(*stretch) for stretch in route)])
        lanes = np.array([lane for lane, _, _ in route[1:-1]])
        starts, ends = self._first[lanes // 2], self._first[lanes // 2 + 1] - 1
        # Each lane's first point is the last of the one before.
        number, owner = ranges(np.ones_like(lanes), ends - starts)
        whole = self._points[np.where(lanes[owner] % 2, ends[owner] - number, starts[owner] + number)]
        return np.concatenate([self._part(*route[0]), whole, self._part(*route[-1])[1:]])

    def streets(self, south_west: Place, north_east: Place, most_points: int) -> list[Street]:
        points, first = self._points, self._first
        low, high = np.minimum.reduceat(points, first[:-1]), np.maximum.reduceat(points, first[:-1])
        touching = (high >= (south_west.lon, south_west.lat)) & (low <= (north_east.lon, north_east.lat))
        links = np.flatnonzero(touching.all(axis=1))
        # Links that follow on from each other, as those of one road do, are drawn as one line.
        follows = (points[first[links[1:]]] == points[first[links[:-1] + 1] - 1]).all(axis=1)
        follows &= (np.diff(links) == 1) & (np.diff(self._rank[links]) == 0)
        begins = np.flatnonzero(np.concatenate([[True], ~follows]))[: len(links)]
        ends = np.append(begins[1:], len(links))[: len(begins)]
        starts, stops, rank = first[links[begins]], first[links[ends - 1] + 1], self._rank[links[begins]]
        # Within a rank the short ones go first, which are mostly drives and car parks.
        order = np.lexsort((self.along[starts] - self.along[stops - 1], rank))
        kept = order[np.cumsum((stops - starts - (ends - begins - 1))[order]) <= most_points]
        return [Street(int(rank[at]), without_repeats(points[starts[at] : stops[at]])) for at in kept]

    def _part(self, lane: int, start: float, end: float) -> Line:
        own = slice(self._first[lane // 2], self._first[lane // 2 + 1])
        points, along = self._points[own], self.along[own] - self.along[own.start]
        if lane % 2:
            points, along = points[::-1], along[-1] - along[::-1]
        low, high = start * along[-1], end * along[-1]
        marks = [low, *along[(low < along) & (along < high)], high]
        return np.stack([np.interp(marks, along, axis) for axis in points.T], 1)


def without_repeats(line: Line) -> Line:
    """At least the two ends are left."""
    moved = np.concatenate([[True], (np.diff(line, axis=0) != 0).any(axis=1)])
    return line[moved] if moved.sum() > 1 else line[[0, -1]]


def _columns(route: Sequence[Stretch]) -> Floats:
    return np.array(route, dtype=float).reshape(-1, 3).T
