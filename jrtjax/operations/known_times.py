"""Travel times for a day whose places keep changing."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

import numpy as np

from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Place, Trip

TimesSource = Callable[[Sequence[Trip], Service], TravelTimes]

# Up to so many trips, a new place is a reason to make the table for the whole day again.
SMALL_DAY = 100
_TABLES_KEPT = 3


class KnownTimes:
    """A cache, shared by all versions of one day. A table is replaced and never changed, so threads need no lock."""

    def __init__(self, source: TimesSource, service: Service, whole_day: TravelTimes | None = None) -> None:
        self._source, self._service, self._whole_day = source, service, whole_day
        self._recent: tuple[TravelTimes, ...] = ()
        self._depots = [place for kind in service.vehicle_types for place in (kind.depot, kind.last_depot)]

    def whole_day(self, trips: Sequence[Trip]) -> TravelTimes:
        known = self._whole_day
        if known is None or not known.index.keys() >= self._places(trips):
            known = self._whole_day = self._source(trips, self._service)
        return known

    def covering(self, trips: Sequence[Trip], day_size: int, all_trips: Callable[[], Sequence[Trip]]) -> TravelTimes:
        """A table with the depots and these trips' stops. On a large day that is far quicker than the whole one."""
        places = self._places(trips)
        for known in *self._recent, self._whole_day:
            if known and known.index.keys() >= places:
                return known
        # A matrix file or a road-time server takes about as long for a few places as for all.
        if day_size <= SMALL_DAY or self._service.travel.matrix or self._service.travel.osrm_url:
            return self.whole_day([*all_trips(), *trips])
        made = self._source(trips, self._service)
        self._recent = (made, *self._recent[: _TABLES_KEPT - 1])
        return made

    def _places(self, trips: Sequence[Trip]) -> set[Place]:
        return {*self._depots, *(trip.pickup for trip in trips), *(trip.dropoff for trip in trips)}


def restricted(travel: TravelTimes, places: Collection[Place]) -> TravelTimes:
    """The same times between fewer places. The solver's preparation of a road matrix is cubic in its size."""
    rows = sorted({travel.index[place] for place in places})
    if travel.metric or not isinstance(travel.table, np.ndarray) or len(rows) == len(travel.table):
        return travel
    row_of = {row: number for number, row in enumerate(rows)}
    index = {place: row_of[travel.index[place]] for place in places}
    return replace(travel, index=index, seconds=travel.table[np.ix_(rows, rows)])
