"""A run's actual hours and distances, as the US National Transit Database defines them for demand response.

Vehicle figures run from pull-out to pull-in, and revenue figures from the first pickup to the last drop-off. Neither
includes breaks. A figure whose readings are missing or contradict each other is left out, and never estimated.
"""

from typing import NamedTuple

from jrtjax.problem.geography.travel import DISTANCE_UNITS
from jrtjax.server.drivers.run_log import POINTS, Reading, RunLog, breaks_in, faults_in
from jrtjax.server.reports.day_summary import RunSummary

_NO_READING = Reading()


class RunFigures(NamedTuple):
    """Seconds and metres. `gaps` say why a figure is None, or may be too high."""

    vehicle_time: float | None
    revenue_time: float | None
    vehicle_distance: float | None
    revenue_distance: float | None
    gaps: list[str]


def run_figures(log: RunLog, summary: RunSummary) -> RunFigures:
    log = dict(log)
    for point, time in ("first_pickup", summary.first_pickup), ("last_dropoff", summary.last_dropoff):
        _, odometer, unit = reading = log.get(point, _NO_READING)
        if reading.time is None and time is not None:
            log[point] = Reading(time, odometer, unit)
    if not log:
        return RunFigures(None, None, None, None, ["Nothing was logged."])
    breaks, gaps = breaks_in(log), list[str]()
    if len(breaks) < summary.planned_breaks:
        gaps.append("A planned break was not logged, and is counted as service.")
    times, distances = (_spans(log, breaks, field, gaps) for field in ("time", "odometer"))
    meters = next((DISTANCE_UNITS[one.unit] for one in log.values() if one.odometer is not None), 0)
    vehicle, revenue = (None if span is None else span * meters for span in distances)
    return RunFigures(*times, vehicle, revenue, gaps)


def _spans(
    log: RunLog, breaks: list[tuple[Reading, Reading]], field: str, gaps: list[str]
) -> tuple[float | None, float | None]:
    """The vehicle's and the revenue span of one field of the readings. What is wrong with them is added to `gaps`."""
    values = [getattr(log.get(point, _NO_READING), field) for point in POINTS]
    rests = [(getattr(start, field), getattr(end, field)) for start, end in breaks]
    if None in values:
        lacking = [words for words, value in zip(POINTS.values(), values, strict=True) if value is None]
        gaps.append(f"No {field} at {', '.join(lacking)}.")
    # With no odometer readings, a break is taken to have been spent parked.
    unfinished = field == "time" and any(None in rest for rest in rests)
    if faults := ["A break has no start or no end."] if unfinished else faults_in(log, field):
        gaps += faults
        return None, None

    def less_breaks(start: float | None, end: float | None) -> float | None:
        if start is None or end is None:
            return None
        return end - start - sum(max(0, min(end, b) - max(start, a)) for a, b in rests if None not in (a, b))

    pull_out, first_pickup, last_dropoff, pull_in = values
    return less_breaks(pull_out, pull_in), less_breaks(first_pickup, last_dropoff)
