"""Runs a trained network over all the arcs of a day, in memory that does not grow with them."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import jax
import jraph
import numpy as np
from flax.traverse_util import unflatten_dict
from jax import Array
from numpy.typing import NDArray

from jrtjax.learn.batching import Size, links_of
from jrtjax.learn.examples import graph_of
from jrtjax.learn.features import FEATURES
from jrtjax.learn.network import Network
from jrtjax.learn.ranks import CHUNK, Singles, in_chunks
from jrtjax.learn.settings import NetworkSettings
from jrtjax.problem.day import Arcs, Day


def variables_of(arrays: Mapping[str, NDArray[Any]]) -> Any:
    """Flax's nested variables, from a model's flat arrays."""
    return unflatten_dict(dict(arrays), sep="/")


def arc_logits(settings: NetworkSettings, arrays: Mapping[str, NDArray[Any]], day: Day, arcs: Arcs) -> Singles:
    features = FEATURES[settings.features](day, arcs)
    graph = graph_of(day, features, settings.neighbours)
    nodes = _rounded_up(len(graph.nodes))
    links = nodes * _rounded_up(len(graph.links) / nodes, least=16)
    variables = jax.device_put(variables_of(arrays))
    ends = _encode(settings, variables, links_of([graph], Size(1, nodes, links, 0)))

    def decode(part: slice) -> Singles:
        columns = features.tail[part], features.head[part], features.rows(part)
        return np.asarray(_decode(settings, variables, ends, *map(_filled, columns)))

    return in_chunks(decode, len(arcs))[: len(arcs)]


@partial(jax.jit, static_argnums=0)
def _encode(settings: NetworkSettings, variables: Any, graph: jraph.GraphsTuple) -> Any:
    return Network(settings).apply(variables, method=lambda network: network.encoder(graph))


@partial(jax.jit, static_argnums=0)
def _decode(settings: NetworkSettings, variables: Any, ends: Any, tail: Array, head: Array, features: Array) -> Any:
    return Network(settings).apply(variables, method=lambda network: network.decoder(ends, tail, head, features))


def _rounded_up(count: float, least: int = 512) -> int:
    """Powers of two, so that a process which scores many days compiles only a few sizes."""
    return 2 ** math.ceil(math.log2(max(count, least)))


def _filled(column: NDArray[Any]) -> NDArray[Any]:
    return np.pad(column, [(0, CHUNK - len(column))] + [(0, 0)] * (column.ndim - 1))
