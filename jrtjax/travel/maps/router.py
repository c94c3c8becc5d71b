"""The quickest drives between stops, by RoutingKit's customizable contraction hierarchy."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from routingkit_cch import CCH, CCHManyToOne, CCHMetric, CCHOneToMany, CCHQuery

from jrtjax.problem.travel import Gap
from jrtjax.travel.maps.network import LOCAL_ROAD_TICKS, TICKS_A_SECOND, Network
from jrtjax.travel.maps.snapping import Snap

# Vertices, each with the ticks between it and a stop.
Ends = list[tuple[int, int]]
# A lane, and the shares of it at which a drive joins and leaves it.
Stretch = tuple[int, float, float]


class Stop(NamedTuple):
    """A drive from it goes first to one of `exits`, and a drive to it comes from one of `entries`."""

    snap: Snap
    exits: Ends
    entries: Ends
    # The lane that leads to each exit.
    exit_lanes: dict[int, int]


class Router:
    def __init__(self, network: Network) -> None:
        self._network = network
        hierarchy = CCH(network.order.tolist(), network.tail.tolist(), network.head.tolist(), False)
        self._metric = CCHMetric(hierarchy, network.weight.tolist())
        self._first_arc = np.searchsorted(network.tail, np.arange(len(network.lane) + 1))
        self._copies = defaultdict(list)
        for vertex in range(len(network.ticks), len(network.lane)):
            self._copies[int(network.lane[vertex])].append(vertex)

    def stop(self, snap: Snap) -> Stop:
        network, entries, exits = self._network, [], []
        for lane, share in snap.shares.items():
            before = self._ticks(lane, share)
            entries += [(vertex, before) for vertex in (lane, *self._copies.get(lane, ()))]
            arcs = range(self._first_arc[lane], self._first_arc[lane + 1])
            exits += [(int(network.weight[arc]) - before, int(network.head[arc]), lane) for arc in arcs]
        # The quickest way to each exit is written last.
        exits.sort(reverse=True)
        quickest = {vertex: ticks for ticks, vertex, _ in exits}
        return Stop(snap, list(quickest.items()), entries, {vertex: lane for _, vertex, lane in exits})

    def table(self, origins: Sequence[Stop], targets: Sequence[Stop], advance: Callable[[], None]) -> NDArray[np.int32]:
        """Whole seconds, or Gap.UNREACHABLE. There is one search, and one `advance`, for each of the shorter side."""
        seconds = np.empty((len(origins), len(targets)), dtype=np.int32)
        if not seconds.size:
            return seconds
        forward = len(origins) <= len(targets)
        few, many = (origins, targets) if forward else (targets, origins)
        # Vertex 0 stands in for a stop with no way out, so that each stop has an end.
        fixed = [(stop.entries if forward else stop.exits) or [(0, np.inf)] for stop in many]
        vertices, slot = np.unique([vertex for ends in fixed for vertex, _ in ends], return_inverse=True)
        beyond = np.array([ticks for ends in fixed for _, ticks in ends], dtype=float)
        firsts = np.cumsum([0, *map(len, fixed[:-1])])
        if forward:
            search = CCHOneToMany(self._metric, vertices.tolist()).distances_from_multi
        else:
            search = CCHManyToOne(self._metric, vertices.tolist()).distances_to_multi
        sharing = defaultdict(list)
        for column, stop in enumerate(many):
            for lane in stop.snap.shares:
                sharing[lane].append(column)
        for stop, row in zip(few, seconds if forward else seconds.T, strict=True):
            ends = stop.exits if forward else stop.entries
            # None, for no way, becomes NaN.
            found = np.array(search(ends), dtype=float) if ends else np.full(len(vertices), np.nan)
            ticks = np.fmin.reduceat(found[slot] + beyond, firsts)
            for column in {column for lane in stop.snap.shares for column in sharing.get(lane, ())}:
                pair = (stop, many[column]) if forward else (many[column], stop)
                ticks[column] = np.fmin(ticks[column], self._along_one_lane(*pair)[0])
            reached = np.isfinite(ticks)
            driving = np.where(reached, ticks, 0).astype(np.int64) % LOCAL_ROAD_TICKS
            row[:] = np.where(reached, -(-driving // TICKS_A_SECOND), Gap.UNREACHABLE)
            advance()
        return seconds

    def routes(self, drives: Sequence[tuple[Stop, Stop]]) -> list[list[Stretch]]:
        """The stretches of each drive, which are none if there is no way."""
        query = CCHQuery(self._metric)
        return [self._route(query, origin, target) for origin, target in drives]

    def _route(self, query: CCHQuery, origin: Stop, target: Stop) -> list[Stretch]:
        ticks, direct = self._along_one_lane(origin, target)
        if not origin.exits:
            return direct
        found = query.run_multi(origin.exits, target.entries)
        if found.distance is None or ticks <= found.distance:
            return direct
        vertices = found.node_path
        first, (*between, last) = origin.exit_lanes[vertices[0]], self._network.lane[vertices].tolist()
        whole = [(lane, 0.0, 1.0) for lane in between]
        return [(first, origin.snap.shares[first], 1.0), *whole, (last, 0.0, target.snap.shares[last])]

    def _along_one_lane(self, origin: Stop, target: Stop) -> tuple[float, list[Stretch]]:
        """The drive that passes no vertex, and so is not in the graph."""
        ways: list[tuple[float, list[Stretch]]] = [(np.inf, [])]
        for lane, start in origin.snap.shares.items():
            end = target.snap.shares.get(lane)
            # Two doors of one building must not be a drive round the block apart.
            if end is not None and (ticks := self._ticks(lane, end) - self._ticks(lane, start)) >= -TICKS_A_SECOND:
                ways.append((max(0, ticks), [(lane, start, max(start, end))]))
        return min(ways)

    def _ticks(self, lane: int, share: float) -> int:
        return round(share * int(self._network.ticks[lane]))
