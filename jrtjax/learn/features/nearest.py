"""The scorer that learns nothing: an arc is good if it is among the nearest of its own stops."""

from dataclasses import dataclass

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats
from jrtjax.solver.model.arcs import rank_within


@dataclass(frozen=True)
class Nearest:
    """Of an arc's ranks at its two stops, the worse weighs `worse_share`. The defaults are tuned on real bookings."""

    waiting_share: float = 0.5
    worse_share: float = 0.3

    def cost(self, day: Day, arcs: Arcs) -> Floats:
        """Travel time, plus a share of the waiting that the two windows force. Arcs that arrive late come last."""
        travel = day.drive(arcs.tail, arcs.head)
        gap = day.earliest[arcs.head] - (day.latest + day.dwell)[arcs.tail] - travel
        # Among stops at one door, the one due at about the same time is the nearest.
        apart = np.abs(day.earliest[arcs.head] - day.earliest[arcs.tail])
        quickest = (travel * min([1.0, *(period.factor for period in day.periods)])).astype(np.int32)
        late = (day.earliest + day.dwell)[arcs.tail] + quickest > day.latest[arcs.head]
        cost = travel + self.waiting_share * np.maximum(gap, 0) + 1e-4 * apart
        return cost + late * cost.max(initial=0)

    def __call__(self, day: Day, arcs: Arcs) -> Floats:
        cost = self.cost(day, arcs)
        leaving, entering = rank_within(arcs.tail, cost), rank_within(arcs.head, cost)
        better, worse = np.minimum(leaving, entering), np.maximum(leaving, entering)
        return -(better + self.worse_share * (worse - better) + 1e-3 * cost / (1 + cost.max(initial=0)))
