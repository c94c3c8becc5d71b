"""The paper's shift candidates, and one round of its pricing over them."""

import math
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats, Tour
from jrtjax.problem.errors import require
from jrtjax.problem.fields import added
from jrtjax.problem.service import VehicleType
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.side_rows import at_once_rows, on_duty
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.reduce import GRAPHS, LEAST_ARCS
from pricing.labeling.paper_pricer import PaperPricer

# Nominal core-seconds for one step of the kernel.
_STEP_COST = 6e-9
_MEBIBYTE = 2**20


@dataclass(frozen=True)
class PaperSettings:
    """What the paper leaves open.

    `rounding_share` of the time is kept for its last phase, which does not price. The memory cap is for one thread.
    """

    max_columns: int = 10
    max_labels_per_node: int = 3
    stall_rounds: int = 3
    rounding_share: float = 0.1
    shifts_without_grid: int = 29
    label_memory_mb: int = 256
    tau_of: str = added("feasible")
    graph: str = added("feasible")
    least_arcs: int = LEAST_ARCS

    def __post_init__(self) -> None:
        for name in "max_columns", "max_labels_per_node", "stall_rounds", "shifts_without_grid":
            require(1 <= getattr(self, name) <= 10**9, f"paper_method.{name} must be 1 to 1000000000")
        require(1 <= self.label_memory_mb <= 4096, "paper_method.label_memory_mb must be 1 to 4096")
        require(0 <= self.rounding_share < 1, "paper_method.rounding_share must be at least 0 and below 1")
        require(self.least_arcs >= 0, "paper_method.least_arcs must be 0 or more")
        for name in "tau_of", "graph":
            require(getattr(self, name) in GRAPHS, f'paper_method.{name} must be "feasible" or "complete"')


class Shift(NamedTuple):
    vehicle: int
    start: int
    end: int


def shift_candidates(day: Day, without_grid: int) -> list[Shift]:
    """The paper's set of shifts for each vehicle type, with the last clipped to the end of the day."""
    return [
        Shift(index, start, min(start + vehicle.max_duration, vehicle.latest_end))
        for index, vehicle in enumerate(day.fleet)
        if vehicle.count
        for start in _starts(vehicle, without_grid)
    ]


def _starts(vehicle: VehicleType, without_grid: int) -> range:
    span = max(0, vehicle.latest_end - vehicle.earliest_start - vehicle.max_duration)
    if vehicle.latest_start is not None:
        span = min(span, vehicle.latest_start - vehicle.earliest_start)
    step = vehicle.step or max(1, math.ceil(span / max(1, without_grid - 1)))
    last = vehicle.earliest_start + math.ceil(span / step) * step
    latest = vehicle.latest_end if vehicle.latest_start is None else vehicle.latest_start
    return range(vehicle.earliest_start, min(last, latest) + 1, step)


class PaperPricing:
    """Lines 3 to 6 of Algorithm 2: each shift is priced on its own, on as many threads as there are."""

    def __init__(self, day: Day, arcs: Arcs, settings: PaperSettings, threads: int = 1) -> None:
        first = np.searchsorted(arcs.tail, np.arange(2 * day.size + 1))
        caps = settings.max_columns, settings.max_labels_per_node, settings.label_memory_mb * _MEBIBYTE
        self._pricer = PaperPricer(instance_of(day), first.tolist(), arcs.head.tolist(), *caps)
        self._shifts = shift_candidates(day, settings.shifts_without_grid)
        self._threads, self._at_once = threads, at_once_rows(day)

    def price(
        self, trip_duals: Floats, fleet_duals: Floats, budget: Budget, row_duals: Iterable[float] = ()
    ) -> list[Tour]:
        """Routes with a negative reduced cost. Finding none proves nothing. `row_duals` are those of `max_at_once`."""
        duals, moments = trip_duals.tolist(), list(zip(self._at_once, row_duals, strict=False))

        def price_shift(shift: Shift) -> list[Tour]:
            if budget.exhausted:
                return []
            max_steps = budget.left / _STEP_COST if budget.counted else math.inf
            floor = fleet_duals[shift.vehicle] + sum(dual for row, dual in moments if on_duty(row, *shift[1:]))
            routes, steps = self._pricer.price(duals, floor, *shift, budget.deadline, max_steps)
            budget.charge(steps * _STEP_COST)
            return [
                Tour(shift.vehicle, nodes, breaks, shift.start if self._at_once else -1) for nodes, breaks in routes
            ]

        if self._threads == 1:
            return [tour for shift in self._shifts for tour in price_shift(shift)]
        with ThreadPoolExecutor(self._threads) as pool:
            return [tour for tours in pool.map(price_shift, self._shifts) for tour in tours]
