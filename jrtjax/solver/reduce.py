"""Keeps the best-scored share of a day's arcs: the threshold operator of Lu, Ye, Chen and Van Hentenryck."""

import math
from collections.abc import Mapping

import numpy as np

from jrtjax.problem.day import Arcs, Day, Flags, Floats
from jrtjax.problem.errors import require
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import COMPLETE_TRIPS, complete_graph_size, feasible_arcs, rank_within
from jrtjax.solver.task import Task
from jrtjax.solver.threads import unless_expired

GRAPHS = ("feasible", "complete")
# Whatever tau is, each stop keeps this many of its best arcs out, and as many in.
LEAST_ARCS = 12
# A day with at most so many arcs for each of those keeps them all: it is quick anyway, and each trip counts for much.
_LIGHT_DAY = 500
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


def candidate_arcs(day: Day, graph: str, budget: Budget | None = None) -> Arcs:
    """The arcs that pass the exact pair tests or, for the "complete" graph, all but a drop-off's to its own pickup."""
    if graph == "feasible":
        return feasible_arcs(day, budget=budget)
    require(day.size <= COMPLETE_TRIPS, f"the complete graph is for days of up to {COMPLETE_TRIPS:,} trips")
    tail, head = np.indices((2 * day.size, 2 * day.size), dtype=np.int32).reshape(2, -1)
    distinct = (tail != head) & (tail != head + day.size)
    return Arcs(tail[distinct], head[distinct], complete=True)


def candidate_tau(day: Day, candidates: Arcs, tau: float, tau_of: str) -> float:
    """The percentage of the candidates that `tau` keeps, where it may be a percentage of the complete graph."""
    if tau_of == "feasible":
        return tau
    return min(100.0, tau * complete_graph_size(day.size) / max(1, len(candidates)))


def kept_arcs(task: Task, arcs: Arcs, *, connected: bool = True, least: int = LEAST_ARCS) -> Arcs:
    """The arcs that the task's scorer and tau keep. If that is all, or no time is left, nothing is scored."""
    if task.tau >= 100 or len(arcs) <= least * _LIGHT_DAY:
        return arcs
    scores = unless_expired(lambda: task.scorer(task.day, arcs), task.budget)
    if scores is None:
        return arcs
    return arcs.subset(keep_top(task.day, arcs, scores, task.tau, connected=connected, least=least))


def keep_top(day: Day, arcs: Arcs, scores: Floats, tau: float, *, connected: bool = True, least: int = 0) -> Flags:
    """The best `tau` percent of the arcs.

    Each trip's own arc comes first, even past that share, and so do each stop's `least` best arcs out and in. With
    `connected` those are at least one, and a stop's next best come before the rest.
    """
    if len(arcs) <= least * _LIGHT_DAY:
        return np.ones(len(arcs), dtype=bool)
    order = np.argsort(-np.nan_to_num(scores, nan=-np.inf), kind="stable")
    keep = arcs.head == arcs.tail + day.size
    order = order[~keep[order]]
    wanted = math.ceil(len(arcs) * tau / 100)
    rank = np.minimum(*(rank_within(ends[order], np.arange(len(order))) for ends in (arcs.tail, arcs.head)))
    keep[order[rank < max(least, connected)]] = True
    if connected:
        allowance = math.ceil(_EVEN_SHARE * wanted / max(1, 2 * day.size))
        order = order[np.argsort(np.minimum(rank, allowance), kind="stable")]
    room = wanted - int(keep.sum())
    keep[order[~keep[order]][: max(0, room)]] = True
    return keep
