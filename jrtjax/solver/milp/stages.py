"""Solves the arc model's objectives in turn with HiGHS.

It imports nothing of jrtjax, and runs as a script too: arrays on standard input, a line of JSON for each report.
"""

import io
import json
import math
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

# Called with a kind of result and its value: "solution" (the integer variables above zero, and the shift starts by
# trip), "bound", "nodes", "proven", or "cost_bound" (a number of trips, and the least cost of serving so many).
Report = Callable[[str, Any], None]

_STATUS = highspy.HighsModelStatus
_SOUND = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kInterrupt)
# A gap is closed when it is below a trip or a second, or a tenth of a cent.
_WHOLE_GAP, _MONEY_GAP = 0.9, 0.001
# Bounds and times are rounded down with this much to spare.
_SPARE = 0.01


def solve_in_stages(arrays: Mapping[str, NDArray], report: Report, stopped: Callable[[], bool]) -> None:
    """First the most trips, which gives the bound; then must-serve trips and priorities; then the least cost."""
    stages = _Stages(arrays, report, stopped)
    served, precedence, priced = arrays["served"], arrays["precedence"], "cost" in arrays

    def bounds(most: float) -> None:
        if most >= -_SPARE:
            report("bound", math.floor(most + _SPARE))

    proven = stages.maximise(served, share=0.6 if priced or precedence.any() else 1, bounds=bounds)
    ranking = served + (served.sum() + 1) * precedence
    if stages.value(precedence) < precedence.sum() - 0.5:
        proven = stages.maximise(ranking, share=0.6 if priced else 1)
    if priced:
        report("proven", _least_cost(stages, arrays, ranking, report) and proven)
    elif proven:
        stages.keep(ranking)
        report("proven", stages.maximise(-arrays["objective"], share=1))


def _least_cost(stages: "_Stages", arrays: Mapping[str, NDArray], ranking: NDArray, report: Report) -> bool:
    """Minimise the cost. Its bound must hold for any schedule of as many trips, so it comes before precedence binds."""
    count, rank, ranked = round(stages.value(arrays["served"])), round(stages.value(ranking)), stages.solution
    stages.keep(arrays["served"])
    cost_alone = np.array_equal(arrays["cost"], arrays["objective"])
    share = 1 if cost_alone and not arrays["precedence"].any() else 0.5
    proven = stages.maximise(-arrays["cost"], share, _MONEY_GAP, lambda most: report("cost_bound", [count, -most]))
    if outranked := stages.value(ranking) < rank - 0.5:
        stages.solution = ranked
    stages.keep(ranking)
    if outranked or not (cost_alone and proven):
        proven = stages.maximise(-arrays["objective"], 1, _MONEY_GAP)
    if proven:
        stages.keep(-arrays["objective"], _MONEY_GAP)
        stages.maximise(-arrays["tie_break"], share=1)
    return proven


class _Stages:
    def __init__(self, arrays: Mapping[str, NDArray], report: Report, stopped: Callable[[], bool]) -> None:
        self._report, self._stopped, self._integer = report, stopped, arrays["integer"]
        self._deadline = time.monotonic() + float(arrays["seconds"])
        self._shift_starts = arrays["shift_starts"]
        self._nodes_left = int(arrays["nodes"])
        self.solution: NDArray | None = None
        self._bounds: Callable[[float], None] | None = None
        self._bound = math.inf
        self._highs = _load(arrays)

    def value(self, objective: NDArray) -> float:
        return 0.0 if self.solution is None else float(objective @ self.solution)

    def keep(self, objective: NDArray, slack: float | None = None) -> None:
        """Constrain later stages to be no worse in this objective. Without a `slack` its value is a whole number."""
        variables = np.flatnonzero(objective).astype(np.int32)
        least = round(self.value(objective)) if slack is None else self.value(objective) - slack
        self._highs.addRow(least, math.inf, len(variables), variables, objective[variables])

    def maximise(
        self, objective: NDArray, share: float, gap: float = _WHOLE_GAP, bounds: Callable[[float], None] | None = None
    ) -> bool:
        """Use a share of the budget left, calling `bounds` with each better bound. Returns whether it is optimal."""
        highs, self._bounds, self._bound = self._highs, bounds, math.inf
        highs.changeColsCost(len(objective), np.arange(len(objective), dtype=np.int32), objective)
        highs.setOptionValue("mip_abs_gap", gap)
        highs.setOptionValue("time_limit", max(0.0, share * (self._deadline - time.monotonic())))
        highs.setOptionValue("mip_max_nodes", max(0, math.ceil(share * self._nodes_left)))
        if self.solution is not None:
            highs.setSolution(len(objective), np.arange(len(objective), dtype=np.int32), self.solution)
        self._run()
        info, status = highs.getInfo(), highs.getModelStatus()
        self._nodes_left -= max(0, info.mip_node_count)
        self._report("nodes", max(0, info.mip_node_count))
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            self._take(highs.getSolution().col_value)
        if status in _SOUND and info.valid:
            self._take_bound(info.mip_dual_bound)
        return status == _STATUS.kOptimal

    def _run(self) -> None:
        self._highs.cbMipImprovingSolution.subscribe(lambda event: self._take(event.data_out.mip_solution))
        self._highs.cbMipInterrupt.subscribe(self._poll)
        try:
            self._highs.run()
        finally:
            # The callbacks close a cycle of references through C++, which the collector cannot see.
            self._highs.clearCallbacks()

    def _poll(self, event: Any) -> None:
        self._take_bound(event.data_out.mip_dual_bound)
        event.interrupt(self._stopped())

    def _take(self, values: Any) -> None:
        self.solution = np.array(values)
        ones = np.flatnonzero(self._integer & (self.solution > 0.5))
        # Every rule on times is a difference of whole seconds, so rounding them all down keeps each.
        starts = np.floor(self.solution[self._shift_starts] + _SPARE).astype(int)
        self._report("solution", [ones.tolist(), starts.tolist()])

    def _take_bound(self, bound: float) -> None:
        if self._bounds and -math.inf < bound < self._bound:
            self._bound = bound
            self._bounds(bound)


def _load(arrays: Mapping[str, NDArray]) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("random_seed", int(arrays["seed"]) % 2**31)
    highs.addVars(len(arrays["lower"]), arrays["lower"], arrays["upper"])
    integers = np.flatnonzero(arrays["integer"]).astype(np.int32)
    highs.changeColsIntegrality(len(integers), integers, np.ones(len(integers), dtype=np.uint8))
    starts, variables = arrays["starts"].astype(np.int32), arrays["variables"].astype(np.int32)
    limits = arrays["row_lower"], arrays["row_upper"]
    highs.addRows(len(starts), *limits, len(variables), starts, variables, arrays["factors"])
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    return highs


if __name__ == "__main__":
    given = dict(np.load(io.BytesIO(sys.stdin.buffer.read()), allow_pickle=False))
    solve_in_stages(given, lambda *report: print(json.dumps(report), flush=True), lambda: False)
