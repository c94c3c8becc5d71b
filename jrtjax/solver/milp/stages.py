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

# Hears of "ones" (the integer variables above zero in a solution), "bound", "nodes" and "proven".
Report = Callable[[str, Any], None]

_STATUS = highspy.HighsModelStatus
_SOUND = (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kInterrupt)
# Objectives are whole numbers, so a gap below one is closed. The bound is rounded down with this much to spare.
_GAP, _SPARE = 0.9, 0.01


def solve_in_stages(arrays: Mapping[str, NDArray], report: Report, stopped: Callable[[], bool]) -> None:
    """First the most trips, which gives the bound; then must-serve trips before all others; then the least driving."""
    stages = _Stages(arrays, report, stopped)
    served, must_served = arrays["served"], arrays["must_served"]
    proven = stages.maximise(served, share=0.6 if must_served.any() else 1, bounds=True)
    ranking = served + (served.sum() + 1) * must_served
    if stages.value(must_served) < must_served.sum():
        proven = stages.maximise(ranking, share=1)
    if proven:
        stages.keep(ranking)
        report("proven", stages.maximise(arrays["time_saved"], share=1))


class _Stages:
    def __init__(self, arrays: Mapping[str, NDArray], report: Report, stopped: Callable[[], bool]) -> None:
        self._report, self._stopped, self._integer = report, stopped, arrays["integer"]
        self._deadline = time.monotonic() + float(arrays["seconds"])
        self._nodes_left = int(arrays["nodes"])
        self._solution: NDArray | None = None
        self._bounding, self._bound = False, math.inf
        self._highs = _load(arrays)

    def value(self, objective: NDArray) -> int:
        return 0 if self._solution is None else round(objective @ self._solution)

    def keep(self, objective: NDArray) -> None:
        variables = np.flatnonzero(objective).astype(np.int32)
        self._highs.addRow(self.value(objective), math.inf, len(variables), variables, objective[variables])

    def maximise(self, objective: NDArray, share: float, bounds: bool = False) -> bool:
        """Spend a share of what is left. Returns whether the best solution is proven."""
        highs, self._bounding = self._highs, bounds
        highs.changeColsCost(len(objective), np.arange(len(objective), dtype=np.int32), objective)
        highs.setOptionValue("time_limit", max(0.0, share * (self._deadline - time.monotonic())))
        highs.setOptionValue("mip_max_nodes", max(0, math.ceil(share * self._nodes_left)))
        if self._solution is not None:
            highs.setSolution(len(objective), np.arange(len(objective), dtype=np.int32), self._solution)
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
        self._solution = np.array(values)
        self._report("ones", np.flatnonzero(self._integer & (self._solution > 0.5)).tolist())

    def _take_bound(self, bound: float) -> None:
        if self._bounding and -_SPARE <= bound < self._bound - _SPARE:
            self._bound = math.floor(bound + _SPARE)
            self._report("bound", self._bound)


def _load(arrays: Mapping[str, NDArray]) -> highspy.Highs:
    highs = highspy.Highs()
    for option, value in ("output_flag", False), ("mip_rel_gap", 0.0), ("mip_abs_gap", _GAP):
        highs.setOptionValue(option, value)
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
