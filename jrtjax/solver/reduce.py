"""Keeps the best-scored share of a day's arcs."""

import math

import numpy as np

from jrtjax.problem.day import Arcs, Day, Flags, Floats


def keep_top(day: Day, arcs: Arcs, scores: Floats, tau: float) -> Flags:
    """The best `tau` percent of the arcs.

    No stop is cut off: each trip's own arc and each stop's best way in and out come first, even past that share.
    """
    order = np.argsort(-np.nan_to_num(scores, nan=-np.inf), kind="stable")
    keep = arcs.head == arcs.tail + day.size
    order = order[~keep[order]]
    for ends in arcs.tail, arcs.head:
        keep[order[np.unique(ends[order], return_index=True)[1]]] = True
    room = math.ceil(len(arcs) * tau / 100) - int(keep.sum())
    keep[order[~keep[order]][: max(0, room)]] = True
    return keep
