"""Travel times between a day's places, and the settings that say where they come from."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.errors import InputError, require
from jrtjax.problem.fields import added
from jrtjax.problem.geography.learned import Corrections
from jrtjax.problem.geography.periods import Period
from jrtjax.problem.trips import Place

EARTH_RADIUS_KM = 6371.0
# Metres in each.
DISTANCE_UNITS = {"km": 1000.0, "miles": 1609.344}
ROAD_SOURCES = "travel.map, travel.matrix and travel.osrm_url"
MAP_CREDIT = "\N{COPYRIGHT SIGN} OpenStreetMap contributors"

# From one place straight on to another.
Drive = tuple[Place, Place]
# Rows of longitude and latitude.
Line = NDArray[np.float64]
Cells = NDArray[np.int32]
# So many times are worked out at once: their working arrays stay in the processor's cache.
_BATCH = 16_000
_WHOLE = int, np.integer


@dataclass(frozen=True, slots=True)
class TravelSettings:
    """Times come from the `map` file, the `matrix` file, the OSRM server at `osrm_url`, or else from straight lines.

    `time_scale` marks a benchmark instance: a plane, with that many seconds to a unit of distance.
    """

    speed_kmh: float = 40.0
    road_factor: float = 1.3
    time_scale: int | None = None
    matrix: str | None = None
    osrm_url: str | None = None
    osrm_block: int = 100
    osrm_timeout: float = 30.0
    osrm_cache: str | None = None
    max_snap_meters: float = 1000.0
    periods: tuple[Period, ...] = ()
    map: str | None = None
    # The folder that keeps the prepared map. With none, each program prepares it anew.
    map_cache: str | None = None
    address_book: str | None = None
    distance_unit: str = "km"
    corrections: Corrections | None = added(None)

    def __post_init__(self) -> None:
        require(self.speed_kmh > 0, "travel.speed_kmh must be above zero")
        require(self.road_factor > 0, "travel.road_factor must be above zero")
        require(not (self.matrix and self.osrm_url), "give travel.matrix or travel.osrm_url, not both")
        require(not (self.map and (self.matrix or self.osrm_url)), f"give only one of {ROAD_SOURCES}")
        require(self.distance_unit in DISTANCE_UNITS, 'travel.distance_unit must be "km" or "miles"')
        require(self.osrm_block > 0 and self.osrm_timeout > 0, "OSRM's block and time-out must be above zero")
        object.__setattr__(self, "periods", tuple(sorted(self.periods, key=lambda period: period.start)))
        require(all(a.end <= b.start for a, b in pairwise(self.periods)), "two travel periods overlap")

    @property
    def on_roads(self) -> bool:
        return bool(self.matrix or self.osrm_url or self.map)


class Street(NamedTuple):
    """`rank` is 0 for a motorway or trunk road, 1 for a main street and 2 for any other."""

    rank: int
    line: Line


class Drawing(Protocol):
    """What a map can show. Whoever shows it gives MAP_CREDIT."""

    def paths(self, drives: Sequence[Drive]) -> list[Line]:
        """The roads that each drive follows, from its origin's own point to its destination's."""

    def streets(self, south_west: Place, north_east: Place, most_points: int) -> list[Street]:
        """The streets that touch a box. The lesser ones are left out first, to keep within so many points."""


class ComputedTimes(ABC):
    """Stands for a matrix that is too large to keep, and is indexed like one by two numbers or arrays of them."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def cell(self, origin: int, destination: int) -> int: ...

    @abstractmethod
    def cells(self, origins: Cells, destinations: Cells) -> Cells:
        """The two arrays are broadcast together."""

    def __getitem__(self, ends: tuple[Any, ...]) -> Any:
        if isinstance(ends[0], _WHOLE) and isinstance(ends[1], _WHOLE):
            return self.cell(*ends)
        origins, destinations = (np.asarray(end, dtype=np.int32) for end in ends)
        times = np.empty(np.broadcast_shapes(origins.shape, destinations.shape), dtype=np.int32)
        step = max(1, _BATCH * len(times) // max(1, times.size))
        for first in range(0, len(times), step):
            rows = slice(first, first + step)
            batch = (end[rows] if end.ndim == times.ndim and len(end) > 1 else end for end in (origins, destinations))
            times[rows] = self.cells(*batch)
        return times

    def matrix(self) -> Cells:
        places = np.arange(len(self))
        return self[places[:, None], places]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.matrix(), dtype=dtype)


class CompiledTimes(ComputedTimes):
    """Times that only a kernel can work out."""

    @property
    @abstractmethod
    def kernel(self) -> Any: ...

    def cell(self, origin: int, destination: int) -> int:
        return self.kernel.between(origin, destination)

    def cells(self, origins: Cells, destinations: Cells) -> Cells:
        origins, destinations = np.broadcast_arrays(origins, destinations)
        return self.kernel.pairwise(origins.ravel(), destinations.ravel()).reshape(origins.shape)


Table = Cells | ComputedTimes


class _Seconds:
    """A field that is given any table, keeps it as `table`, and is read as a matrix."""

    def __set__(self, times: "TravelTimes", table: Table) -> None:
        vars(times)["table"] = table

    def __get__(self, times: "TravelTimes | None", _: type) -> Cells:
        if times is None:
            raise AttributeError("the field has no default")
        if not isinstance(times.table, ComputedTimes):
            return times.table
        if "matrix" not in vars(times):
            vars(times)["matrix"] = times.table.matrix()
        return vars(times)["matrix"]


@dataclass(frozen=True, eq=False, repr=False)
class TravelTimes:
    """Seconds from row to column. `metric` promises the triangle inequality.

    A large day may have no matrix until `seconds` is read. `between` and `table` never make one.
    `meters` gives the length of each drive, if the source knows lengths. It and `drawing` work only when asked.
    """

    index: Mapping[Place, int]
    seconds: _Seconds = _Seconds()
    metric: bool  # type: ignore[misc]  # The field above only looks as if it had a default.
    meters: Callable[[Sequence[Drive]], list[float]] | None = None
    drawing: Drawing | None = None

    @property
    def table(self) -> Table:
        return vars(self)["table"]

    def between(self, origin: Place, destination: Place) -> int:
        return int(self.table[self.index[origin], self.index[destination]])


class Gap(IntEnum):
    """Stands in a matrix of road times where there is no usable time."""

    MISSING = -1
    UNREACHABLE = -2
    NEGATIVE = -3
    NOT_A_NUMBER = -4
    GIVEN_TWICE = -5


class PlaceError(InputError):
    """Road times are lacking. `causes` names the places that are to blame, where any are."""

    def __init__(self, message: str, causes: Mapping[Place, str] | None = None) -> None:
        super().__init__(message)
        self.causes = dict(causes or {})


def great_circle_km(origin: Place, destination: Place) -> float:
    from_lat, to_lat = math.radians(origin.lat), math.radians(destination.lat)
    north = math.sin((to_lat - from_lat) / 2)
    east = math.sin((math.radians(destination.lon) - math.radians(origin.lon)) / 2)
    haversine = north**2 + math.cos(from_lat) * math.cos(to_lat) * east**2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(1.0, max(0.0, haversine))))
