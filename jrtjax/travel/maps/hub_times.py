"""A large day's road times, in memory that grows with its places and not with their pairs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from jrtjax.problem.geography.travel import Cells, CompiledTimes
from jrtjax.travel.maps.network import LOCAL_ROAD_TICKS, TICKS_A_SECOND, Network
from jrtjax.travel.maps.router import Router, Stop
from pricing.roads.hierarchy import Hierarchy
from pricing.roads.hub_labels import HubLabels


@dataclass(frozen=True, eq=False)
class HubTimes(CompiledTimes):
    """The same seconds as `Router.table`, but FOREVER - 1 where there is no way.

    `first` cuts `hubs` into labels: each place's for leaving, and then its one for arriving.
    """

    hubs: Cells
    first: Cells

    def __reduce__(self) -> tuple[type["HubTimes"], tuple[Cells, Cells]]:
        return HubTimes, (self.hubs, self.first)

    def __len__(self) -> int:
        return len(self.first) // 2

    @cached_property
    def kernel(self) -> HubLabels:
        return HubLabels(self.hubs, self.first, TICKS_A_SECOND, LOCAL_ROAD_TICKS)

    def labels(self, place: int) -> tuple[Cells, Cells]:
        start, middle, end = self.first[2 * place : 2 * place + 3].tolist()
        return self.hubs[start:middle], self.hubs[middle:end]


class HubLabeller:
    """Keeps the latest day's labels, so that one more trip costs only its own. For one thread at a time."""

    def __init__(self, network: Network, router: Router) -> None:
        self._router, rank = router, np.argsort(network.order).astype(np.int32)
        self._rank: list[int] = rank.tolist()
        self._hierarchy = Hierarchy(len(rank), rank[network.tail], rank[network.head], network.weight)
        self._rows: dict[object, int] = {}
        self._times = HubTimes(np.zeros(0, dtype=np.int32), np.zeros(1, dtype=np.int32))

    def times(self, places: Sequence[object], stops: Sequence[Stop], advance: Callable[[int], None]) -> HubTimes:
        """The times between the places. `advance` is called with the number of places done."""
        if list(self._rows) != list(places):
            pairs = []
            for place, stop in zip(places, stops, strict=True):
                known = self._rows.get(place)
                pairs.append(self._labels(stop) if known is None else self._times.labels(known))
                advance(len(pairs))
            labels = list(chain.from_iterable(pairs))
            self._times = HubTimes(np.concatenate(labels), np.cumsum([0, *map(len, labels)], dtype=np.int32))
            self._rows = {place: row for row, place in enumerate(places)}
        return self._times

    def _labels(self, stop: Stop) -> tuple[Cells, Cells]:
        lanes = [(lane, self._router.ticks(lane, share)) for lane, share in sorted(stop.snap.shares.items())]
        exits, entries = ([(self._rank[end], ticks) for end, ticks in ends] for ends in (stop.exits, stop.entries))
        return self._hierarchy.label(exits, lanes, True), self._hierarchy.label(entries, lanes, False)
