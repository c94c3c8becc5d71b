"""A map as the arrays that queries need, which is what is kept between runs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from routingkit_cch import compute_order_inertial
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from jrtjax.travel.maps.extract import Extract
from jrtjax.travel.maps.geometry import Floats, Ints
from jrtjax.travel.maps.links import Links, cut_into_links
from jrtjax.travel.maps.turns import Turns, allowed_turns

TICKS_A_SECOND = 10
# Added on entering a local road. It is longer than any drive, so it steers a search and is then taken off again.
LOCAL_ROAD_TICKS = 1 << 21
# Fewer lanes than this, cut off from a larger network, are a car park behind a gate or a stub at the map's edge.
_FRAGMENT = 1000


class Network(NamedTuple):
    """Links and lanes are as in `Links`, and vertices as in `Turns`. A vertex stands at the start of its lane."""

    points: Floats
    first: Ints
    rank: NDArray[np.int8]
    # By lane: the time to drive it, and whether a stop may be put on it.
    ticks: NDArray[np.int32]
    stopping: NDArray[np.bool_]
    # By vertex.
    lane: NDArray[np.int32]
    order: NDArray[np.int32]
    # By arc: the time of the tail's lane and of the turn.
    tail: NDArray[np.int32]
    head: NDArray[np.int32]
    weight: NDArray[np.int32]


def build_network(extract: Extract, say: Callable[[str], None]) -> Network:
    say(f"joining {len(extract.roads):,} roads")
    links = cut_into_links(extract)
    turns = allowed_turns(links, extract.restrictions)
    ticks = _ticks(np.nan_to_num(links.seconds, posinf=0))
    origin, target = turns.lane[turns.tail], turns.lane[turns.head]
    entering = links.local[target // 2] & ~links.local[origin // 2]
    weight = ticks[origin] + _ticks(turns.seconds) + LOCAL_ROAD_TICKS * entering
    say(f"ordering {len(weight):,} turns for quick searches")
    link = turns.lane // 2
    lon, lat = ((links.points[links.first[link]] + links.points[links.first[link + 1] - 1]) / 2).T
    order = compute_order_inertial(len(link), turns.tail.tolist(), turns.head.tolist(), lat.tolist(), lon.tolist())
    graph = (np.asarray(part, dtype=np.int32) for part in (turns.lane, order, turns.tail, turns.head, weight))
    return Network(links.points, links.first, links.rank, ticks, _stopping_lanes(links, turns), *graph)


def _ticks(seconds: Floats) -> NDArray[np.int32]:
    return np.rint(seconds * TICKS_A_SECOND).clip(0, LOCAL_ROAD_TICKS - 1).astype(np.int32)


def _stopping_lanes(links: Links, turns: Turns) -> NDArray[np.bool_]:
    count = len(turns.lane)
    graph = coo_array((np.ones(len(turns.tail)), (turns.tail, turns.head)), shape=(count, count))
    _, part = connected_components(graph, connection="strong")
    large = np.bincount(part)[part] >= _FRAGMENT
    joined = np.bincount(turns.lane, large) > 0 if large.any() else True
    return np.isfinite(links.seconds) & np.repeat(links.stopping, 2) & joined
