"""Travel times from any source, with the service's learned corrections applied."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.geography.computed_times import StraightLines
from jrtjax.problem.geography.learned import Corrections, nearest_centres
from jrtjax.problem.geography.travel import EARTH_RADIUS_KM, CompiledTimes, ComputedTimes, Table, TravelTimes
from pricing.model import times
from pricing.roads.adjusted import Adjusted


def corrected_times(plain: TravelTimes, corrections: Corrections) -> TravelTimes:
    degrees = np.full((len(plain.table), 2), np.nan)
    for place, row in plain.index.items():
        if place.located:
            degrees[row] = place.lat, place.lon
    corrected = CorrectedTimes(plain.table, degrees, corrections)
    table = corrected if isinstance(plain.table, ComputedTimes) else corrected.matrix()
    return TravelTimes(plain.index, table, metric=False, meters=plain.meters, drawing=plain.drawing)


@dataclass(frozen=True, eq=False)
class CorrectedTimes(CompiledTimes):
    """`degrees` has each place's latitude and longitude, or NaN where it has none."""

    plain: Table
    degrees: NDArray[np.float64]
    corrections: Corrections

    def __reduce__(self) -> tuple[type["CorrectedTimes"], tuple[object, ...]]:
        return CorrectedTimes, (self.plain, self.degrees, self.corrections)

    def __len__(self) -> int:
        return len(self.degrees)

    @cached_property
    def kernel(self) -> Adjusted:
        weights, located = np.ones(len(self)), ~np.isnan(self.degrees[:, 0])
        if self.corrections.areas:
            areas = np.array(self.corrections.areas)
            weights[located] = np.sqrt(areas[nearest_centres(self.degrees[located], areas[:, :2]), 2])
        plain = _kernel_of(self.plain)
        return Adjusted(plain, self.degrees, weights, self.corrections.curve, self.corrections.directions)


def _kernel_of(table: Table) -> times.Table:
    if isinstance(table, StraightLines):
        return times.GreatCircles(table.degrees, EARTH_RADIUS_KM, table.settings.road_factor, table.settings.speed_kmh)
    return table.kernel if isinstance(table, CompiledTimes) else times.Matrix(np.asarray(table))
