"""Simplifying a day's road geometry for output. A large day has millions of points, so all lines are done together."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.geography.travel import EARTH_RADIUS_KM, Line

METERS_PER_DEGREE = 1000 * EARTH_RADIUS_KM * math.pi / 180


def thinned(lines: Sequence[Line], meters: float) -> list[Line]:
    """The lines with their ends, and enough other points to stray no further than `meters` (Douglas and Peucker)."""
    if not lines:
        return []
    points, ends = np.concatenate(lines), np.cumsum([len(line) for line in lines])
    # Metres east and north, as the two parts of a complex number.
    scale = METERS_PER_DEGREE * np.array([math.cos(math.radians(points[0, 1])), 1])
    flat = np.ascontiguousarray(points * scale).view(np.complex128)[:, 0]
    first, last = np.append(0, ends[:-1]), ends - 1
    kept = np.zeros(len(points), dtype=bool)
    kept[first] = kept[last] = True
    while (wide := last - first > 1).any():
        first, last = first[wide], last[wide]
        farthest, distance = _farthest_between(flat, first, last)
        split = distance > meters
        kept[farthest[split]] = True
        first, last = np.append(first[split], farthest[split]), np.append(farthest[split], last[split])
    return _cut(points[kept], np.cumsum(kept)[ends - 1])


def without_repeats(lines: Sequence[Line]) -> list[Line]:
    """Lines that cover the same ground, but each step from one point to the next only once, in either direction."""
    if not lines:
        return []
    points, ends = np.concatenate(lines), np.cumsum([len(line) for line in lines])
    east, north = np.rint(points * 1e6).astype(np.int64).T
    _, names = np.unique((east << 32) + north, return_inverse=True)
    steps = np.minimum(names[:-1], names[1:]) * len(points) + np.maximum(names[:-1], names[1:])
    within_lines = np.delete(np.arange(len(steps)), ends[:-1] - 1)
    new = np.zeros(len(steps), dtype=np.int8)
    new[within_lines[np.unique(steps[within_lines], return_index=True)[1]]] = 1
    runs = np.flatnonzero(np.diff(new, prepend=0, append=0)).reshape(-1, 2)
    return [points[first : last + 1] for first, last in runs.tolist()]


def _farthest_between(
    points: NDArray[np.complex128], first: NDArray[np.int64], last: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """For each span, the inner point farthest from its chord, and how far."""
    sizes = last - first - 1
    starts = np.cumsum(sizes) - sizes
    inner = np.arange(sizes.sum()) + np.repeat(first + 1 - starts, sizes)
    chords = points[last] - points[first]
    # Turned so that each chord lies along the real axis.
    turned = (points[inner] - np.repeat(points[first], sizes)) * np.repeat(np.exp(-1j * np.angle(chords)), sizes)
    squares = turned.imag**2 + (turned.real - np.clip(turned.real, 0, np.repeat(np.abs(chords), sizes))) ** 2
    greatest = np.maximum.reduceat(squares, starts)
    hits = np.flatnonzero(squares == np.repeat(greatest, sizes))
    return inner[hits[np.searchsorted(hits, starts)]], np.sqrt(greatest)


def _cut(points: Line, ends: NDArray[np.int64]) -> list[Line]:
    return [points[start:end] for start, end in zip([0, *ends[:-1].tolist()], ends.tolist(), strict=True)]
