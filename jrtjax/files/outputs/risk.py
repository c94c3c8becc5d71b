"""What a simulation found: as text, and as spreadsheets of every stop and run."""

from collections.abc import Callable, Sequence
from pathlib import Path

from jrtjax.files.atomic import write_together
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.files.outputs.wording import Units
from jrtjax.problem.simulation.risk import Risk

_LISTED = 10
_KINDS = {"pickup": "pickup", "dropoff": "drop-off"}


def risk_summary(independent: Risk, shared: Risk, units: Units) -> str:
    """`shared` is the same schedule with a further delay that whole days share."""
    figures: dict[str, Callable[[Risk], str]] = {
        "Stops on time": lambda risk: f"{risk.on_time():.1%}",
        "  Pickups": lambda risk: f"{risk.on_time('pickup'):.1%}",
        "  Drop-offs and appointments": lambda risk: f"{risk.on_time('dropoff'):.1%}",
        "  On the worst day in ten": lambda risk: f"{risk.bad_day_on_time:.1%}",
        "Runs in overtime, a day": lambda risk: f"{sum(run.chance_overtime for run in risk.runs):.1f}",
        "Overtime, a day": lambda risk: units.short(sum(run.overtime for run in risk.runs)),
    }
    lines = [f"{'':30}{'Independent':>13}{'With shared':>13}"]
    lines += [f"{name:30}{figure(independent):>13}{figure(shared):>13}" for name, figure in figures.items()]
    stops = [
        f"  {stop.chance_late:4.0%}  run {stop.vehicle}, {_KINDS[stop.kind]} of {stop.trip_id}: "
        f"due by {units.time(stop.closes)}, expected at {units.time(stop.expected)}"
        for stop in independent.at_risk
    ]
    runs = [
        f"  run {run.vehicle}: {run.late_stops:.1f} late stops a day, {run.chance_overtime:.0%} chance of overtime"
        for run in sorted(independent.runs, key=lambda run: -run.late_stops - run.chance_overtime)
        if run.late_stops + run.chance_overtime >= 0.05
    ]
    lines += [*_worst("Stops most at risk, with their chance of being late", stops), *_worst("Runs most at risk", runs)]
    return "\n".join(lines)


def write_risk(folder: Path, independent: Risk, shared: Risk, units: Units) -> None:
    stops = [
        (
            *(stop.vehicle, stop.trip_id, stop.kind),
            *map(units.exact, (stop.planned, stop.expected, stop.closes)),
            *(round(stop.chance_late, 3), round(other.chance_late, 3), units.minutes(stop.lateness)),
        )
        for stop, other in zip(independent.stops, shared.stops, strict=True)
    ]
    runs = [
        (
            *(run.vehicle, units.exact(run.planned_end), units.exact(run.expected_end), round(run.late_stops, 2)),
            *(round(run.chance_overtime, 3), round(other.chance_overtime, 3), units.minutes(run.overtime)),
        )
        for run, other in zip(independent.runs, shared.runs, strict=True)
    ]
    stop_header = "run trip_id kind planned expected latest chance_late chance_late_shared mean_minutes_late"
    run_header = "run planned_end expected_end late_stops chance_overtime chance_overtime_shared mean_overtime_minutes"
    tables = {
        "stop_risk.csv": csv_bytes(stop_header.split(), stops),
        "run_risk.csv": csv_bytes(run_header.split(), runs),
    }
    write_together({folder / name: content for name, content in tables.items()})


def _worst(heading: str, lines: Sequence[str]) -> list[str]:
    rest = [f"  and {len(lines) - _LISTED:,} more"] if len(lines) > _LISTED else []
    return ["", f"{heading}:", *lines[:_LISTED], *rest] if lines else []
