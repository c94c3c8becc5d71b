"""What the search needs to know of a day, worked out once for all its runs."""

from functools import cache, cached_property

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats, Ints
from jrtjax.solver.model.arcs import servable
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.model.objective import typical_trip
from jrtjax.solver.search.objectives import objective_for
from jrtjax.solver.search.settings import SearchSettings, Stage
from pricing.model.neighbours import nearest_trips


class SearchData:
    def __init__(self, day: Day, settings: SearchSettings | None = None) -> None:
        self.day, self.settings = day, settings or SearchSettings()
        self.instance = cache(lambda stage: instance_of(day, objective_for(day, stage, self.settings.shift_weight)))
        # By van or by taxi.
        self.servable = servable(day) | np.isfinite(day.fare)
        # If so, the kernel reads the times to a place from its row, which is quicker than its column.
        self.symmetric = isinstance(day.travel, np.ndarray) and _is_symmetric(day.travel)
        self.typical_trip = typical_trip(day)

    @cached_property
    def neighbours(self) -> Ints:
        """Row i lists the trips whose routes are ruined with trip i's, and tried for it."""
        count = min(self.settings.neighbours, self.day.size - 1)
        return nearest_trips(self.instance(Stage.SERVING), count, self.settings.time_weight)

    def steer(self, arcs: Arcs, scores: Floats) -> None:
        """Put first each trip's neighbours across its best-scored arcs, in turn with its nearest ones."""
        n, near = self.day.size, self.neighbours
        width = near.shape[1]
        best = np.argsort(-scores, kind="stable")[: 4 * width * n]
        ends = np.column_stack([arcs.tail[best], arcs.head[best]]) % n
        trip, other = ends.ravel(), ends[:, ::-1].ravel()
        scored = np.split(other[np.argsort(trip, kind="stable")], np.cumsum(np.bincount(trip, minlength=n))[:-1])
        steered = np.empty_like(near)
        for row, (linked, nearest) in enumerate(zip(scored, near.tolist(), strict=True)):
            liked = [neighbour for neighbour in dict.fromkeys(linked.tolist()) if neighbour != row]
            in_turn = [neighbour for pair in zip(liked, nearest, strict=False) for neighbour in pair]
            steered[row] = list(dict.fromkeys(in_turn + nearest))[:width]
        self.neighbours = steered


def _is_symmetric(travel: Ints) -> bool:
    # Tile by tile, which stays within the cache and ends at the first one-way street.
    edges = [slice(first, first + 128) for first in range(0, len(travel), 128)]
    return all(np.array_equal(travel[a, b], travel[b, a].T) for i, a in enumerate(edges) for b in edges[i:])
