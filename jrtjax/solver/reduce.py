"""Keeps the best-scored share of a day's arcs."""

import math
from collections.abc import Mapping

import numpy as np

from jrtjax.problem.day import Arcs, Day, Flags, Floats
from jrtjax.solver.model.arcs import complete_graph_size, rank_within
from jrtjax.solver.task import Task
from jrtjax.solver.threads import unless_expired

# A scorer gives low scores to all the arcs of a trip that is hard to serve, and by scores alone it would lose them.
# So each stop is first given this share of the arcs that an even split would give it.
_EVEN_SHARE = 0.65
# With fewer arcs than this for each stop, routes are short and many trips are lost.
_FEW_ARCS = 4


def too_few_arcs(trips: int, statistics: Mapping[str, float]) -> str | None:
    """A warning, where a method priced only the arcs that tau kept and those were very few."""
    kept = statistics.get("kept_arcs", 0)
    if kept >= min(statistics.get("feasible_arcs", 0), _FEW_ARCS * 2 * trips):
        return None
    return f"tau kept only {kept / (2 * trips):.1f} arcs for each stop, which may cost many trips; try a larger one"


def feasible_tau(day: Day, feasible: Arcs, tau: float, tau_of: str) -> float:
    """The percentage of the feasible arcs that `tau` keeps."""
    if tau_of == "feasible":
        return tau
    return min(100.0, tau * complete_graph_size(day.size) / max(1, len(feasible)))


def kept_arcs(task: Task, arcs: Arcs, *, connected: bool = True) -> Arcs:
    """The arcs that the task's scorer and tau keep. At 100 percent, or with no time left, nothing is scored."""
    if task.tau >= 100 or len(arcs) == 0:
        return arcs
    scores = unless_expired(lambda: task.scorer(task.day, arcs), task.budget)
    return arcs if scores is None else arcs.subset(keep_top(task.day, arcs, scores, task.tau, connected=connected))


def keep_top(day: Day, arcs: Arcs, scores: Floats, tau: float, *, connected: bool = True) -> Flags:
    """The best `tau` percent of the arcs.

    Each trip's own arc comes first, even past that share. With `connected`, so does each stop's best way in and out,
    and its next best come before the rest.
    """
    order = np.argsort(-np.nan_to_num(scores, nan=-np.inf), kind="stable")
    keep = arcs.head == arcs.tail + day.size
    order = order[~keep[order]]
    wanted = math.ceil(len(arcs) * tau / 100)
    if connected:
        rank = np.minimum(*(rank_within(ends[order], np.arange(len(order))) for ends in (arcs.tail, arcs.head)))
        keep[order[rank == 0]] = True
        allowance = math.ceil(_EVEN_SHARE * wanted / max(1, 2 * day.size))
        order = order[np.argsort(np.minimum(rank, allowance), kind="stable")]
    room = wanted - int(keep.sum())
    keep[order[~keep[order]][: max(0, room)]] = True
    return keep
