"""The paper's features: places, windows and travel times, each scaled to [0, 1] over the day."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from jrtjax.learn.features.chunks import Singles
from jrtjax.learn.features.nearest import Nearest
from jrtjax.problem.day import Arcs, Day, Ints
from jrtjax.solver.model.arcs import rank_within


class PaperFeatures:
    """Depots are nodes here. Their arcs follow the day's own: they carry messages, and are never scored."""

    revision = 1
    node_names = ("latitude", "longitude", "earliest", "latest", "is_pickup", "is_dropoff", "is_depot")
    arc_names = ("travel", "own_trip")

    def __init__(self, day: Day, arcs: Arcs) -> None:
        trips = np.tile(np.arange(day.size, dtype=np.int32), len(day.fleet))
        depots = np.repeat(np.arange(len(day.fleet), dtype=np.int32), day.size) + 2 * day.size
        self.tail = np.concatenate([arcs.tail, depots, trips + day.size])
        self.head = np.concatenate([arcs.head, trips, depots])
        cost = Nearest(waiting_share=0.3).cost(day, Arcs(self.tail, self.head, complete=False))
        self.rank = np.minimum(rank_within(self.tail, cost), rank_within(self.head, cost))
        own_trip = (self.head == self.tail + day.size) & (self.tail < day.size)
        self._rows = np.column_stack([_scaled(day.drive(self.tail, self.head)), own_trip])
        places = [*(t.pickup for t in day.trips), *(t.dropoff for t in day.trips), *(v.depot for v in day.fleet)]
        degrees = np.array([(place.lat, place.lon) for place in places])
        kind = np.minimum(np.arange(len(places)) // day.size, 2)
        self.nodes = np.column_stack([*map(_scaled, (*degrees.T, day.earliest, day.latest)), kind[:, None] == range(3)])

    def rows(self, which: Ints | slice) -> Singles:
        return self._rows[which]


def _scaled(values: NDArray[Any]) -> Singles:
    return ((values - values.min()) / (np.ptp(values) or 1)).astype(np.float32)
