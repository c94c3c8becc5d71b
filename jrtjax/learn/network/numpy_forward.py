"""The default network's forward pass in NumPy. A test holds it equal to the Flax network, which trains it.

Loading JAX and compiling take several times as long as scoring a day, and every `solve` would pay that anew.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jrtjax.learn.features.chunks import Singles
from jrtjax.learn.features.examples import Graph
from jrtjax.learn.settings import NetworkSettings
from jrtjax.problem.day import Ints
from jrtjax.solver.threads import end_if_left_behind


class QuickNetwork:
    """Encodes the graph once, and then gives the logits of any arcs."""

    def __init__(self, settings: NetworkSettings, arrays: Mapping[str, NDArray[Any]], graph: Graph) -> None:
        self._settings, self._arrays, self._graph = settings, arrays, graph
        self._entering, self._leaving = (
            _Groups(ends, len(graph.nodes)) for ends in (graph.links.head, graph.links.tail)
        )
        nodes = self._dense("encoder/node_embedding", self._standard("encoder/node_scale", graph.nodes))
        edges = _relu(self._dense("encoder/link_embedding", self._standard("encoder/link_scale", graph.links.features)))
        nodes += _relu(self._attend(self._norm("encoder/attention_norm", nodes), edges))
        for layer in range(settings.layers):
            prepared = self._norm(f"encoder/norm{layer}", nodes)
            update, edges = self._convolve(f"encoder/convolution{layer}", prepared, edges)
            nodes += _relu(update)
        self._as_tail, self._as_head = _parts(self._dense("encoder/ends", self._norm("encoder/last_norm", nodes)), 2)

    def __call__(self, tail: Ints, head: Ints, features: Singles) -> Singles:
        hidden = self._as_tail.take(tail, axis=0) + self._as_head.take(head, axis=0)
        if self._settings.decoder == "relative":
            hidden += self._dense("decoder/arc", self._standard("decoder/arc_scale", features))
        return self._dense("decoder/logit", _relu(self._dense("decoder/hidden", _relu(hidden))))[:, 0]

    def _attend(self, nodes: Singles, edges: Singles) -> Singles:
        links, focus = self._graph.links, self._arrays["params/encoder/attention/focus"]
        query, key, own, value = _parts(self._dense("encoder/attention/nodes", nodes), 4)
        forward, backward = _parts(self._dense("encoder/attention/links", edges), 2)
        sides = (self._entering, links.head, links.tail, forward), (self._leaving, links.tail, links.head, backward)

        def score(joint: Singles) -> Singles:
            return np.einsum("nhw,hw->nh", np.maximum(joint, 0.2 * joint).reshape(-1, *focus.shape), focus)

        scores = [score(query[centre] + key[other] + link) for _, centre, other, link in sides]
        peak = own_score = score(query + key)
        for (groups, *_), side in zip(sides, scores, strict=True):
            peak = np.maximum(peak, groups.reduce(np.maximum, side, -np.inf))
        weights = np.exp(own_score - peak)
        total = weights.repeat(focus.shape[1], axis=1) * own
        for (groups, centre, other, link), side in zip(sides, scores, strict=True):
            heard = np.exp(side - peak[centre])
            total += groups.reduce(np.add, heard.repeat(focus.shape[1], axis=1) * (value[other] + link))
            weights += groups.reduce(np.add, heard)
        return total / weights.repeat(focus.shape[1], axis=1)

    def _convolve(self, name: str, nodes: Singles, edges: Singles) -> tuple[Singles, Singles]:
        tail, head = self._graph.links.tail, self._graph.links.head
        own, tail_gate, forward, head_gate, backward = _parts(self._dense(f"{name}/nodes", nodes), 5)
        joint = tail_gate[tail] + head_gate[head] + self._dense(f"{name}/links", edges)
        edges = edges + _relu(joint)
        gate = 0.5 + 0.5 * np.tanh(0.5 * joint)
        entering = self._entering.reduce(np.add, gate * (forward[tail] + edges))
        leaving = self._leaving.reduce(np.add, gate * (backward[head] + edges))
        return own + self._dense(f"{name}/mix", np.hstack([entering / 8, leaving / 8, nodes[self._graph.twin]])), edges

    def _dense(self, name: str, rows: Singles) -> Singles:
        end_if_left_behind()
        product = rows @ self._arrays[f"params/{name}/kernel"]
        product += self._arrays[f"params/{name}/bias"]
        return product

    def _norm(self, name: str, rows: Singles) -> Singles:
        scaled = (rows - rows.mean(axis=1, keepdims=True)) / np.sqrt(rows.var(axis=1, keepdims=True) + 1e-6)
        return scaled * self._arrays[f"params/{name}/scale"] + self._arrays[f"params/{name}/bias"]

    def _standard(self, name: str, rows: Singles) -> Singles:
        return (rows - self._arrays[f"scaling/{name}/mean"]) / self._arrays[f"scaling/{name}/spread"]


class _Groups:
    """The links at each node."""

    def __init__(self, ends: Ints, count: int) -> None:
        self._count, self._order = count, np.argsort(ends, kind="stable")
        self._nodes, self._starts = np.unique(ends[self._order], return_index=True)

    def reduce(self, operation: np.ufunc, rows: Singles, empty: float = 0) -> Singles:
        reduced = np.full((self._count, rows.shape[1]), empty, dtype=np.float32)
        reduced[self._nodes] = operation.reduceat(rows[self._order], self._starts)
        return reduced


def _parts(rows: Singles, count: int) -> list[Singles]:
    return [np.ascontiguousarray(part) for part in np.split(rows, count, axis=1)]


def _relu(rows: Singles) -> Singles:
    return rows.clip(0, np.inf)
