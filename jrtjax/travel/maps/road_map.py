"""An opened map: a day's travel times, and the lengths and lines of its drives."""

import itertools
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from jrtjax.problem import limits
from jrtjax.problem.clock import FOREVER
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.travel import Drive, Line, Street, Table, TravelTimes
from jrtjax.problem.trips import Place
from jrtjax.travel.maps.hub_times import HubLabeller
from jrtjax.travel.maps.network import Network
from jrtjax.travel.maps.router import Course, Router, Seconds, Stop
from jrtjax.travel.maps.shapes import Shapes
from jrtjax.travel.maps.snapping import Snapper
from jrtjax.travel.maps.tables import RecentTables
from jrtjax.travel.roads import refuse_places, road_times, snapped_too_far

_SECONDS_A_REPORT = 0.5
_MOST_KEPT = 100_000


class RoadMap:
    """Answers queries on a prepared map. It is safe to share between threads."""

    def __init__(self, network: Network, name: str) -> None:
        require(network.stopping.any(), f"{name} has no roads that a van may stop on")
        self._network, self._name = network, name
        self._shapes, self._router = Shapes(network), Router(network)
        self._snapper = Snapper(network, self._shapes.along)
        self._stops: dict[Place, Stop] = {}
        self._tables = RecentTables()
        self._driven: dict[Drive, Course] = {}
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[type["RoadMap"], tuple[Network, str]]:
        return RoadMap, (self._network, self._name)

    def times(self, names: Mapping[Place, str], reach: float, progress: Callable[[str], None] | None) -> TravelTimes:
        """`names` describes the places for messages, a depot first. `reach` is the metres that a stop may be moved."""
        places = list(names)
        with self._lock:
            moved = [stop.snap.meters for stop in self._stops_at(places)]
            if min(moved) > reach:
                raise self._other_region(names[places[0]], moved[0])
            large = len(places) > limits.MATRIX_PLACES
            if large:
                table: Table = self._labeller.times(places, self._stops_at(places), _reporter(progress, len(places)))
            else:
                table = self._tables.table(places, lambda origins, targets: self._table(origins, targets, progress))
        causes = {place: snapped_too_far(far, reach) for place, far in zip(places, moved, strict=True) if far > reach}
        rows = np.arange(len(places))
        with_depot = np.array([table[0, rows], table[rows, 0]])
        cut_off = np.flatnonzero(((with_depot < 0) | (with_depot >= FOREVER - 1)).any(axis=0))
        # If most are, it is the depot that is cut off.
        if 2 * len(cut_off) < len(places):
            causes = {
                places[row]: "is cut off from the depot: no road leads there and back" for row in cut_off
            } | causes
        elif large:
            causes.setdefault(places[0], "is cut off from most stops: no road leads there and back")
        if isinstance(table, np.ndarray):
            return replace(road_times(names, table, self._name, causes), meters=self.meters, drawing=self)
        refuse_places(names, causes, self._name)
        return TravelTimes({place: row for row, place in enumerate(places)}, table, False, self.meters, self)

    def meters(self, drives: Sequence[Drive]) -> list[float]:
        return list(map(self._shapes.meters, self._courses(drives)))

    def paths(self, drives: Sequence[Drive]) -> list[Line]:
        courses = self._courses(drives)
        possible = [course for course in courses if len(course.lanes)]
        lines = iter(self._shapes.lines(possible) if possible else ())
        ends = np.array([[(place.lon, place.lat) for place in drive] for drive in drives])
        return [
            np.concatenate([own[:1], next(lines), own[1:]]) if len(course.lanes) else own
            for own, course in zip(ends, courses, strict=True)
        ]

    def streets(self, south_west: Place, north_east: Place, most_points: int) -> list[Street]:
        return self._shapes.streets(south_west, north_east, most_points)

    def _courses(self, drives: Sequence[Drive]) -> list[Course]:
        """The drives' paths. They are cached, because the outputs ask for their lengths and then their lines."""
        with self._lock:
            if len(self._driven) > _MOST_KEPT:
                self._driven.clear()
            new = [drive for drive in drives if drive not in self._driven]
            stops = self._stops_at(itertools.chain.from_iterable(new))
            courses = self._router.courses(list(zip(stops[::2], stops[1::2], strict=True)))
            self._driven.update(zip(new, courses, strict=True))
            return [self._driven[drive] for drive in drives]

    def _stops_at(self, places: Iterable[Place]) -> list[Stop]:
        places = list(places)
        if len(self._stops) > _MOST_KEPT:
            self._stops.clear()
        if new := [place for place in dict.fromkeys(places) if place not in self._stops]:
            self._stops.update(zip(new, map(self._router.stop, self._snapper.snap(new)), strict=True))
        return [self._stops[place] for place in places]

    def _table(
        self, origins: Sequence[Place], targets: Sequence[Place], progress: Callable[[str], None] | None
    ) -> Seconds:
        advance = _reporter(progress, min(len(origins), len(targets)))
        return self._router.table(self._stops_at(origins), self._stops_at(targets), advance)

    @cached_property
    def _labeller(self) -> HubLabeller:
        return HubLabeller(self._network, self._router)

    def _other_region(self, depot: str, meters: float) -> InputError:
        (west, south), (east, north) = self._network.points.min(axis=0), self._network.points.max(axis=0)
        return InputError(
            f"{self._name} seems to be a map of another region: no stop is on it, and {depot} is "
            f"{meters / 1000:,.1f} km from its nearest road. "
            f"It covers latitudes {south:.3f} to {north:.3f} and longitudes {west:.3f} to {east:.3f}"
        )


def _reporter(progress: Callable[[str], None] | None, places: int) -> Callable[[int], None]:
    due = time.monotonic() + _SECONDS_A_REPORT

    def advance(done: int) -> None:
        nonlocal due
        if progress and time.monotonic() > due:
            due = time.monotonic() + _SECONDS_A_REPORT
            progress(f"road times from the map: {done:,} of {places:,} places")

    return advance
