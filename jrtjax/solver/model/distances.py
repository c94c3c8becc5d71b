"""The table of meters between a day's places, which the kernels need where a vehicle has a range."""

from collections.abc import Sequence
from dataclasses import InitVar, dataclass, replace
from functools import cached_property, partial

import numpy as np

from jrtjax.problem.geography.computed_times import StraightLines
from jrtjax.problem.geography.distances import meters_of
from jrtjax.problem.geography.travel import CompiledTimes, Table, TravelSettings, TravelTimes
from jrtjax.problem.trips import Place
from pricing.model.on_demand import OnDemand

_METER_A_SECOND_KMH = 3.6


def distance_table(travel: TravelTimes, settings: TravelSettings) -> Table:
    """Places are numbered as in `travel`. Times that come with no distances are refused."""
    place_of = {row: place for place, row in travel.index.items()}
    places = tuple(place_of.get(row, next(iter(travel.index))) for row in range(len(travel.table)))
    meters_of([], travel)
    if settings.on_roads:
        return RoadLengths(places, travel)
    degrees = np.array([(place.lat, place.lon) for place in places])
    return StraightLines(degrees, replace(settings, speed_kmh=_METER_A_SECOND_KMH))


@dataclass(eq=False)
class RoadLengths(CompiledTimes):
    """A map finds a length by tracing the drive, so only the drives that the solver tries are measured."""

    places: tuple[Place, ...]
    travel: InitVar[TravelTimes]

    def __post_init__(self, travel: TravelTimes) -> None:
        self._travel = travel

    def __len__(self) -> int:
        return len(self.places)

    def __reduce__(self) -> tuple[type["RoadLengths"], tuple[object, ...]]:
        return RoadLengths, (self.places, self._travel)

    @cached_property
    def kernel(self) -> OnDemand:
        return OnDemand(len(self), partial(_length, self.places, self._travel))


def _length(places: Sequence[Place], travel: TravelTimes, origin: int, destination: int) -> int:
    return meters_of([(places[origin], places[destination])], travel)[0]
