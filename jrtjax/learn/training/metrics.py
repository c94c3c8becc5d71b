"""How well scores pick out the used arcs. Given weights, each arc counts that many times."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jrtjax.problem.day import Arcs, Day, Flags, Floats
from jrtjax.solver.reduce import keep_top


class Accuracy(NamedTuple):
    recall: float
    specificity: float
    balanced_accuracy: float


def accuracy(probabilities: Floats, used: Flags, weight: Floats | None = None) -> Accuracy:
    """An arc is called used when its probability is at least a half."""
    weight = np.ones(len(used)) if weight is None else weight
    right = (probabilities >= 0.5) == used
    recall, specificity = (float(weight[kind & right].sum() / (weight[kind].sum() or 1)) for kind in (used, ~used))
    return Accuracy(recall, specificity, (recall + specificity) / 2)


def roc(scores: Floats, used: Flags, weight: Floats | None = None) -> tuple[Floats, Floats]:
    """False and true positive rates, from (0, 0) to (1, 1), with a point for each distinct score."""
    weight = np.ones(len(used)) if weight is None else weight
    level = np.unique(-scores, return_inverse=True)[1]
    false, true = (np.cumsum(np.bincount(level + 1, weight * kind, minlength=1)) for kind in (~used, used))
    return false / (false[-1] or 1), true / (true[-1] or 1)


def auc(scores: Floats, used: Flags, weight: Floats | None = None) -> float:
    """The chance that a used arc outscores an unused one; ties count half. A half if either kind is absent."""
    if used.all() or not used.any():
        return 0.5
    false, true = roc(scores, used, weight)
    return float(np.trapezoid(true, false))


def used_kept(day: Day, arcs: Arcs, scores: Floats, used: Flags, taus: Sequence[float]) -> list[int]:
    """How many used arcs the solver's own reduction keeps at each tau."""
    return [int(used[keep_top(day, arcs, scores, tau)].sum()) for tau in taus]
