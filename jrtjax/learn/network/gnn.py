"""A trained graph network, as plain data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from jrtjax.learn.features.chunks import Singles, in_chunks
from jrtjax.learn.features.examples import Graph, graph_of
from jrtjax.learn.features.sets import FEATURES
from jrtjax.learn.network.numpy_forward import QuickNetwork
from jrtjax.learn.settings import NetworkSettings
from jrtjax.problem.day import Arcs, Day, Floats, Ints


@dataclass(frozen=True, eq=False)
class Gnn:
    kind: ClassVar[str] = "gnn"
    settings: NetworkSettings
    arrays: Mapping[str, NDArray[Any]]

    @property
    def needs_jax(self) -> bool:
        return self.settings.convolution != "relative"

    def __call__(self, day: Day, arcs: Arcs) -> Floats:
        """The probability that each arc is used. It is inflated, since used arcs weigh more in the loss."""
        if not len(arcs):
            return np.zeros(0)
        features = FEATURES[self.settings.features](day, arcs)
        decode = self._encoded(graph_of(day, features, self.settings.neighbours))
        logits = in_chunks(
            lambda part: decode(features.tail[part], features.head[part], features.rows(part)), len(arcs)
        )
        return np.exp(-np.logaddexp(0, -logits.astype(np.float64)))

    def _encoded(self, graph: Graph) -> Callable[[Ints, Ints, Singles], Singles]:
        if not self.needs_jax:
            return QuickNetwork(self.settings, self.arrays, graph)
        from jrtjax.learn.network.inference import CompiledNetwork

        return CompiledNetwork(self.settings, self.arrays, graph)
