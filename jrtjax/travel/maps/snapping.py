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
        counts = np.array(list(map(len, found)))
        marks, owner = np.concatenate(found), np.repeat(np.arange(len(places)), counts)
        segments, links = self._segments[marks], self._links[marks]
        offset, step = spots[owner] - self._space[segments], self._space[segments + 1] - self._space[segments]
        part = ((offset * step).sum(axis=1) / (step * step).sum(axis=1).clip(1e-12)).clip(0, 1)
        meters = np.linalg.norm(offset - part[:, None] * step, axis=1)
        least = np.minimum.reduceat(meters, np.cumsum(counts) - counts)

        first, along = self._network.first, self._along
        start, end = along[first[links]], along[first[links + 1] - 1]
        reached = along[segments] + part * (along[segments + 1] - along[segments])
        shares = ((reached - start) / (end - start).clip(1e-9)).clip(0, 1)
        snaps = [Snap(moved, {}) for moved in least.tolist()]
        tied = meters <= least[owner] + _TIE_METERS
        for place, link, share in zip(owner[tied].tolist(), links[tied].tolist(), shares[tied].tolist(), strict=True):
            for lane, before in (2 * link, share), (2 * link + 1, 1 - share):
                if self._network.stopping[lane]:
                    snaps[place].shares[lane] = before
        return snaps
