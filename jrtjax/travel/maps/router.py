"""The quickest drives between stops, by RoutingKit's customizable contraction hierarchy.

The method is that of Dibbelt, Strasser and Wagner (2016).
"""

import os
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from routingkit_cch import CCH, CCHManyToOne, CCHMetric, CCHOneToMany, CCHQuery

from jrtjax.problem.geography.travel import Gap
from jrtjax.travel.maps.network import LOCAL_ROAD_TICKS, TICKS_A_SECOND, Network
from jrtjax.travel.maps.snapping import Snap

# Vertices, each with the ticks between it and a stop.
Ends = list[tuple[int, int]]
Seconds = NDArray[np.int32]
_NEVER = 1 << 40
_BAND, _MOST_THREADS = 64, 4


class Stop(NamedTuple):
    """A stop in the graph. A drive leaves it through one of `exits`, and reaches it through one of `entries`."""

    snap: Snap
    exits: Ends
    entries: Ends
    # The lane that leads to each exit.
    exit_lanes: dict[int, int]


class Course(NamedTuple):
    """The lanes of a drive, if there is a way, and the shares at which it joins the first and leaves the last."""

    lanes: NDArray[np.int32]
    start: float
    end: float


class Router:
    def __init__(self, network: Network) -> None:
        self._network = network
        hierarchy = CCH(network.order.tolist(), network.tail.tolist(), network.head.tolist(), False)
        self.metric = CCHMetric(hierarchy, network.weight.tolist())
        self._first_arc = np.searchsorted(network.tail, np.arange(len(network.lane) + 1))
        self._copies = defaultdict(list)
        for vertex in range(len(network.ticks), len(network.lane)):
            self._copies[int(network.lane[vertex])].append(vertex)

    def stop(self, snap: Snap) -> Stop:
        network, entries, exits = self._network, [], []
        for lane, share in snap.shares.items():
            before = self.ticks(lane, share)
            entries += [(vertex, before) for vertex in (lane, *self._copies.get(lane, ()))]
            arcs = range(self._first_arc[lane], self._first_arc[lane + 1])
            exits += [(int(network.weight[arc]) - before, int(network.head[arc]), lane) for arc in arcs]
        # The quickest way to each exit is written last.
        exits.sort(reverse=True)
        quickest = {vertex: ticks for ticks, vertex, _ in exits}
        return Stop(snap, list(quickest.items()), entries, {vertex: lane for _, vertex, lane in exits})

    def table(self, origins: Sequence[Stop], targets: Sequence[Stop], advance: Callable[[int], None]) -> Seconds:
        """Whole seconds, or Gap.UNREACHABLE. There is one search for each stop of the shorter side.

        `advance` is called with the number of searches done.
        """
        seconds = np.empty((len(origins), len(targets)), dtype=np.int32)
        if not seconds.size:
            return seconds
        forward = len(origins) <= len(targets)
        few, rows = (origins, seconds) if forward else (targets, seconds.T)
        sweep = _Sweep(self, targets if forward else origins, forward)
        starts = range(0, len(few), _BAND)
        # RoutingKit searches without the GIL.
        pool = ThreadPoolExecutor(min(_MOST_THREADS, os.cpu_count() or 1))
        try:
            for start, band in zip(starts, pool.map(sweep, (few[at : at + _BAND] for at in starts)), strict=True):
                rows[start : start + _BAND] = band
                advance(start + len(band))
        finally:
            pool.shutdown(cancel_futures=True)
        return seconds

    def courses(self, drives: Sequence[tuple[Stop, Stop]]) -> list[Course]:
        query = CCHQuery(self.metric)
        return [self._course(query, origin, target) for origin, target in drives]

    def ticks(self, lane: int, share: float) -> int:
        return round(share * int(self._network.ticks[lane]))

    def along_one_lane(self, origin: Stop, target: Stop) -> tuple[int, int | None]:
        """The ticks and the lane of a drive that passes no vertex, and so is not in the graph."""
        starts, ends = origin.snap.shares, target.snap.shares
        ways = [
            (self.ticks(lane, ends[lane]) - self.ticks(lane, starts[lane]), lane) for lane in starts if lane in ends
        ]
        # Two doors of one building, on a one-way street, must not be a drive round the block apart.
        ways = [way for way in ways if way[0] >= -TICKS_A_SECOND]
        if not ways:
            return _NEVER, None
        return max(0, min(ways)[0]), min(ways, key=lambda way: (abs(way[0]), way[0] < 0))[1]

    def _course(self, query: CCHQuery, origin: Stop, target: Stop) -> Course:
        ticks, lane = self.along_one_lane(origin, target)
        found = query.run_multi(origin.exits, target.entries) if origin.exits else None
        if found and found.distance is not None and found.distance < ticks:
            vertices = found.node_path
            lanes = self._network.lane[[origin.exit_lanes[vertices[0]], *vertices]]
        elif lane is not None:
            lanes = self._network.lane[[lane]]
        else:
            return Course(self._network.lane[:0], 0, 0)
        return Course(lanes, origin.snap.shares[lanes[0]], target.snap.shares[lanes[-1]])


class _Sweep:
    """The times from any stop to these, or if not `forward`, from these to any stop."""

    def __init__(self, router: Router, stops: Sequence[Stop], forward: bool) -> None:
        self._router, self._stops, self._forward = router, stops, forward
        # Vertex 0 stands in for a stop with no way out, so that each stop has an end.
        own = [(stop.entries if forward else stop.exits) or [(0, _NEVER)] for stop in stops]
        vertices, self._slots = np.unique([vertex for ends in own for vertex, _ in ends], return_inverse=True)
        self._vertices = vertices.tolist()
        self._beyond = np.array([ticks for ends in own for _, ticks in ends])
        self._firsts = np.cumsum([0, *map(len, own[:-1])])
        self._on_lane = defaultdict(list)
        for column, stop in enumerate(stops):
            for lane in stop.snap.shares:
                self._on_lane[lane].append(column)

    def __call__(self, band: Sequence[Stop]) -> Seconds:
        search: Callable[[Ends], list[int | None]]
        if self._forward:
            search = CCHOneToMany(self._router.metric, self._vertices).distances_from_multi
        else:
            search = CCHManyToOne(self._router.metric, self._vertices).distances_to_multi
        found = np.full((len(band), len(self._vertices)), np.nan)
        for row, stop in enumerate(band):
            if ends := stop.exits if self._forward else stop.entries:
                # None, for no way, becomes NaN.
                found[row] = np.fromiter(search(ends), float, len(self._vertices))
        ticks = np.fmin.reduceat(found.take(self._slots, axis=1) + self._beyond, self._firsts, axis=1)
        ticks = np.fmin(ticks, _NEVER).astype(np.int64)
        for row, stop in enumerate(band):
            for column in {column for lane in stop.snap.shares for column in self._on_lane.get(lane, ())}:
                pair = (stop, self._stops[column]) if self._forward else (self._stops[column], stop)
                ticks[row, column] = min(ticks[row, column], self._router.along_one_lane(*pair)[0])
        driving = (ticks % LOCAL_ROAD_TICKS).astype(np.int32)
        return np.where(ticks < _NEVER, -(-driving // TICKS_A_SECOND), np.int32(Gap.UNREACHABLE))
