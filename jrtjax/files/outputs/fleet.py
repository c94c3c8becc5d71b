"""Trips served and cost against fleet size: as text, as a spreadsheet and as a plot."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from jrtjax.files.atomic import write_together
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.files.outputs.wording import money
from jrtjax.files.pictures import COLOURS, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class FleetRow(NamedTuple):
    """One fleet size's results. The last three fields are None where the service has no taxis, or no costs."""

    vehicles: int
    served: int
    upper_bound: int
    unserved: int
    taxi_trips: int | None = None
    operating_cost: float | None = None
    cost_lower_bound: float | None = None


# Each column's heading and width.
_HEADINGS = (
    ("Vehicles", 8),
    ("Served", 9),
    ("Bound", 9),
    ("Unserved", 10),
    ("By taxi", 9),
    ("Cost", 14),
    ("Cost bound", 14),
)


def cheapest(rows: Sequence[FleetRow]) -> FleetRow | None:
    """The size that costs least among those that serve most; of equals, the smallest."""
    priced = [row for row in rows if row.operating_cost is not None]
    return min(priced, key=lambda row: (-row.served, row.operating_cost, row.vehicles), default=None)


def fleet_table(rows: Sequence[FleetRow], present: int) -> list[str]:
    shown, best = _filled_columns(rows), cheapest(rows)
    lines = ["".join(_HEADINGS[column][0].rjust(_HEADINGS[column][1]) for column in shown)]
    for row in rows:
        counts = ["" if count is None else f"{count:,}" for count in row[:5]]
        cells = [*counts, *("" if amount is None else money(amount) for amount in row[5:])]
        marks = ["in the service file"] * (row.vehicles == present) + ["cheapest"] * (row is best)
        line = "".join(cells[column].rjust(_HEADINGS[column][1]) for column in shown)
        lines.append(f"{line}  ({'; '.join(marks)})" if marks else line)
    return lines


def write_fleet(folder: str | Path, rows: Sequence[FleetRow], smallest: int | None, vehicles: str) -> None:
    """Write fleet.csv and fleet.png. `vehicles` is the label of the plot's horizontal axis."""
    shown = _filled_columns(rows)
    header, *cells = ([row[column] for column in shown] for row in (FleetRow._fields, *rows))
    contents = {"fleet.csv": csv_bytes(list(map(str, header)), cells), "fleet.png": _plot(rows, smallest, vehicles)}
    write_together({Path(folder) / name: content for name, content in contents.items()})


def _filled_columns(rows: Sequence[FleetRow]) -> list[int]:
    return [column for column in range(len(_HEADINGS)) if any(row[column] is not None for row in rows)]


def _plot(rows: Sequence[FleetRow], smallest: int | None, vehicles: str) -> bytes:
    # Loading matplotlib takes most of a second.
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    best = cheapest(rows)
    figure = Figure(figsize=(7, 7.2 if best else 4.2), layout="constrained")
    panels = figure.subplots(2 if best else 1, sharex=True, squeeze=False)[:, 0]
    _plot_trips(panels[0], rows, smallest)
    panels[0].yaxis.set_major_locator(MaxNLocator(integer=True))
    if best:
        _plot_cost(panels[1], rows, best)
    for axes in panels:
        axes.grid(alpha=0.3)
        axes.legend()
    panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    panels[-1].set_xlabel(vehicles, parse_math=False)
    return png(figure)


def _plot_trips(axes: "Axes", rows: Sequence[FleetRow], smallest: int | None) -> None:
    sizes, served, bounds, *_ = zip(*rows, strict=True)
    axes.fill_between(sizes, served, bounds, color=COLOURS[0], alpha=0.1, linewidth=0)
    axes.plot(sizes, bounds, color=COLOURS[1], marker="v", linestyle="--", label="proven upper bound")
    axes.plot(sizes, served, color=COLOURS[0], marker="o", label="served")
    if any(row.taxi_trips for row in rows):
        own = [row.served - (row.taxi_trips or 0) for row in rows]
        axes.plot(sizes, own, color=COLOURS[2], marker="s", label="served without a taxi")
    if smallest is not None:
        axes.axvline(smallest, color="grey", linestyle=":", label=f"smallest fleet found for everyone: {smallest}")
    axes.set(ylabel="Trips", title="Trips served against fleet size")


def _plot_cost(axes: "Axes", rows: Sequence[FleetRow], best: FleetRow) -> None:
    if bounds := {row.vehicles: row.cost_lower_bound for row in rows if row.cost_lower_bound}:
        sizes, least = list(bounds), list(bounds.values())
        axes.plot(sizes, least, color=COLOURS[1], marker="^", linestyle="--", label="proven lower bound")
    sizes, costs = [row.vehicles for row in rows], [row.operating_cost or 0.0 for row in rows]
    axes.plot(sizes, costs, color=COLOURS[0], marker="o", label="operating cost")
    axes.axvline(best.vehicles, color="grey", linestyle=":", label=f"cheapest found that serves most: {best.vehicles}")
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.set(ylabel="Cost", title="Cost against fleet size")
