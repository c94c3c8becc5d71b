"""The default network's forward pass in NumPy. A test holds it equal to the Flax network, which trains it.

Loading JAX and compiling take several times as long as scoring a day, and every `solve` would pay that anew.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jrtjax.learn.features.chunks import CHUNK, Singles
from jrtjax.learn.features.examples import Graph
from jrtjax.learn.settings import NetworkSettings
from jrtjax.problem.day import Ints
from jrtjax.solver.threads import end_if_left_behind


class QuickNetwork:
    """Encodes the graph once, and then gives the logits of any arcs."""

    def __init__(self, settings: NetworkSettings, arrays: Mapping[str, NDArray[Any]], graph: Graph) -> None:
        self._settings, self._arrays, self._graph = settings, arrays, graph
        links = graph.links
        parts = [slice(first, first + CHUNK) for first in range(0, len(links.tail), CHUNK)]
        # Only the links' states are ever held whole, which bounds the memory of a city's day.
        self._chunks = [
            _Links(_Groups(links.tail[part]), _Groups(links.head[part]), self._embedded(links.features[part]))
            for part in parts
        ]
        nodes = self._dense("encoder/node_embedding", self._standard("encoder/node_scale", graph.nodes))
        nodes += _relu(self._attend(self._norm("encoder/attention_norm", nodes)))
        for layer in range(settings.layers):
            nodes += _relu(self._convolve(f"encoder/convolution{layer}", self._norm(f"encoder/norm{layer}", nodes)))
        self._chunks.clear()
        self._as_tail, self._as_head = _parts(self._dense("encoder/ends", self._norm("encoder/last_norm", nodes)), 2)

    def __call__(self, tail: Ints, head: Ints, features: Singles) -> Singles:
        hidden = self._as_tail.take(tail, axis=0) + self._as_head.take(head, axis=0)
        if self._settings.decoder == "relative":
            hidden += self._dense("decoder/arc", self._standard("decoder/arc_scale", features))
        return self._dense("decoder/logit", _relu(self._dense("decoder/hidden", _relu(hidden))))[:, 0]

    def _embedded(self, features: Singles) -> Singles:
        return _relu(self._dense("encoder/link_embedding", self._standard("encoder/link_scale", features)))

    def _attend(self, nodes: Singles) -> Singles:
        focus = self._arrays["params/encoder/attention/focus"]
        query, key, own, value = _parts(self._dense("encoder/attention/nodes", nodes), 4)

        def score(joint: Singles) -> Singles:
            return np.einsum("nhw,hw->nh", np.maximum(joint, 0.2 * joint).reshape(-1, *focus.shape), focus)

        # A running softmax: the sums so far are scaled down wherever a higher score turns up.
        peak, total = score(query + key), own
        weights = np.ones_like(peak)
        for tail, head, edges in self._chunks:
            forward, backward = _parts(self._dense("encoder/attention/links", edges), 2)
            for centre, other, link in (head, tail.ends, forward), (tail, head.ends, backward):
                at, scores = centre.nodes, score(query[centre.ends] + key[other] + link)
                before = peak[at]
                peak[at] = np.maximum(before, centre.reduce(np.maximum, scores))
                kept, others = np.exp(before - peak[at]), np.exp(scores - peak[centre.ends])
                messages = others.repeat(focus.shape[1], axis=1) * (value[other] + link)
                total[at] = kept.repeat(focus.shape[1], axis=1) * total[at] + centre.reduce(np.add, messages)
                weights[at] = kept * weights[at] + centre.reduce(np.add, others)
        return total / weights.repeat(focus.shape[1], axis=1)

    def _convolve(self, name: str, nodes: Singles) -> Singles:
        """The nodes' update. The links' states change in place."""
        own, tail_gate, forward, head_gate, backward = _parts(self._dense(f"{name}/nodes", nodes), 5)
        entering, leaving = np.zeros_like(forward), np.zeros_like(backward)
        for tail, head, edges in self._chunks:
            joint = tail_gate[tail.ends] + head_gate[head.ends] + self._dense(f"{name}/links", edges)
            edges += _relu(joint)
            gate = 0.5 + 0.5 * np.tanh(0.5 * joint)
            entering[head.nodes] += head.reduce(np.add, gate * (forward[tail.ends] + edges))
            leaving[tail.nodes] += tail.reduce(np.add, gate * (backward[head.ends] + edges))
        return own + self._dense(f"{name}/mix", np.hstack([entering / 8, leaving / 8, nodes[self._graph.twin]]))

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
    """One end of some links, grouped by node."""

    def __init__(self, ends: Ints) -> None:
        self.ends, self._order = ends, np.argsort(ends, kind="stable")
        self.nodes, self._starts = np.unique(ends[self._order], return_index=True)

    def reduce(self, operation: np.ufunc, rows: Singles) -> Singles:
        """From a row for each link to a row for each of `nodes`."""
        return operation.reduceat(rows[self._order], self._starts)


class _Links(NamedTuple):
    tail: _Groups
    head: _Groups
    states: Singles


def _parts(rows: Singles, count: int) -> list[Singles]:
    return [np.ascontiguousarray(part) for part in np.split(rows, count, axis=1)]


def _relu(rows: Singles) -> Singles:
    return rows.clip(0, np.inf)
