"""Accepting road times only when every pair has one, and naming those that lack it."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.geography.travel import Gap, PlaceError, TravelTimes
from jrtjax.problem.messages import MOST_LISTED, listing
from jrtjax.problem.trips import Place

_WORDS = {
    Gap.MISSING: "is missing",
    Gap.UNREACHABLE: "is unreachable",
    Gap.NEGATIVE: "has a negative time",
    Gap.NOT_A_NUMBER: "has a time that is not a plain number",
    Gap.GIVEN_TWICE: "is given twice, with different times",
}


def snapped_too_far(meters: float, reach: float) -> str:
    return f"was snapped {meters:,.0f} m to the nearest road; travel.max_snap_meters allows {reach:,g}"


def refuse_places(names: Mapping[Place, str], causes: Mapping[Place, str], source: str) -> None:
    """Raise for the places in `causes`. This is for a source in which no single pair can lack a time."""
    if causes:
        faults = [f"{names[place]} {cause}" for place, cause in causes.items()]
        raise _error(listing(source, faults, len(faults)), causes)


def _error(message: str, causes: Mapping[Place, str]) -> PlaceError:
    return PlaceError(message, {place: f"the stop {cause}" for place, cause in causes.items()})


def road_times(
    names: Mapping[Place, str], seconds: NDArray[np.int32], source: str, off_road: Mapping[Place, str] | None = None
) -> TravelTimes:
    """`names` describes the places, in the order of the rows. `off_road` gives the cause for any already found bad."""
    places, labels = list(names), list(names.values())
    causes = dict(off_road or {})
    if not causes and seconds.min() >= 0:
        return TravelTimes({place: row for row, place in enumerate(places)}, seconds, metric=False)

    def pair(origin: int, destination: int) -> str:
        return f"the pair from {labels[origin]} to {labels[destination]} {_WORDS[Gap(seconds[origin, destination])]}"

    gaps = seconds < 0
    leaving, arriving = gaps.sum(axis=1), gaps.sum(axis=0)
    # A place that lacks most of its pairs is one fault, not thousands.
    for row in np.flatnonzero(np.maximum(leaving, arriving) > max(1, (len(places) - 1) // 2)).tolist():
        ends = (row, gaps[row].argmax()) if leaving[row] >= arriving[row] else (gaps[:, row].argmax(), row)
        causes.setdefault(places[row], f"lacks most of its travel times; {pair(*ends)}")
    blamed = np.array([place in causes for place in places])
    gaps[blamed] = gaps[:, blamed] = False
    faults = [f"{names[place]} {cause}" for place, cause in causes.items()]
    total = len(faults) + int(gaps.sum())
    for origin in np.flatnonzero(gaps.any(axis=1))[:MOST_LISTED]:
        faults += [pair(origin, destination) for destination in np.flatnonzero(gaps[origin])[:MOST_LISTED]]
    raise _error(listing(source, faults, total), causes)
