"""Working through a day's arcs a piece at a time."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jrtjax.solver.threads import end_if_left_behind

Singles = NDArray[np.float32]

# Small enough for the processor's cache, and to bound the memory of a city day.
CHUNK = 8192


def in_chunks(compute: Callable[[slice], NDArray[Any]], count: int) -> NDArray[Any]:
    """`compute` for `count` rows, a piece at a time."""
    pieces = []
    for start in range(0, max(count, 1), CHUNK):
        end_if_left_behind()
        pieces.append(compute(slice(start, min(start + CHUNK, count))))
    return np.concatenate(pieces)
