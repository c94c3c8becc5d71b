"""A day as a training example: a graph, and a weighted sample of its labelled arcs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jrtjax.learn.features.chunks import Singles
from jrtjax.learn.features.pairs import twin_of
from jrtjax.learn.features.sets import FEATURES, Features
from jrtjax.problem.day import Arcs, Day, Flags, Floats, Ints

# An example holds this many times the arcs that one epoch draws from it.
POOL = 3


@dataclass(frozen=True, eq=False)
class Edges:
    tail: Ints
    head: Ints
    features: NDArray[Any]

    def __len__(self) -> int:
        return len(self.tail)


@dataclass(frozen=True, eq=False)
class Graph:
    """Messages pass along `links`, and between each node and its `twin`, the other stop of its trip."""

    nodes: Singles
    twin: Ints
    links: Edges


@dataclass(frozen=True, eq=False)
class Example:
    """Each arc stands for `weight` of the day's arcs. Samples favour arcs of high `priority`.

    The training loss, but not the metrics, multiplies an arc's weight by its `emphasis`.
    """

    graph: Graph
    arcs: Edges
    used: Flags
    weight: Floats
    priority: Floats
    emphasis: Floats | float = 1.0

    def sample(self, count: int, rng: np.random.Generator) -> "Example":
        """At most `count` arcs, weighted so that a sum over them estimates the sum over all without bias."""
        which, odds = _draw(self.priority * self.weight, count, rng)
        arcs = Edges(self.arcs.tail[which], self.arcs.head[which], self.arcs.features[which])
        emphasis = np.broadcast_to(self.emphasis, len(self.arcs))[which]
        return Example(self.graph, arcs, self.used[which], self.weight[which] / odds, self.priority[which], emphasis)


def graph_of(day: Day, features: Features, neighbours: int) -> Graph:
    twin = np.arange(len(features.nodes), dtype=np.int32)
    twin[: 2 * day.size] = twin_of(day, twin[: 2 * day.size])
    return Graph(features.nodes, twin, _edges(features, np.flatnonzero(features.rank < neighbours).astype(np.int32)))


def example_of(
    day: Day, arcs: Arcs, labels: Flags | Floats, feature_set: str, neighbours: int, arcs_per_stop: int
) -> Example:
    """A label is 0 for an unused arc, and a used arc's emphasis."""
    features, used = FEATURES[feature_set](day, arcs), labels > 0
    # Far arcs are many and easy, so a few can stand for the rest.
    priority = np.where(used, 1 / 3, 1 / (6 + features.rank[: len(arcs)]))
    which, odds = _draw(priority, POOL * arcs_per_stop * 2 * day.size, np.random.default_rng(0))
    pool = _edges(features, which)
    pool = replace(pool, features=pool.features.astype(np.float16, order="C"))
    emphasis = np.where(used, labels, 1.0)[which]
    return Example(graph_of(day, features, neighbours), pool, used[which], 1 / odds, priority[which], emphasis)


def _edges(features: Features, which: Ints) -> Edges:
    return Edges(features.tail[which], features.head[which], features.rows(which))


def _draw(priority: Floats, count: int, rng: np.random.Generator) -> tuple[Ints, Floats]:
    """A systematic sample, and the probability with which each of its members was drawn."""
    if count >= len(priority):
        return np.arange(len(priority), dtype=np.int32), np.ones(len(priority))
    odds = priority
    for _ in range(8):
        odds = np.minimum(1, odds * count / odds.sum())
    passed = np.floor(np.cumsum(odds) + rng.random())
    which = np.flatnonzero(np.diff(passed, prepend=0))[:count].astype(np.int32)
    return which, odds[which]
