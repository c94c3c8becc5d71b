"""The master over all columns, solved by sifting (Bixby et al. 1992): HiGHS holds those of low reduced cost.

The paper's method drops no column, and a pivot's cost grows with the columns that HiGHS holds.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from jrtjax.problem.day import Day, Floats, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.master import Master, Solution

_TOLERANCE = 1e-6
# Columns for each trip: HiGHS is left with the first number once it holds the second.
_FEWEST, _MOST = 4, 6
_SECONDS_AN_ENTRY = 8e-9


class SiftedMaster:
    """Its solutions are optimal over all of `columns`, as those of a `Master` that held them all."""

    def __init__(self, day: Day) -> None:
        self._day, self._master = day, Master(day)
        self._known: set[tuple[int, ...]] = set()
        self.columns: list[Tour] = []
        self._rows = self._starts = self._held = np.zeros(0, dtype=np.intp)

    def add(self, tours: Iterable[Tour]) -> int:
        """Returns how many were new."""
        before, rows, starts = len(self.columns), list[int](), list[int]()
        for tour in tours:
            if (key := self._master.rows_of(tour)) not in self._known:
                self._known.add(key)
                self.columns.append(tour)
                starts.append(len(self._rows) + len(rows))
                rows.extend(key)
        if starts:
            self._rows, self._starts = np.append(self._rows, rows), np.append(self._starts, starts)
            self._hold(np.arange(before, len(self.columns)))
        return len(starts)

    def fix(self, tours: Sequence[Tour]) -> None:
        self._master.fix(tours)

    def solve(self, budget: Budget) -> Solution | None:
        while (solution := self._master.solve(budget)) is not None and self.columns:
            profits = self._profits(solution, budget)
            gaining = np.setdiff1d(np.flatnonzero(profits > _TOLERANCE), self._held)
            if not len(gaining):
                self._release(profits[self._held])
                break
            self._hold(gaining[np.argsort(-profits[gaining], kind="stable")[: self._day.size]])
        return solution

    def _profits(self, solution: Solution, budget: Budget) -> Floats:
        budget.charge(_SECONDS_AN_ENTRY * len(self._rows))
        duals = np.concatenate([solution.trip_duals, -solution.vehicle_duals, -solution.row_duals])
        return np.add.reduceat(duals[self._rows], self._starts)

    def _hold(self, indices: np.ndarray) -> None:
        self._master.add(self.columns[index] for index in indices.tolist())
        self._held = np.append(self._held, indices)

    def _release(self, profits: Floats) -> None:
        if len(profits) > _MOST * self._day.size:
            poor = profits < min(-_TOLERANCE, np.sort(profits)[-_FEWEST * self._day.size])
            self._master.drop(poor)
            self._held = self._held[~poor]
