"""What the search needs to know of a day, worked out once for all its runs."""

from functools import cached_property

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats, Ints
from jrtjax.solver.model.arcs import servable
from jrtjax.solver.model.prepare import instance_of
from jrtjax.solver.search.settings import SearchSettings
from pricing.model.neighbours import nearest_trips


class SearchData:
    def __init__(self, day: Day, settings: SearchSettings | None = None) -> None:
        self.day, self.settings = day, settings or SearchSettings()
        self.instance = instance_of(day)
        self.servable = servable(day)
        # The vehicle type of each slot. More vehicles than trips are of no use.
        self.slots = [k for k, vehicle in enumerate(day.fleet) for _ in range(min(vehicle.count, day.size))]
        self.symmetric = _is_symmetric(day.travel)
        self.typical_trip = _typical_trip(day)

    @cached_property
    def neighbours(self) -> Ints:
        """Row i lists the trips whose routes are ruined with trip i's, and tried for it."""
        count = min(self.settings.neighbours, self.day.size - 1)
        return nearest_trips(self.instance, count, self.settings.time_weight)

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


def _typical_trip(day: Day) -> float:
    """Seconds for a mean direct ride and its two stops; more where the depot is far beside that."""
    if day.size == 0:
        return 1.0
    pickups = np.arange(day.size, dtype=np.int32)
    own = day.drive(pickups, pickups + day.size).mean() + 2 * day.dwell[: 2 * day.size].mean()
    approach = day.drive(np.full_like(pickups, 2 * day.size), pickups).mean()
    return float(max(1.0, own, approach / 2))


def _is_symmetric(travel: Ints) -> bool:
    # Tile by tile, since a city's matrix is too large to transpose within the cache.
    edges = [slice(first, first + 128) for first in range(0, len(travel), 128)]
    return all(np.array_equal(travel[a, b], travel[b, a].T) for i, a in enumerate(edges) for b in edges[i:])
