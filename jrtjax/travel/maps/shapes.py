"""The lengths and the lines of drives and streets."""

import math
from collections.abc import Sequence

import numpy as np

from jrtjax.problem.geography.travel import Line, Street
from jrtjax.problem.trips import Place
from jrtjax.travel.maps.geometry import Floats, Ints, meters_along, ranges
from jrtjax.travel.maps.network import Network
from jrtjax.travel.maps.router import Course

# OpenStreetMap's own precision.
_DECIMALS = 7


class Shapes:
    def __init__(self, network: Network) -> None:
        self._points, self._first, self._rank = network.points, network.first, network.rank
        self.along = meters_along(network.points, network.first)
        self._lengths = self.along[network.first[1:] - 1] - self.along[network.first[:-1]]

    def meters(self, course: Course) -> float:
        if not len(course.lanes):
            return math.nan
        lengths = self._lengths[course.lanes // 2]
        return max(0.0, float(lengths.sum() - course.start * lengths[0] - (1 - course.end) * lengths[-1]))

    def lines(self, courses: Sequence[Course]) -> list[Line]:
        """The line of each course, which must have at least one lane."""
        lanes = np.concatenate([course.lanes for course in courses])
        lasts = np.cumsum([len(course.lanes) for course in courses]) - 1
        firsts = np.concatenate([[0], lasts[:-1] + 1])
        # Each lane gives its points after the first, from `behind` to `ahead`, and so does the part of one.
        back, low, high = lanes % 2 == 1, self._first[lanes // 2], self._first[lanes // 2 + 1] - 1
        behind, ahead, step = np.where(back, high, low), np.where(back, low, high), np.where(back, -1, 1)
        behind[firsts], starts = self._reached(lanes[firsts], np.array([course.start for course in courses]))
        ahead[lasts], ends = self._reached(lanes[lasts], np.array([course.end for course in courses]))
        counts = ((ahead - behind) * step).clip(0)
        number, owner = ranges(np.ones_like(lanes), counts)
        passed = np.split(self._points[behind[owner] + step[owner] * number], np.cumsum(counts)[lasts[:-1]])
        return [np.concatenate(parts) for parts in zip(starts[:, None], passed, ends[:, None], strict=True)]

    def streets(self, south_west: Place, north_east: Place, most_points: int) -> list[Street]:
        points, first = self._points, self._first
        low, high = np.minimum.reduceat(points, first[:-1]), np.maximum.reduceat(points, first[:-1])
        touching = (high >= (south_west.lon, south_west.lat)) & (low <= (north_east.lon, north_east.lat))
        if not len(links := np.flatnonzero(touching.all(axis=1))):
            return []
        # Links that follow on from each other, as those of one road do, are drawn as one line.
        follows = (points[first[links[1:]]] == points[first[links[:-1] + 1] - 1]).all(axis=1)
        follows = np.concatenate([[False], follows & (np.diff(self._rank[links]) == 0)])
        begins, sizes = np.flatnonzero(~follows), np.diff(first)[links] - follows
        drawn, ends = points[ranges(first[links] + follows, sizes)[0]], np.cumsum(np.add.reduceat(sizes, begins))
        counts, rank = np.diff(ends, prepend=0), self._rank[links[begins]]
        # Within a rank the short ones are left out first, which are mostly drives and car parks.
        order = np.lexsort((-np.add.reduceat(self._lengths[links], begins), rank))
        kept = order[np.cumsum(counts[order]) <= most_points]
        spans = zip(rank[kept].tolist(), (ends - counts)[kept].tolist(), ends[kept].tolist(), strict=True)
        return [Street(own, drawn[start:end]) for own, start, end in spans]

    def _reached(self, lanes: Ints, shares: Floats) -> tuple[Ints, Floats]:
        """At a share of each lane: the last of its points that was passed, and the exact point."""
        links, back, along = lanes // 2, lanes % 2, self.along
        meters = along[self._first[links]] + self._lengths[links] * np.where(back, 1 - shares, shares)
        segment = (np.searchsorted(along, meters) - 1).clip(self._first[links], self._first[links + 1] - 2)
        part = ((meters - along[segment]) / (along[segment + 1] - along[segment]).clip(1e-9))[:, None]
        spots = (1 - part) * self._points[segment] + part * self._points[segment + 1]
        return segment + back, spots.round(_DECIMALS)
