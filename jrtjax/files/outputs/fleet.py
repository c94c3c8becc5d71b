"""Trips served against fleet size: as text, as a spreadsheet and as a plot."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from jrtjax.files.atomic import write_together
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.files.pictures import COLOURS, png


class FleetRow(NamedTuple):
    vehicles: int
    served: int
    upper_bound: int
    unserved: int


def fleet_table(rows: Sequence[FleetRow], present: int) -> list[str]:
    lines = [f"{'Vehicles':>8}{'Served':>9}{'Bound':>9}{'Unserved':>10}"]
    for row in rows:
        mark = "  (in the service file)" if row.vehicles == present else ""
        lines.append(f"{row.vehicles:>8,}{row.served:>9,}{row.upper_bound:>9,}{row.unserved:>10,}{mark}")
    return lines


def write_fleet(folder: str | Path, rows: Sequence[FleetRow], smallest: int | None, vehicles: str) -> None:
    """`vehicles` says what is being counted."""
    contents = {"fleet.csv": csv_bytes(FleetRow._fields, rows), "fleet.png": _plot(rows, smallest, vehicles)}
    write_together({Path(folder) / name: content for name, content in contents.items()})


def _plot(rows: Sequence[FleetRow], smallest: int | None, vehicles: str) -> bytes:
    # Loading matplotlib takes most of a second.
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    sizes, served, bounds, _ = zip(*rows, strict=True)
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.fill_between(sizes, served, bounds, color=COLOURS[0], alpha=0.1, linewidth=0)
    axes.plot(sizes, bounds, color=COLOURS[1], marker="v", linestyle="--", label="proven upper bound")
    axes.plot(sizes, served, color=COLOURS[0], marker="o", label="served")
    if smallest is not None:
        axes.axvline(smallest, color="grey", linestyle=":", label=f"smallest fleet found for everyone: {smallest}")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True))
    axes.set_xlabel(vehicles, parse_math=False)
    axes.set(ylabel="Trips", title="Trips served against fleet size")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    return png(figure)
