"""Road times from an OSRM server: distinct places only, in blocks, and only what the cache lacks."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.geography.travel import Drive, Gap, TravelSettings, TravelTimes
from jrtjax.problem.trips import Place
from jrtjax.travel.osrm_cache import METERS, SECONDS, Known, OsrmCache, cache_path, open_cache
from jrtjax.travel.osrm_client import NoRoadError, OsrmClient, Point, TooLargeError
from jrtjax.travel.roads import road_times, snapped_too_far

Rows = NDArray[np.intp]
_NO_ROAD = "has no road within the distance that the server searches"


def osrm_times(
    names: Mapping[Place, str], settings: TravelSettings, progress: Callable[[str], None] | None = None
) -> TravelTimes:
    url, reach = settings.osrm_url or "", settings.max_snap_meters
    client = OsrmClient(url, settings.osrm_timeout)
    points: dict[Point, int] = {}
    rows = [points.setdefault((round(place.lon * 1e6), round(place.lat * 1e6)), len(points)) for place in names]
    survey = _Survey(list(points), client, settings)
    with open_cache(cache_path(settings.osrm_cache, url) if settings.osrm_cache else None) as cache:
        survey.recall(cache)
        survey.fetch(cache, progress)
    off_road = {
        place: snapped_too_far(survey.snaps[row], reach) if survey.snaps[row] < math.inf else _NO_ROAD
        for place, row in zip(names, rows, strict=True)
        if survey.snaps[row] > reach
    }
    seconds = survey.seconds if len(points) == len(names) else survey.seconds[np.ix_(rows, rows)]
    travel = road_times(names, seconds, f"the map of {client.name}", off_road)
    return replace(travel, meters=functools.partial(_lengths, dict(zip(names, rows, strict=True)), survey.meters))


def _lengths(rows: Mapping[Place, int], meters: NDArray[np.int32], drives: Sequence[Drive]) -> list[float]:
    lengths = (float(meters[rows[origin], rows[destination]]) for origin, destination in drives)
    return [length if length >= 0 else math.nan for length in lengths]


class _Survey:
    """The matrix of distinct points, as it fills."""

    def __init__(self, points: list[Point], client: OsrmClient, settings: TravelSettings) -> None:
        self.seconds = np.full((len(points), len(points)), Gap.MISSING, dtype=np.int32)
        np.fill_diagonal(self.seconds, 0)
        self.meters = self.seconds.copy()
        self._matrices = {METERS: self.meters, SECONDS: self.seconds}
        self.snaps = np.zeros(len(points))
        self._points, self._client = points, client
        self._packed = np.array([(lon << 32) + lat for lon, lat in points], dtype=np.int64)
        self._block, self._reach = settings.osrm_block, settings.max_snap_meters

    def recall(self, cache: OsrmCache) -> None:
        for (kind, matrix), (row, origin) in product(self._matrices.items(), enumerate(self._packed.tolist())):
            if (known := cache.get(kind, origin)) and len(known.destinations):
                at = np.searchsorted(known.destinations, self._packed).clip(max=len(known.destinations) - 1)
                found = known.destinations[at] == self._packed
                matrix[row, found], self.snaps[row] = known.amounts[at[found]], known.snap

    def fetch(self, cache: OsrmCache, progress: Callable[[str], None] | None) -> None:
        lacking = (self.seconds == Gap.MISSING).sum(axis=1)
        # New places lack whole rows and the others a few columns. Similar rows are requested together.
        waiting, done = np.argsort(-lacking, kind="stable")[: np.count_nonzero(lacking)], 0
        while len(waiting):
            alike = int(np.count_nonzero(2 * lacking[waiting] >= lacking[waiting[0]]))
            band, waiting = np.split(waiting, [min(self._block, alike)])
            self._fill(band, np.flatnonzero((self.seconds[band] == Gap.MISSING).any(axis=0)))
            # Lengths go first, because it is the times that say what is known.
            for kind, matrix in self._matrices.items():
                cache.add(kind, self._worth_keeping(matrix, band))
            done += int(lacking[band].sum())
            if progress:
                progress(f"road times from OSRM: {done:,} of {lacking.sum():,} pairs")
        for matrix in self._matrices.values():
            np.fill_diagonal(matrix, 0)

    def _fill(self, origins: Rows, destinations: Rows) -> None:
        """Fetch a block. The block size is halved for all later requests whenever the server finds it too large."""
        if len(origins) > self._block:
            self._fill(origins[: self._block], destinations)
            self._fill(origins[self._block :], destinations)
            return
        for start in range(0, len(destinations), block := self._block):
            try:
                self._ask(origins, destinations[start : start + block])
            except TooLargeError:
                self._block = max(len(origins), len(destinations[start : start + block])) // 2
                if self._block == 0:
                    raise
                self._fill(origins, destinations[start:])
                return

    def _ask(self, origins: Rows, destinations: Rows) -> None:
        origins, destinations = (side[self.snaps[side] < math.inf] for side in (origins, destinations))
        if not len(origins) or not len(destinations):
            return
        try:
            block = self._client.table(*([self._points[row] for row in side] for side in (origins, destinations)))
        except NoRoadError:
            rows = {self._points[row]: row for row in (*origins, *destinations)}
            if not (lost := self._client.without_road(list(rows))):
                raise
            self.snaps[[rows[point] for point in lost]] = math.inf
            self._ask(origins, destinations)
            return
        cells = np.ix_(origins, destinations)
        self.seconds[cells], self.meters[cells] = block.seconds, block.meters
        self.snaps[origins], self.snaps[destinations] = block.origin_snaps, block.destination_snaps

    def _worth_keeping(self, matrix: NDArray[np.int32], band: Rows) -> dict[int, Known]:
        """Pairs with no time are not cached, so that they are asked for again once the map is better."""
        on_road = self.snaps <= self._reach
        good = {row: on_road & (matrix[row] >= 0) for row in band.tolist() if on_road[row]}
        return {
            int(self._packed[row]): Known(self.snaps[row], self._packed[kept], matrix[row, kept])
            for row, kept in good.items()
        }
