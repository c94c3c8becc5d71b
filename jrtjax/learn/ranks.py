"""Where each arc stands among those of its own stops."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.day import Ints

Singles = NDArray[np.float32]

# Small enough for the processor's cache, and to bound the memory of a city day.
CHUNK = 8192


def rank_within(stops: Ints, cost: NDArray[Any]) -> Ints:
    """0 for the cheapest arc of each stop, 1 for the next. Equal costs rank in the order given."""
    count = len(stops)
    if count == 0:
        return np.zeros(0, dtype=np.int32)
    # Sorting one packed integer is several times as quick as sorting by two keys.
    index_bits = count.bit_length()
    cost_bits = min(30, 62 - index_bits - int(stops.max()).bit_length())
    above_least = cost.astype(np.float64) - cost.min()
    level = (above_least * ((2**cost_bits - 1) / max(above_least.max(), 1e-9))).astype(np.int64)
    position = np.arange(count)
    keys = np.sort((stops.astype(np.int64) << cost_bits | level) << index_bits | position)
    degree = np.bincount(stops)
    rank = np.empty(count, dtype=np.int32)
    rank[keys & (2**index_bits - 1)] = position - np.repeat(np.cumsum(degree) - degree, degree)
    return rank


def in_chunks(compute: Callable[[slice], NDArray[Any]], count: int) -> NDArray[Any]:
    """`compute` for `count` rows, a piece at a time."""
    starts = range(0, max(count, 1), CHUNK)
    return np.concatenate([compute(slice(start, min(start + CHUNK, count))) for start in starts])
