"""Separation of subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger 2008).

No trip is served twice, so of any three trips, at most one route serves two or more. That holds under every rule.
"""

from collections.abc import Sequence

import numpy as np

from jrtjax.problem.day import Day
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.master import Solution, trips_of
from jrtjax.solver.columns.side_rows import Kind, Row

_LEAST_VIOLATION = 0.05
# The least share of routes that a cut's first trip has in common with each of the others.
_LEAST_TOGETHER = 0.05
_CUTS_A_TRIP = 3
# Seconds between a cut's pickups. Labels must remember a longer cut for longer, and it lowers the LP no further.
_SPAN = 5400
_SECONDS_A_TRIP = 2e-4


def violated_cuts(day: Day, solution: Solution, known: Sequence[Row], most: int, budget: Budget) -> list[Row]:
    """The most violated cuts on trips that are near in time, with no trip in more than a few."""
    budget.charge(_SECONDS_A_TRIP * day.size)
    serves = np.zeros((len(solution.tours), day.size), dtype=np.float32)
    for column, tour in enumerate(solution.tours):
        serves[column, trips_of(day, [tour])] = 1
    weighted = serves * solution.shares[:, None].astype(np.float32)
    together, opens = weighted.T @ serves, day.earliest[: day.size]
    found: list[tuple[float, tuple[int, ...]]] = []
    order = np.argsort(opens, kind="stable")
    for position, first in enumerate(order.tolist()):
        later = order[position + 1 :]
        later = later[(opens[later] <= opens[first] + _SPAN) & (together[first, later] > _LEAST_TOGETHER)]
        with_first = np.flatnonzero(serves[:, first])
        all_three = weighted[np.ix_(with_first, later)].T @ serves[np.ix_(with_first, later)]
        sides = together[first, later]
        excess = np.triu(sides[:, None] + sides + together[np.ix_(later, later)] - 2 * all_three - 1, 1)
        for second, third in np.argwhere(excess > _LEAST_VIOLATION).tolist():
            found.append((excess[second, third], (first, int(later[second]), int(later[third]))))
    seen, uses = {row.terms for row in known if row.kind == Kind.CUT}, np.zeros(day.size)
    cuts: list[Row] = []
    for _, trips in sorted(found, reverse=True):
        if trips not in seen and uses[list(trips)].max() < _CUTS_A_TRIP and len(cuts) < most:
            uses[list(trips)] += 1
            cuts.append(Row(Kind.CUT, trips, 1, 1))
    return cuts
