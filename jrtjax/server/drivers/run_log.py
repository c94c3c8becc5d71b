"""A run's log: the time and the odometer at pull-out, first pickup, each break, last drop-off and pull-in."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

POINTS = {
    "pull_out": "pull-out",
    "first_pickup": "the first pickup",
    "last_dropoff": "the last drop-off",
    "pull_in": "pull-in",
}
POINT_PATTERN = "|".join([*POINTS, "break_[1-9][0-9]?_(start|end)"])
# In miles or kilometres. A longer run is taken for a mistyped reading.
LONGEST_RUN = 1500


class Reading(NamedTuple):
    """`time` is in seconds of the service day. `odometer` is the figure that it showed, in `unit`."""

    time: int | None = None
    odometer: float | None = None
    unit: str = "km"


RunLog = Mapping[str, Reading]


def run_order(name: str) -> str:
    """A key that sorts run 2 before run 10."""
    return name.zfill(9) if name.isdigit() else name


def in_words(point: str) -> str:
    return POINTS.get(point) or "the {2} of break {1}".format(*point.split("_"))


def breaks_in(log: RunLog) -> list[tuple[Reading, Reading]]:
    """The start and end of each break. One of the two is empty if it was not logged."""
    numbers = sorted({int(point.split("_")[1]) for point in log if point not in POINTS})
    return [(log.get(f"break_{n}_start", Reading()), log.get(f"break_{n}_end", Reading())) for n in numbers]


def faults_in(log: RunLog, field: str) -> list[str]:
    """Sentences on the values of one field, `time` or `odometer`, that cannot all be true."""
    values = {point: value for point, reading in log.items() if (value := getattr(reading, field)) is not None}
    breaks = sorted((point for point in values if point not in POINTS), key=_break_order)
    # A break may come before the first pickup or after the last drop-off, so there are two sequences to check.
    pairs = [*_falling(values, POINTS), *_falling(values, ["pull_out", *breaks, "pull_in"] if breaks else [])]
    less = "earlier" if field == "time" else "lower"
    faults = [f"The {field} at {in_words(later)} is {less} than at {in_words(first)}." for first, later in pairs]
    if field == "odometer" and values and max(values.values()) - min(values.values()) > LONGEST_RUN:
        faults.append(f"The odometer readings lie over {LONGEST_RUN:,} apart.")
    return list(dict.fromkeys(faults))


def all_faults_in(log: RunLog) -> list[str]:
    return [*faults_in(log, "time"), *faults_in(log, "odometer")]


def _break_order(point: str) -> tuple[int, bool]:
    return int(point.split("_")[1]), point.endswith("end")


def _falling(values: Mapping[str, float], order: Iterable[str]) -> list[tuple[str, str]]:
    return [(a, b) for a, b in pairwise(point for point in order if point in values) if values[b] < values[a]]
