"""Keeps the best-scored share of a day's arcs."""

import math

import numpy as np

from jrtjax.problem.day import Arcs, Day, Flags, Floats
from jrtjax.solver.crew import unless_halted
from jrtjax.solver.task import Task


def kept_arcs(task: Task, arcs: Arcs, *, connected: bool = True) -> Arcs:
    """The arcs that the task's scorer and tau keep. At 100 percent, or with no time left, nothing is scored."""
    if task.tau >= 100 or len(arcs) == 0:
        return arcs
    scores = unless_halted(lambda: task.scorer(task.day, arcs), task.budget)
    return arcs if scores is None else arcs.subset(keep_top(task.day, arcs, scores, task.tau, connected=connected))


def keep_top(day: Day, arcs: Arcs, scores: Floats, tau: float, *, connected: bool = True) -> Flags:
    """The best `tau` percent of the arcs.

    Each trip's own arc comes first, even past that share. With `connected`, so does each stop's best way in and out.
    """
    order = np.argsort(-np.nan_to_num(scores, nan=-np.inf), kind="stable")
    keep = arcs.head == arcs.tail + day.size
    order = order[~keep[order]]
    for ends in (arcs.tail, arcs.head) if connected else ():
        keep[order[np.unique(ends[order], return_index=True)[1]]] = True
    room = math.ceil(len(arcs) * tau / 100) - int(keep.sum())
    keep[order[~keep[order]][: max(0, room)]] = True
    return keep
