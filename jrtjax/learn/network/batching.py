"""Days joined into one graph and padded to a few sizes, so that each size is compiled once."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import jax
import jraph
import numpy as np
from jax.sharding import Mesh, NamedSharding, PartitionSpec

from jrtjax.learn.features.examples import Edges, Example, Graph

_BUCKET_SHARES = (0.3, 0.55, 1.0)


class Batch(NamedTuple):
    """Two graphs on the same nodes. Padding has `real` and `weight` 0.

    links.nodes: features, twin (as an offset), real. links.edges: features, weight (multiplies the link's messages).
    arcs.edges: features, used, weight (multiplies the arc's loss).
    """

    links: jraph.GraphsTuple
    arcs: jraph.GraphsTuple


class Size(NamedTuple):
    days: int
    nodes: int
    links: int
    arcs: int

    def holds(self, other: "Size") -> bool:
        return all(mine >= theirs for mine, theirs in zip(self, other, strict=True))


def size_of(examples: Iterable[Example]) -> Size:
    sizes = [(1, len(example.graph.nodes), len(example.graph.links), len(example.arcs)) for example in examples]
    return Size(*map(sum, zip(*sizes, strict=True)))


def buckets_for(sizes: Sequence[Size], batch_days: int) -> list[Size]:
    """Smallest first. The last holds any `batch_days` of these days, and each splits evenly over the devices."""
    _, *largest = (sum(sorted(counts)[-batch_days:]) for counts in zip(*sizes, strict=True))
    step = 8 * jax.device_count()
    return [
        Size(batch_days, *(step * max(1, math.ceil(share * count / step)) for count in largest))
        for share in _BUCKET_SHARES
    ]


def batch_of(examples: Sequence[Example], size: Size | None = None) -> Batch:
    size = size or size_of(examples)
    arcs = [
        _tuple(each.graph, None, each.arcs, used=each.used, weight=each.weight * each.emphasis) for each in examples
    ]
    return Batch(links_of([example.graph for example in examples], size), _padded(arcs, size, size.arcs))


def links_of(graphs: Sequence[Graph], size: Size) -> jraph.GraphsTuple:
    joined = [_tuple(graph, _nodes(graph), graph.links, weight=np.ones(len(graph.links))) for graph in graphs]
    return _padded(joined, size, size.links)


def spread(batch: Batch) -> Batch:
    """Give each device an equal part of the links and arcs, where nearly all the work is, and a copy of the nodes."""
    parts = NamedSharding(_mesh(), PartitionSpec("devices"))

    def place(graph: jraph.GraphsTuple) -> jraph.GraphsTuple:
        by_edge = jax.device_put({name: getattr(graph, name) for name in ("edges", "senders", "receivers")}, parts)
        return copy_to_all(graph._replace(**dict.fromkeys(by_edge)))._replace(**by_edge)

    return Batch(place(batch.links), place(batch.arcs))


def copy_to_all(tree: Any) -> Any:
    return jax.device_put(tree, NamedSharding(_mesh(), PartitionSpec()))


def _mesh() -> Mesh:
    return Mesh(np.array(jax.devices()), ("devices",))


def _nodes(graph: Graph) -> dict[str, Any]:
    count = len(graph.nodes)
    offset = graph.twin - np.arange(count, dtype=np.int32)
    return {"features": graph.nodes, "twin": offset, "real": np.ones(count, dtype=bool)}


def _tuple(graph: Graph, nodes: Any, edges: Edges, **columns: Any) -> jraph.GraphsTuple:
    columns["features"] = edges.features
    return jraph.GraphsTuple(
        nodes=nodes,
        edges={name: np.asarray(column, dtype=np.float32) for name, column in columns.items()},
        senders=edges.tail,
        receivers=edges.head,
        globals=None,
        n_node=np.array([len(graph.nodes)]),
        n_edge=np.array([len(edges)]),
    )


def _padded(graphs: Sequence[jraph.GraphsTuple], size: Size, edges: int) -> jraph.GraphsTuple:
    """jraph hangs the padding's edges on a node of a graph of their own, so there is one more of each."""
    return jraph.pad_with_graphs(jraph.batch_np(graphs), size.nodes + 1, edges, size.days + 1)
