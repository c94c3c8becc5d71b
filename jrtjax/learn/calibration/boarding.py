"""Mean boarding and alighting times by mobility aid, and their spread."""

from collections.abc import Sequence
from statistics import fmean, pstdev
from typing import NamedTuple

from jrtjax.learn.calibration.observations import TimedDwell

LEAST_STOPS = 20


class BoardingModel(NamedTuple):
    """Seconds at a stop, or None where too few were timed. `spread` is the standard deviation of actual over mean."""

    walking: float | None = None
    wheelchair: float | None = None
    spread: float | None = None


def fit_boarding(dwells: Sequence[TimedDwell]) -> BoardingModel:
    means, ratios = {}, []
    for wheelchair in False, True:
        seconds = [dwell.seconds for dwell in dwells if dwell.wheelchair == wheelchair]
        # Where all are zero, one time was copied into both columns.
        if len(seconds) >= LEAST_STOPS and any(seconds):
            means[wheelchair] = fmean(seconds)
            ratios += [own / means[wheelchair] for own in seconds]
    return BoardingModel(means.get(False), means.get(True), pstdev(ratios) if ratios else None)
