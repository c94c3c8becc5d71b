"""Putting a stop on its nearest road."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from jrtjax.problem.trips import Place
from jrtjax.travel.maps.geometry import Floats, in_space, ranges
from jrtjax.travel.maps.network import Network

# Segments are found by marks along them, at most this far apart.
_MARK_METERS = 40.0
# A stop at a junction is on all its roads.
_TIE_METERS = 0.05


class Snap(NamedTuple):
    """How far a stop was moved, and for each lane that it is then on, the share of the lane that lies before it."""

    meters: float
    shares: dict[int, float]


class Snapper:
    def __init__(self, network: Network, along: Floats) -> None:
        self._network, self._along = network, along
        links = np.flatnonzero(network.stopping.reshape(-1, 2).any(axis=1))
        # A segment is named by its first point.
        segments, owner = ranges(network.first[links], np.diff(network.first)[links] - 1)
        counts = np.ceil((along[segments + 1] - along[segments]) / _MARK_METERS).astype(np.int64).clip(1)
        number, marked = ranges(np.zeros_like(counts), counts)
        self._space, self._segments, self._links = in_space(network.points), segments[marked], links[owner][marked]
        starts, ends = self._space[self._segments], self._space[self._segments + 1]
        marks = starts + (ends - starts) * ((number + 0.5) / counts[marked])[:, None]
        self._marks = KDTree(marks, balanced_tree=False, compact_nodes=False)

    def snap(self, places: Sequence[Place]) -> list[Snap]:
        spots = in_space(np.array([(place.lon, place.lat) for place in places]).reshape(-1, 2))
        nearest, _ = self._marks.query(spots)
        # The nearest segment has a mark within half their spacing of its nearest point.
        found = self._marks.query_ball_point(spots, np.hypot(nearest + _TIE_METERS, _MARK_METERS / 2) + _TIE_METERS)
        return [self._on_nearest(spot, marks) for spot, marks in zip(spots, found, strict=True)]

    def _on_nearest(self, spot: Floats, marks: list[int]) -> Snap:
        segments, first, along = self._segments[marks], self._network.first, self._along
        offset, step = spot - self._space[segments], self._space[segments + 1] - self._space[segments]
        part = ((offset * step).sum(axis=1) / (step * step).sum(axis=1).clip(1e-12)).clip(0, 1)
        meters = np.linalg.norm(offset - part[:, None] * step, axis=1)
        shares = {}
        for at in np.flatnonzero(meters <= meters.min() + _TIE_METERS).tolist():
            link, segment = int(self._links[marks[at]]), segments[at]
            start, end = along[first[link]], along[first[link + 1] - 1]
            reached = along[segment] + part[at] * (along[segment + 1] - along[segment])
            share = min(1.0, float((reached - start) / max(end - start, 1e-9)))
            shares |= {2 * link: share, 2 * link + 1: 1 - share}
        return Snap(float(meters.min()), {lane: shares[lane] for lane in shares if self._network.stopping[lane]})
