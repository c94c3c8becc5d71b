"""A trained graph network, as plain data. JAX loads when it first scores."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from jrtjax.learn.settings import NetworkSettings
from jrtjax.problem.day import Arcs, Day, Floats


@dataclass(frozen=True, eq=False)
class Gnn:
    kind: ClassVar[str] = "gnn"
    settings: NetworkSettings
    arrays: Mapping[str, NDArray[Any]]

    def __call__(self, day: Day, arcs: Arcs) -> Floats:
        """The probability of each arc, as the weighted loss taught it."""
        if not len(arcs):
            return np.zeros(0)
        from jrtjax.learn.inference import arc_logits

        return np.exp(-np.logaddexp(0, -arc_logits(self.settings, self.arrays, day, arcs).astype(np.float64)))
