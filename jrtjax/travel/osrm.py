"""Road times from an OSRM server: distinct places only, in blocks, and only what the cache lacks."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.travel import Gap, TravelSettings, TravelTimes
from jrtjax.problem.trips import Place
from jrtjax.travel.osrm_cache import Known, OsrmCache, cache_path, open_cache
from jrtjax.travel.osrm_client import OsrmClient, Point, TooLargeError
from jrtjax.travel.roads import road_times

Rows = NDArray[np.intp]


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
        place: f"was snapped {survey.snaps[row]:,.0f} m to the nearest road; travel.max_snap_meters allows {reach:,g}"
        for place, row in zip(names, rows, strict=True)
        if survey.snaps[row] > reach
    }
    seconds = survey.seconds if len(points) == len(names) else survey.seconds[np.ix_(rows, rows)]
    return road_times(names, seconds, f"the map of {client.name}", off_road)


class _Survey:
    """The matrix of distinct points, as it fills."""

    def __init__(self, points: list[Point], client: OsrmClient, settings: TravelSettings) -> None:
        self.seconds = np.full((len(points), len(points)), Gap.MISSING, dtype=np.int32)
        np.fill_diagonal(self.seconds, 0)
        self.snaps = np.zeros(len(points))
        self._points, self._client = points, client
        self._packed = np.array([(lon << 32) + lat for lon, lat in points], dtype=np.int64)
        self._block, self._reach = settings.osrm_block, settings.max_snap_meters

    def recall(self, cache: OsrmCache) -> None:
        for row, origin in enumerate(self._packed.tolist()):
            if (known := cache.get(origin)) and len(known.destinations):
                at = np.searchsorted(known.destinations, self._packed).clip(max=len(known.destinations) - 1)
                found = known.destinations[at] == self._packed
                self.seconds[row, found], self.snaps[row] = known.seconds[at[found]], known.snap

    def fetch(self, cache: OsrmCache, progress: Callable[[str], None] | None) -> None:
        lacking = (self.seconds == Gap.MISSING).sum(axis=1)
        # New places lack whole rows and the others a few columns. Like rows share a band, so little is asked twice.
        waiting, done = np.argsort(-lacking, kind="stable")[: np.count_nonzero(lacking)], 0
        while len(waiting):
            alike = int(np.count_nonzero(2 * lacking[waiting] >= lacking[waiting[0]]))
            band, waiting = np.split(waiting, [min(self._block, alike)])
            self._fill(band, np.flatnonzero((self.seconds[band] == Gap.MISSING).any(axis=0)))
            cache.add(self._worth_keeping(band))
            done += int(lacking[band].sum())
            if progress:
                progress(f"road times from OSRM: {done:,} of {lacking.sum():,} pairs")
        np.fill_diagonal(self.seconds, 0)

    def _fill(self, origins: Rows, destinations: Rows) -> None:
        """Halve the block for good whenever the server finds it too large."""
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
        # OSRM refuses a table of one point.
        if len({*origins, *destinations}) > 1:
            block = self._client.table(*([self._points[row] for row in side] for side in (origins, destinations)))
            self.seconds[np.ix_(origins, destinations)] = block.seconds
            self.snaps[origins], self.snaps[destinations] = block.origin_snaps, block.destination_snaps

    def _worth_keeping(self, band: Rows) -> dict[int, Known]:
        """Faults are not kept, so that a better map cures them."""
        on_road = self.snaps <= self._reach
        good = {row: on_road & (self.seconds[row] >= 0) for row in band.tolist() if on_road[row]}
        return {
            int(self._packed[row]): Known(self.snaps[row], self._packed[kept], self.seconds[row, kept])
            for row, kept in good.items()
        }
