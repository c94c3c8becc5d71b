"""The benchmark's runs as a table, a CSV file and a plot."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from jrtjax.files.atomic import write_together
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.files.pictures import COLOURS, MARKERS, png

SOLVERS = ("jrtjax", "pyvrp", "vroom", "ortools")


class Run(NamedTuple):
    """`routed` counts a solver's trips before any were struck out. `failure` says why there is no schedule."""

    solver: str
    limit: float
    day: str
    trips: int
    seconds: float
    served: int = 0
    routed: int = 0
    upper_bound: int | None = None
    driving_hours: float = 0.0
    ride_minutes: float = 0.0
    cost: float | None = None
    cost_lower_bound: float | None = None
    faults: int = 0
    failure: str = ""


def table(runs: Sequence[Run]) -> str:
    trips, money = ("Served", "Of", "Before striking out", "Bound"), ("Cost", "Cost bound")
    rows: list[tuple[str, ...]] = [
        ("Solver", "Limit", *trips, *money, "Driving", "Ride", "Faults", "Failed", "Slowest")
    ]
    for (limit, solver), group in _grouped(runs).items():
        ridden = sum(run.ride_minutes * run.served for run in group) / max(1, sum(run.served for run in group))
        rows.append(
            (
                solver,
                f"{limit:g} s",
                f"{sum(run.served for run in group):,}",
                f"{sum(run.trips for run in group):,}",
                f"{sum(run.routed for run in group):,}",
                *(_total(group, figure) for figure in ("upper_bound", "cost", "cost_lower_bound")),
                f"{sum(run.driving_hours for run in group):,.1f} h",
                f"{ridden:.1f} min",
                str(sum(run.faults for run in group)),
                str(sum(bool(run.failure) for run in group)),
                f"{max(run.seconds for run in group):.1f} s",
            )
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, tuple("-" * width for width in widths))
    return "\n".join(f"| {' | '.join(map(str.rjust, row, widths))} |" for row in rows)


def write_results(folder: Path, runs: Sequence[Run]) -> None:
    write_together({folder / "benchmark.csv": csv_bytes(Run._fields, runs), folder / "benchmark.png": _plot(runs)})


def _total(group: Sequence[Run], figure: str) -> str:
    values = [getattr(run, figure) for run in group]
    return "none" if None in values else f"{sum(values):,.0f}"


def _grouped(runs: Sequence[Run]) -> dict[tuple[float, str], list[Run]]:
    groups: dict[tuple[float, str], list[Run]] = {}
    for run in sorted(runs, key=lambda run: run.limit):
        groups.setdefault((run.limit, run.solver), []).append(run)
    return groups


def _plot(runs: Sequence[Run]) -> bytes:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes, priced = figure.subplots(), any(run.cost is not None for run in runs)
    for solver, colour, marker in zip(SOLVERS, COLOURS, MARKERS, strict=False):
        groups = [group for (_, name), group in _grouped(runs).items() if name == solver]
        if whole := [group for group in groups if not any(run.failure for run in group)]:
            seconds = [sum(run.seconds for run in group) / len(group) for group in whole]
            found = [sum((run.cost or 0) if priced else run.served for run in group) for group in whole]
            axes.plot(seconds, found, color=colour, marker=marker, label=solver)
            if whole[0][0].upper_bound is not None:
                bounds = [
                    sum((run.cost_lower_bound if priced else run.upper_bound) or 0 for run in group) for group in whole
                ]
                axes.plot(seconds, bounds, color=colour, marker=marker, linestyle=":", label=f"{solver}'s proven bound")
    measure = "Cost" if priced else "Trips served"
    axes.set(xlabel="Wall time of the whole process, mean of the days (s)", ylabel=f"{measure}, all days")
    axes.set_xlim(left=0)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    return png(figure)
