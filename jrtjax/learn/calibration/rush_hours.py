"""Cutting the day into periods of one pace each, by optimal partitioning (Jackson et al. 2005)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from jrtjax.problem.clock import DAY, MINUTE
from jrtjax.problem.day import Floats

SLOT = 30 * MINUTE
Span = tuple[int, int]
# A period is kept if its pace differs from the ordinary by so much, and by so many standard errors.
_LEAST_EFFECT, _STANDARD_ERRORS = 0.03, 3


def periods_apart(times: Floats, slowness: Floats, noise: float) -> list[Span]:
    """The parts of the day whose pace differs from the ordinary one, which is the pace of the median slot.

    Each drive has a time of day and a `slowness`, the log of its time over that expected, with this `noise`.
    """
    slots, size = (times % DAY // SLOT).astype(int), DAY // SLOT
    counts, sums = np.bincount(slots, minlength=size), np.bincount(slots, slowness, size)
    edges = _partition(counts, sums, penalty=2 * np.log(len(times)) * noise**2)
    parts = [first + np.flatnonzero(counts[first:end]) for first, end in pairwise(edges)]
    levels = [sums[part].sum() / counts[part].sum() for part in parts]
    ordinary = np.quantile(np.repeat(levels, list(map(len, parts))), 0.5, method="lower")
    return [
        (int(part[0]) * SLOT, int(part[-1] + 1) * SLOT)
        for part, level in zip(parts, levels, strict=True)
        if abs(level - ordinary) > max(_LEAST_EFFECT, _STANDARD_ERRORS * noise / np.sqrt(counts[part].sum()))
    ]


def shares_in(spans: Sequence[Span], leaving: Floats, seconds: Floats) -> Floats:
    """By drive and span: the share of the drive that falls in that part of any day."""
    start, (opens, closes) = (leaving % DAY)[:, None], np.array(spans, dtype=float).reshape(-1, 2).T
    end = start + seconds[:, None]
    within = (np.minimum(end, closes + midnight) - np.maximum(start, opens + midnight) for midnight in (0, DAY))
    return sum(np.maximum(0, overlap) for overlap in within) / seconds[:, None]


def _partition(counts: np.ndarray, sums: np.ndarray, penalty: float) -> list[int]:
    """The edges, in slots, that minimise the squared error plus `penalty` for each part. No part is empty."""
    seen, total = np.r_[0, counts.cumsum()], np.r_[0, sums.cumsum()]
    best, before = np.zeros(len(seen)), np.zeros(len(seen), dtype=int)
    for end in range(1, len(seen)):
        size = seen[end] - seen[:end]
        costs = np.where(size > 0, best[:end] + penalty - (total[end] - total[:end]) ** 2 / np.maximum(size, 1), np.inf)
        before[end] = costs.argmin()
        best[end] = costs[before[end]]
    edges = [len(counts)]
    while edges[-1]:
        edges.append(int(before[edges[-1]]))
    return edges[::-1]
