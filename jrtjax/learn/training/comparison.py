"""Scorers side by side on days that none was trained on."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from jrtjax.learn.training.metrics import auc, used_kept
from jrtjax.problem.day import Arcs, Day, Flags
from jrtjax.solver.task import Scorer

TAUS = (2, 3, 5, 7, 10, 15, 20, 30, 50)
USUAL_TAU = 10


class Standing(NamedTuple):
    """`auc` is a mean over days, weighted by their used arcs. `kept` is the share of those kept, by tau."""

    auc: float
    kept: dict[int, float]


def compare(scorers: Mapping[str, Scorer], days: Iterable[tuple[Day, Arcs, Flags]]) -> dict[str, Standing]:
    totals, count = {name: np.zeros(1 + len(TAUS)) for name in scorers}, 0
    for day, arcs, used in days:
        count += int(used.sum())
        for name, scorer in scorers.items():
            scores = scorer(day, arcs)
            totals[name] += [auc(scores, used) * used.sum(), *used_kept(day, arcs, scores, used, TAUS)]
    means = {name: (total / max(1, count)).tolist() for name, total in totals.items()}
    return {name: Standing(mean[0], dict(zip(TAUS, mean[1:], strict=True))) for name, mean in means.items()}


def verdict(ours: Standing, theirs: Standing) -> str:
    """A scorer wins if it is ahead on one measure and behind on neither, at the precision that is printed."""
    mine, other = ((round(each.auc, 3), round(each.kept[USUAL_TAU], 3)) for each in (ours, theirs))
    ahead, behind = (any(a > b for a, b in zip(*pair, strict=True)) for pair in ((mine, other), (other, mine)))
    if ahead == behind:
        return "does not clearly beat"
    return "beats" if ahead else "loses to"
