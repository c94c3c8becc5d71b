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
    faults: int = 0
    failure: str = ""


def table(runs: Sequence[Run]) -> str:
    rows: list[tuple[str, ...]] = [
        ("Solver", "Limit", "Served", "Of", "Before striking out", "Bound", "Driving", "Faults", "Failed", "Slowest")
    ]
    for (limit, solver), group in _grouped(runs).items():
        bounds = [run.upper_bound for run in group if run.upper_bound is not None]
        rows.append(
            (
                solver,
                f"{limit:g} s",
                f"{sum(run.served for run in group):,}",
                f"{sum(run.trips for run in group):,}",
                f"{sum(run.routed for run in group):,}",
                f"{sum(bounds):,}" if len(bounds) == len(group) else "none",
                f"{sum(run.driving_hours for run in group):,.1f} h",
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


def _grouped(runs: Sequence[Run]) -> dict[tuple[float, str], list[Run]]:
    groups: dict[tuple[float, str], list[Run]] = {}
    for run in sorted(runs, key=lambda run: run.limit):
        groups.setdefault((run.limit, run.solver), []).append(run)
    return groups


def _plot(runs: Sequence[Run]) -> bytes:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for solver, colour, marker in zip(SOLVERS, COLOURS, MARKERS, strict=False):
        groups = [group for (_, name), group in _grouped(runs).items() if name == solver]
        if whole := [group for group in groups if not any(run.failure for run in group)]:
            seconds = [sum(run.seconds for run in group) / len(group) for group in whole]
            served = [sum(run.served for run in group) for group in whole]
            axes.plot(seconds, served, color=colour, marker=marker, label=solver)
    axes.axhline(sum({run.day: run.trips for run in runs}.values()), color="grey", linestyle=":", label="all trips")
    axes.set(xlabel="Wall time of the whole process, mean of the days (s)", ylabel="Trips served, all days")
    axes.set_xlim(left=0)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False)
    return png(figure)
