"""Travel times between a day's places, and the settings that say where they come from."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.errors import require
from jrtjax.problem.trips import Place


@dataclass(frozen=True, slots=True)
class TravelSettings:
    """`time_scale` marks a benchmark instance: a plane, with that many seconds to a unit of distance."""

    speed_kmh: float = 40.0
    road_factor: float = 1.3
    time_scale: int | None = None

    def __post_init__(self) -> None:
        require(self.speed_kmh > 0, "travel.speed_kmh must be above zero")
        require(self.road_factor > 0, "travel.road_factor must be above zero")


@dataclass(frozen=True, eq=False)
class TravelTimes:
    """Seconds from row to column. `metric` promises the triangle inequality."""

    index: Mapping[Place, int]
    seconds: NDArray[np.int32]
    metric: bool

    def between(self, origin: Place, destination: Place) -> int:
        return int(self.seconds[self.index[origin], self.index[destination]])
