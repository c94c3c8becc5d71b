"""The graph that is searched: a vertex for each lane, and an arc for each turn that is allowed."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jrtjax.travel.maps.extract import Restriction
from jrtjax.travel.maps.geometry import Floats, Ints, ranges
from jrtjax.travel.maps.links import Links
from jrtjax.travel.maps.profile import BLOCKED, U_TURN_SECONDS, turn_seconds

# Lanes driven one after another.
Path = tuple[int, ...]


class Turns(NamedTuple):
    """Arcs in order of `tail`. Each lane is the vertex of its own number, and `lane` also gives that of each copy."""

    lane: Ints
    tail: Ints
    head: Ints
    seconds: Floats


def allowed_turns(links: Links, restrictions: Sequence[Restriction]) -> Turns:
    lanes, count = links.open_lanes, len(links.seconds)
    leaving = lanes[np.argsort(links.start_node[lanes], kind="stable")]
    starts, ends = links.start_node[leaving], links.start_node[lanes ^ 1]
    low, high = np.searchsorted(starts, ends), np.searchsorted(starts, ends, side="right")
    position, owner = ranges(low, high - low)
    tail, head = lanes[owner], leaving[position]

    banned = _banned_paths(links, restrictions, tail, head)
    pairs = [path[0] * count + path[1] for path in banned if len(path) == 2]
    back = head == tail ^ 1
    allowed = ~np.isin(tail * count + head, pairs) & (back | (links.delay[tail] != BLOCKED))
    # A van turns round only where it cannot go on.
    allowed &= ~back | (np.bincount(tail[allowed & ~back], minlength=count)[tail] == 0)
    tail, head, back = tail[allowed], head[allowed], back[allowed]

    _, node, roads_met = np.unique(links.start_node, return_inverse=True, return_counts=True)
    degrees = (links.start_bearing[head] - links.start_bearing[tail ^ 1]) % 360 - 180
    turning = np.where(roads_met[node[head]] > 2, turn_seconds(degrees), 0)
    seconds = np.where(back, U_TURN_SECONDS, turning + links.delay[tail])
    return _without_long_paths(Turns(np.arange(count), tail, head, seconds), banned)


def _banned_paths(links: Links, restrictions: Sequence[Restriction], tail: Ints, head: Ints) -> set[Path]:
    named = [way for rule in restrictions for way in (*rule.origins, *rule.via_ways)]
    onward: dict[int, list[int]] = defaultdict(list)
    lanes_of: dict[int, set[int]] = defaultdict(set)
    concerned = np.isin(links.way[tail // 2], named)
    for lane, following in zip(tail[concerned].tolist(), head[concerned].tolist(), strict=True):
        onward[lane].append(following)
        lanes_of[int(links.way[lane // 2])].add(lane)

    banned: set[Path] = set()
    for rule in restrictions:
        paths: list[Path] = [(lane,) for way in rule.origins for lane in lanes_of[way]]
        if rule.via_node is not None:
            paths = [path for path in paths if links.start_node[path[0] ^ 1] == rule.via_node]
        else:
            paths = _through(paths, rule.via_ways, links, onward)
        named_paths = set()
        for path in paths:
            meant = [lane for lane in onward[path[-1]] if links.way[lane // 2] in rule.targets]
            # A rule from a way to itself is about turning round.
            if not rule.only and rule.origins == rule.targets and len(path) == 1:
                meant = [lane for lane in meant if lane == path[0] ^ 1]
            named_paths |= {(*path, lane) for lane in meant}
        if rule.only:
            # A van that comes from the origin may leave the prescribed path at none of its junctions.
            prefixes = {path[:end] for path in named_paths for end in range(1, len(path) + 1)}
            banned |= {(*path, lane) for path in prefixes - named_paths for lane in onward[path[-1]]} - prefixes
        else:
            banned |= named_paths
    return banned


def _through(paths: list[Path], ways: list[int], links: Links, onward: dict[int, list[int]]) -> list[Path]:
    """Each way of continuing the paths along all of these ways."""
    found = []
    while paths:
        paths = [
            (*path, lane)
            for path in paths
            for lane in onward[path[-1]]
            if links.way[lane // 2] in ways and lane not in path and lane ^ 1 not in path
        ]
        found += [path for path in paths if {links.way[lane // 2] for lane in path[1:]} == set(ways)]
    return found


def _without_long_paths(turns: Turns, banned: set[Path]) -> Turns:
    """A van part of the way along a banned path is on a copy of its lane, which lacks the path's last turn."""
    beginnings = sorted({path[:end] for path in banned for end in range(2, len(path))})
    copies = {path: len(turns.lane) + number for number, path in enumerate(beginnings)}
    first = np.searchsorted(turns.tail, np.arange(len(turns.lane) + 1))
    head, added = turns.head.copy(), []
    for path, vertex in copies.items():
        if len(path) == 2:
            own = slice(first[path[0]], first[path[0] + 1])
            head[own][turns.head[own] == path[1]] = vertex
        for arc in range(first[path[-1]], first[path[-1] + 1]):
            lane = int(turns.head[arc])
            endings = [(*path[start:], lane) for start in range(len(path))]
            if banned.isdisjoint(endings):
                added.append((vertex, next((copies[ending] for ending in endings if ending in copies), lane), arc))
    tails, heads, arcs = np.array(added, dtype=np.int64).reshape(-1, 3).T
    return Turns(
        np.concatenate([turns.lane, np.array([path[-1] for path in copies], dtype=np.int64)]),
        np.concatenate([turns.tail, tails]),
        np.concatenate([head, heads]),
        np.concatenate([turns.seconds, turns.seconds[arcs]]),
    )
