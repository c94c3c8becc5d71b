"""The restricted master in HiGHS: a share of each tour, so that the riders served weigh the most.

One variable for each rider and each tour. A trip's row holds its rider at or below the tours that cover it, and a
vehicle type's row holds its tours to the count. Taxis are one more type. The rows of `max_at_once` come last.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress

import highspy
import numpy as np

from jrtjax.problem.day import Day, Flags, Floats, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.side_rows import at_once_rows, on_duty, own_shifts

_PRIMAL, _DUAL = 4, 1
_SLICE_SECONDS = 0.25
_SUPPORT = 1e-6


@dataclass(frozen=True, eq=False)
class Solution:
    """`value` counts the fixed tours too. `row_duals` are those of the side rows."""

    value: float
    trip_duals: Floats
    vehicle_duals: Floats
    tours: Sequence[Tour]
    shares: Floats
    row_duals: Floats


def trip_weights(day: Day) -> Floats:
    """One for a trip, and more than all trips together for each unit of its precedence."""
    return 1.0 + day.precedence * float(day.size)


def vehicle_counts(day: Day) -> list[int]:
    return [*(vehicle.count for vehicle in day.fleet), *[day.taxis] * (day.taxis > 0)]


def trips_of(day: Day, tours: Iterable[Tour]) -> list[int]:
    n = day.size
    return sorted({node for tour in tours for node in tour.nodes if node < n})


class Master:
    """Keeps its basis from one solve to the next."""

    def __init__(self, day: Day) -> None:
        self._day = day
        self._at_once, self._types = at_once_rows(day), len(vehicle_counts(day))
        self._keys: dict[tuple[int, ...], Tour] = {}
        self._strategy = _PRIMAL
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_scale_strategy", 0)
        rows = day.size + self._types + len(self._at_once)
        self._upper = np.zeros(rows)
        self._highs.addRows(rows, np.full(rows, -np.inf), self._upper, 0, [], [], [])
        self.fix(())
        worth = np.bincount(day.rider, trip_weights(day)).astype(float)
        self._riders = len(worth)
        legs = np.argsort(day.rider, kind="stable").astype(np.int32)
        starts = np.searchsorted(day.rider[legs], np.arange(self._riders)).astype(np.int32)
        zeros = np.zeros(self._riders)
        self._highs.addCols(self._riders, -worth, zeros, zeros + 1, day.size, starts, legs, np.ones(day.size))

    @property
    def columns(self) -> list[Tour]:
        return list(self._keys.values())

    def rows_of(self, tour: Tour) -> tuple[int, ...]:
        """Those of its trips, that of its vehicle type, and those of the moments at which it is on duty."""
        day, shifts = self._day, own_shifts(self._day, [tour]) if self._at_once else ()
        moments = (index for shift in shifts for index, row in enumerate(self._at_once) if on_duty(row, *shift))
        return *trips_of(day, [tour]), day.size + tour.vehicle, *(day.size + self._types + index for index in moments)

    def add(self, tours: Iterable[Tour]) -> int:
        """Returns how many were new: no column had the same rows."""
        n = self._day.size
        starts: list[int] = []
        rows: list[int] = []
        for tour in tours:
            key = self.rows_of(tour)
            if key not in self._keys:
                self._keys[key] = tour
                starts.append(len(rows))
                rows.extend(key)
        if starts:
            index, zeros = np.array(rows, dtype=np.int32), np.zeros(len(starts))
            signs = np.where(index < n, -1.0, 1.0)
            self._highs.addCols(len(starts), zeros, zeros, zeros + np.inf, len(rows), starts, index, signs)
        return len(starts)

    def drop(self, columns: Flags) -> None:
        """The basis stays, if none of these is in it."""
        gone = np.flatnonzero(columns).astype(np.int32)
        self._highs.deleteCols(len(gone), gone + self._riders)
        self._keys = dict(compress(self._keys.items(), ~columns))

    def fix(self, tours: Sequence[Tour]) -> None:
        """Take exactly these tours as chosen, in place of any fixed before. Their trips' dual values become zero."""
        day = self._day
        upper = np.concatenate([np.zeros(day.size), vehicle_counts(day), [row.limit for row in self._at_once]])
        for tour in tours:
            upper[list(self.rows_of(tour))] -= 1
        upper[trips_of(day, tours)] = np.inf
        for row in np.flatnonzero(upper != self._upper).tolist():
            self._highs.changeRowBounds(row, -np.inf, upper[row])
        self._upper = upper
        self._strategy = _DUAL if tours else _PRIMAL

    def solve(self, budget: Budget) -> Solution | None:
        """None if the budget ends first, or if HiGHS fails both from its basis and afresh."""
        status = self._run(budget)
        if status != highspy.HighsModelStatus.kOptimal and not budget.exhausted:
            self._highs.clearSolver()
            status = self._run(budget)
        self._strategy = _PRIMAL
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        found, columns, n = self._highs.getSolution(), self.columns, self._day.size
        duals = np.maximum(0.0, -np.array(found.row_dual))
        shares = np.array(found.col_value)[self._riders :]
        used = np.flatnonzero(shares > _SUPPORT)
        used = used[np.argsort(-shares[used], kind="stable")]
        value = -self._highs.getInfo().objective_function_value
        trips, vehicles, at_once = np.split(duals, [n, n + self._types])
        return Solution(value, trips, vehicles, [columns[index] for index in used], shares[used], at_once)

    def _run(self, budget: Budget) -> highspy.HighsModelStatus:
        """Pivot in slices, so that a stopped budget is noticed and a counted one ends at the same pivot each time."""
        highs = self._highs
        rows = highs.getNumRow()
        pivot_seconds = 2e-5 + 1e-9 * min(rows, 1500) * rows + 2e-9 * highs.getNumNz()
        highs.setOptionValue("simplex_strategy", self._strategy)
        highs.setOptionValue("simplex_iteration_limit", max(50, int(_SLICE_SECONDS / pivot_seconds)))
        status = highspy.HighsModelStatus.kIterationLimit
        while status == highspy.HighsModelStatus.kIterationLimit and not budget.exhausted:
            # HiGHS counts its time limit over all the runs of one object.
            highs.setOptionValue("time_limit", np.inf if budget.counted else highs.getRunTime() + budget.left)
            highs.run()
            budget.charge((10 + max(0, highs.getInfo().simplex_iteration_count)) * pivot_seconds)
            status = highs.getModelStatus()
        return status
