"""Roads cut into links: the stretches between junctions, signals and barriers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jrtjax.travel.maps.extract import Extract
from jrtjax.travel.maps.geometry import Floats, Ints, bearings, meters_along, ranges

# A junction's angles are judged this far from it, past the kerb's small bends.
_SIGHT_METERS = 10.0


@dataclass(frozen=True)
class Links:
    """Link i has `points[first[i] : first[i + 1]]`. Driven along them it is lane 2i, and against them lane 2i + 1."""

    points: Floats
    first: Ints
    # By link.
    way: Ints
    rank: NDArray[np.int8]
    local: NDArray[np.bool_]
    stopping: NDArray[np.bool_]
    # By lane. Its end is the start of its opposite, `lane ^ 1`. `delay` is met at its end.
    start_node: Ints
    start_bearing: Floats
    seconds: Floats
    delay: Floats

    @property
    def open_lanes(self) -> Ints:
        return np.flatnonzero(np.isfinite(self.seconds))


def cut_into_links(extract: Extract) -> Links:
    nodes, sizes = np.frombuffer(extract.nodes, np.int64), np.array(extract.sizes)
    road_of_node, last = np.repeat(np.arange(len(sizes)), sizes), np.cumsum(sizes) - 1
    _, same, uses = np.unique(nodes, return_inverse=True, return_counts=True)
    is_cut = (uses[same] > 1) | np.isin(nodes, np.fromiter(extract.delays, np.int64))
    is_cut[last] = is_cut[last - sizes + 1] = True
    cuts = np.flatnonzero(is_cut)
    within = road_of_node[cuts[:-1]] == road_of_node[cuts[1:]]
    starts, ends = cuts[:-1][within], cuts[1:][within]
    road = road_of_node[starts]
    points = np.frombuffer(extract.degrees).reshape(-1, 2)[ranges(starts, ends - starts + 1)[0]]
    first = np.concatenate([[0], np.cumsum(ends - starts + 1)])
    along = meters_along(points, first)

    forward, backward, rank, local, stopping, crossing = np.array(extract.roads)[road].T
    meters, speeds = along[first[1:] - 1] - along[first[:-1]], np.stack([forward, backward], 1) / 3.6
    # A ferry's time is shared among its links.
    timed = crossing * meters / np.bincount(road, meters)[road].clip(1e-9)
    seconds = np.where(crossing[:, None] > 0, timed[:, None], meters[:, None] / speeds.clip(1e-9))
    start_node = np.stack([nodes[starts], nodes[ends]], 1)
    at_ends = start_node[:, ::-1].ravel().tolist()
    delay = [extract.delays.get(node, (0, 0))[lane % 2] for lane, node in enumerate(at_ends)]
    return Links(
        points,
        first,
        np.array(extract.ways)[road],
        rank.astype(np.int8),
        local > 0,
        stopping > 0,
        start_node.ravel(),
        _start_bearings(points, first, along),
        np.where(speeds > 0, seconds, np.inf).ravel(),
        np.array(delay, dtype=float),
    )


def _start_bearings(points: Floats, first: Ints, along: Floats) -> Floats:
    starts, ends = first[:-1], first[1:] - 1
    ahead = np.searchsorted(along, along[starts] + _SIGHT_METERS).clip(starts + 1, ends)
    behind = (np.searchsorted(along, along[ends] - _SIGHT_METERS, side="right") - 1).clip(starts, ends - 1)
    return np.stack([bearings(points[starts], points[ahead]), bearings(points[ends], points[behind])], 1).ravel()
