"""Arithmetic on rows of longitude and latitude."""

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.geography.travel import EARTH_RADIUS_KM

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def in_space(degrees: Floats) -> Floats:
    """Metres from the Earth's centre on three axes, where short distances are straight lines in any region."""
    lon, lat = np.radians(degrees).T
    return 1000 * EARTH_RADIUS_KM * np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], 1)


def meters_along(points: Floats, first: Ints) -> Floats:
    """The running length of lines that lie end to end in `points`, each starting at one of `first`."""
    steps = np.linalg.norm(np.diff(in_space(points), axis=0), axis=1)
    steps[first[1:-1] - 1] = 0
    return np.concatenate([[0], np.cumsum(steps)])


def bearings(origins: Floats, targets: Floats) -> Floats:
    """Degrees clockwise from north."""
    east, north = (targets - origins).T
    return np.degrees(np.arctan2(east * np.cos(np.radians(origins[:, 1])), north))


def ranges(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """The numbers of each range in turn, and which range each came from."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return starts[owners] + np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners], owners
