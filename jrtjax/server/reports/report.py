"""The figures of a range of dates, from the days' summaries and the runs' logs. docs/reports.md defines each."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Literal, NamedTuple

from pydantic import BaseModel

from jrtjax.problem.clock import HOUR
from jrtjax.problem.geography.travel import DISTANCE_UNITS
from jrtjax.problem.words import counted
from jrtjax.server.drivers.run_log import run_order
from jrtjax.server.drivers.store import RunRecords
from jrtjax.server.reports.day_summary import DaySummary, RunSummary
from jrtjax.server.reports.run_figures import run_figures

Form = Literal["count", "amount", "share"]
# The figures of a run, and the fields of RunFigures that hold them.
RUN_FIGURES = {
    "vehicle_hours": "vehicle_time",
    "revenue_hours": "revenue_time",
    "vehicle_distance": "vehicle_distance",
    "revenue_distance": "revenue_distance",
}


class Standards(NamedTuple):
    """The agency's own thresholds, in minutes."""

    grace_minutes: int
    late_cancel_minutes: int
    long_ride_minutes: int


class Figure(BaseModel):
    """`actual` comes from reports and readings alone, and `planned` from the schedule alone. None: there is none."""

    label: str
    form: Form
    actual: float | None
    planned: float | None
    basis: str


class RunLine(NamedTuple):
    """`actual` follows RUN_FIGURES, in hours and in the report's unit of distance."""

    date: str
    run: str
    driver: str
    actual: list[float | None]
    gaps: str


class Report(NamedTuple):
    first: str
    last: str
    distance_unit: str
    totals: dict[str, Figure]
    days: dict[str, dict[str, Figure]]
    runs: list[RunLine]


def report_of(
    first: str, last: str, summaries: Mapping[str, DaySummary], records: RunRecords, standards: Standards, unit: str
) -> Report:
    drivers, totals, days, runs = records.drivers(first, last), defaultdict[str, float](float), {}, []
    scales = HOUR, HOUR, DISTANCE_UNITS[unit], DISTANCE_UNITS[unit]
    for date, summary in summaries.items():
        logs, sums = records.logs(date), _trip_sums(summary, standards)
        for name in sorted({*summary["runs"], *logs}, key=run_order):
            planned = RunSummary(*summary["runs"].get(name, ()))
            figures = run_figures(logs.get(name, {}), planned)
            actual = []
            for (key, field), scale in zip(RUN_FIGURES.items(), scales, strict=True):
                actual.append(_add(sums, key, getattr(figures, field), scale))
                _add(sums, f"planned_{key}", getattr(planned, f"planned_{field}"), scale)
            sums["runs"] += 1
            runs.append(RunLine(date, name, drivers.get((date, name), ""), actual, " ".join(figures.gaps)))
        days[date] = _figures(sums, standards, unit)
        for key, value in sums.items():
            totals[key] += value
    return Report(first, last, unit, _figures(totals, standards, unit), days, runs)


def _add(sums: dict[str, float], key: str, value: float | None, scale: float) -> float | None:
    """Add a run's figure to its sum, and the run to the number that have that figure."""
    if value is None:
        return None
    sums[key] += value / scale
    sums[f"runs_with_{key}"] += 1
    return round(value / scale, 2)


def _trip_sums(summary: DaySummary, standards: Standards) -> dict[str, float]:
    sums = defaultdict[str, float](float, summary["counts"])
    for name, table in summary["minutes"].items():
        limit = {"notice": standards.late_cancel_minutes - 1}.get(name, standards.grace_minutes)
        limit = standards.long_ride_minutes if name.endswith("ride") else limit
        sums[f"{name}_within"] = sum(count for minutes, count in table if minutes <= limit)
        sums[f"{name}_over"] = sum(count for minutes, count in table if minutes > limit)
    return sums


def _figures(sums: Mapping[str, float], standards: Standards, unit: str) -> dict[str, Figure]:
    def count(label: str, actual: str | None, planned: str | None = None, basis: str = "") -> Figure:
        values = (sums[key] if key else None for key in (actual, planned))
        return Figure(label=label, form="count", actual=next(values), planned=next(values), basis=basis)

    def amount(label: str, key: str, source: str) -> Figure:
        actual, planned = (round(sums[k], 2) if sums[f"runs_with_{k}"] else None for k in (key, f"planned_{key}"))
        basis = f"Actual: from the {source} of {int(sums[f'runs_with_{key}']):,} of {number('runs', 'run')}"
        return Figure(label=label, form="amount", actual=actual, planned=planned, basis=basis)

    def on_time(kind: str, noun: str) -> Figure:
        within = sums[f"{kind}_lateness_within"]
        timed = int(within + sums[f"{kind}_lateness_over"])
        grace = f"up to {standards.grace_minutes} min after" if standards.grace_minutes else "by"
        basis = f"{int(within):,} of {counted(timed, f'reported {noun}')} reached {grace} the end of the window"
        share = round(within / timed, 4) if timed else None
        return Figure(label=f"{noun.capitalize()}s on time", form="share", actual=share, planned=None, basis=basis)

    def number(key: str, noun: str) -> str:
        return counted(int(sums[key]), noun)

    unreported = f"Actual leaves out {number('unreported', 'planned trip')} with no report"
    timed_rides = counted(int(sums["ride_within"] + sums["ride_over"]), "timed ride")
    late = f"Cancelled under {standards.late_cancel_minutes} min before the pickup window"
    long = f"Over {standards.long_ride_minutes} min aboard. Actual: of {timed_rides}"
    return {
        "trips": count("Trips", "trips", "planned_trips", unreported),
        "passengers": count("Passengers", "passengers", "planned_passengers", "Boardings, companions included"),
        "vehicle_hours": amount("Vehicle hours", "vehicle_hours", "times"),
        "revenue_hours": amount("Revenue hours", "revenue_hours", "times"),
        "vehicle_distance": amount(f"Vehicle {unit}", "vehicle_distance", "odometers"),
        "revenue_distance": amount(f"Revenue {unit}", "revenue_distance", "odometers"),
        "pickups_on_time": on_time("pickup", "pickup"),
        "dropoffs_on_time": on_time("dropoff", "drop-off"),
        "denials": count("Denials", "denials", basis="Trips refused, and not booked within an hour of the time asked"),
        "unserved": count("Trips with no ride", None, "unserved", "Booked or imported, and on no run"),
        "no_shows": count("No-shows", "no_shows"),
        "cancellations": count("Cancellations", "cancellations", basis="Late ones included"),
        "late_cancellations": count("Late cancellations", "notice_within", basis=late),
        "long_rides": count("Long rides", "ride_over", "planned_ride_over", long),
        "taxi_trips": count("Taxi trips", None, "taxi_trips", "Not among the trips, passengers, hours or distances"),
    }
