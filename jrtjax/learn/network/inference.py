"""Runs any trained network in JAX, on whatever device it has."""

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

from jrtjax.learn.features.chunks import CHUNK, Singles
from jrtjax.learn.features.examples import Graph
from jrtjax.learn.network.batching import Size, links_of
from jrtjax.learn.network.model import Network
from jrtjax.learn.settings import NetworkSettings
from jrtjax.problem.day import Ints


def variables_of(arrays: Mapping[str, NDArray[Any]]) -> Any:
    """Flax's nested variables, from a model's flat arrays."""
    return unflatten_dict(dict(arrays), sep="/")


class CompiledNetwork:
    """Encodes the graph once, and then gives the logits of up to `CHUNK` arcs at a time."""

    def __init__(self, settings: NetworkSettings, arrays: Mapping[str, NDArray[Any]], graph: Graph) -> None:
        self._settings, self._variables = settings, jax.device_put(variables_of(arrays))
        size = Size(1, _rounded_up(len(graph.nodes)), _rounded_up(len(graph.links)), 0)
        self._ends = _encode(settings, self._variables, links_of([graph], size))

    def __call__(self, tail: Ints, head: Ints, features: Singles) -> Singles:
        logits = _decode(self._settings, self._variables, self._ends, *map(_filled, (tail, head, features)))
        return np.asarray(logits)[: len(tail)]


@partial(jax.jit, static_argnums=0)
def _encode(settings: NetworkSettings, variables: Any, graph: jraph.GraphsTuple) -> Any:
    return Network(settings).apply(variables, method=lambda network: network.encoder(graph))


@partial(jax.jit, static_argnums=0)
def _decode(settings: NetworkSettings, variables: Any, ends: Any, tail: Array, head: Array, features: Array) -> Any:
    return Network(settings).apply(variables, method=lambda network: network.decoder(ends, tail, head, features))


def _rounded_up(count: int) -> int:
    """Powers of two, so that a process which scores many days compiles only a few sizes."""
    return 2 ** math.ceil(math.log2(max(count, 512)))


def _filled(column: NDArray[Any]) -> NDArray[Any]:
    return np.pad(column, [(0, CHUNK - len(column))] + [(0, 0)] * (column.ndim - 1))
