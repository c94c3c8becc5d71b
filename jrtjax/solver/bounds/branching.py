"""Ways to split a fractional solution of the master in two, so that every schedule falls on one side.

A branch only adds a side row or fixes a rider, so pricing keeps its form (Barnhart et al. 1998).
"""

import math
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats
from jrtjax.solver.columns.master import Solution
from jrtjax.solver.columns.shifts import start_ranges
from jrtjax.solver.columns.side_rows import Kind, Row

# A number is fractional if it is so far from the nearest whole one.
_FRACTIONAL = 0.05


class Branch(NamedTuple):
    """One side of a split: side rows to add, and riders each with whether they are served."""

    rows: tuple[Row, ...] = ()
    riders: tuple[tuple[int, bool], ...] = ()


Split = tuple[Branch, Branch]


def splits(day: Day, arcs: Arcs, solution: Solution, riders: Floats, each: int) -> list[Split]:
    """The `each` most fractional splits on shifts and on riders; or, if there are none, on arcs."""
    found = [*_most_fractional(_on_shifts(day, solution), each), *_most_fractional(_on_riders(day, riders), each)]
    return found or _most_fractional(_on_arcs(day, arcs, solution), each)


def _most_fractional(candidates: list[tuple[float, Split]], count: int) -> list[Split]:
    return [split for _, split in sorted(candidates, key=lambda candidate: -candidate[0])[:count]]


def _fraction(number: float) -> float:
    return abs(number - round(number))


def _around(kind: Kind, terms: tuple[int, ...], flow: float) -> Split:
    return Branch((Row(kind, terms, 1, math.floor(flow)),)), Branch((Row(kind, terms, -1, -math.ceil(flow)),))


def _on_shifts(day: Day, solution: Solution) -> list[tuple[float, Split]]:
    """On the number of a vehicle type's shifts that start by some time."""
    vehicles = np.array([tour.vehicle for tour in solution.tours])
    starts, found = np.array([tour.start for tour in solution.tours]), []
    for vehicle, kind in enumerate(day.fleet):
        before = 0.0
        for by in start_ranges(day, kind, paid=False)[:, 1].tolist():
            flow = float(solution.shares[(vehicles == vehicle) & (starts <= by)].sum())
            if _fraction(flow) > _FRACTIONAL and flow > before + _FRACTIONAL:
                found.append((_fraction(flow), _around(Kind.SHIFTS, (vehicle, by, -1), flow)))
                before = flow
    return found


def _on_riders(day: Day, riders: Floats) -> list[tuple[float, Split]]:
    legs = np.bincount(day.rider)
    return [
        (_fraction(share) * legs[rider], (Branch(riders=((rider, False),)), Branch(riders=((rider, True),))))
        for rider, share in enumerate(riders.tolist())
        if _fraction(share) > _FRACTIONAL
    ]


def _on_arcs(day: Day, arcs: Arcs, solution: Solution) -> list[tuple[float, Split]]:
    flows = Counter[tuple[int, int]]()
    for tour, share in zip(solution.tours, solution.shares.tolist(), strict=True):
        flows.update(dict.fromkeys(pairwise(tour.nodes) if tour.vehicle != day.taxi else (), share))
    return [
        (_fraction(flow), _around(Kind.ARC, (int(index),), flow))
        for (tail, head), flow in flows.items()
        if _fraction(flow) > _FRACTIONAL
        for index in np.flatnonzero((arcs.tail == tail) & (arcs.head == head))
    ]
