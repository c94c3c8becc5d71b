"""The paper's figures, from the tables."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from jrtjax.files.pictures import COLOURS, MARKERS, png
from jrtjax.studies.tables import Table, grouped, means


def evaluation_plots(tables: Mapping[str, Table]) -> dict[str, bytes]:
    """One for each table that has rows."""
    drawers = {"days": _days, "roc": _roc, "arcs": _arcs, "methods": _methods, "sweep": _sweep}
    return {f"{name}.png": png(draw(tables[name])) for name, draw in drawers.items() if tables[name]}


def _panels(rows: int, columns: int, height: float = 3.8) -> tuple[Figure, Any]:
    figure = Figure(figsize=(max(7, 5.5 * columns), height * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False)


def _column(rows: Table, name: str) -> list[Any]:
    return [row[name] for row in rows]


def _days(table: Table) -> Figure:
    figure, ((axes,),) = _panels(1, 1)
    numbered = [row | {"number": number} for number, row in enumerate(table, 1)]
    for colour, ((kind, part), rows) in zip(COLOURS, sorted(grouped(numbered, "kind", "part").items()), strict=False):
        axes.bar(_column(rows, "number"), _column(rows, "trips"), color=colour, label=f"{kind}, {part}")
    axes.set(xlabel="Day", ylabel="Trips booked", title="Demand")
    figure.legend(loc="outside right upper")
    return figure


def _roc(table: Table) -> Figure:
    kinds = grouped(table, "kind")
    figure, (panels,) = _panels(1, len(kinds), height=5)
    for axes, ((kind,), points) in zip(panels, kinds.items(), strict=True):
        for colour, dashes, ((scorer,), rows) in zip(COLOURS, cycle(("-", "--")), grouped(points, "scorer").items()):
            rates = _column(rows, "false_positive_rate"), _column(rows, "true_positive_rate")
            axes.plot(*rates, dashes, color=colour, label=f"{scorer}, AUC {np.trapezoid(rates[1], rates[0]):.3f}")
        axes.plot([0, 1], [0, 1], ":", color="grey")
        axes.set(xlabel="False positive rate", ylabel="True positive rate", title=f"ROC on feasible arcs, {kind} days")
        axes.legend(loc="lower right")
    return figure


def _arcs(table: Table) -> Figure:
    stages = "complete", "feasible", "kept"
    kinds = means([rows[0] for rows in grouped(table, "day").values()], ["kind"], stages)
    figure, (panels,) = _panels(1, len(kinds))
    for axes, row in zip(panels, sorted(kinds, key=lambda row: row["kind"]), strict=True):
        axes.bar_label(axes.bar(stages, [row[stage] for stage in stages], color=COLOURS[0]), fmt="{:,.0f}")
        axes.set(ylabel="Arcs a day", title=f"Reduction on {row['kind']} days")
    return figure


def _methods(table: Table) -> Figure:
    """A colour for each system, and a dashed line where it prices the complete graph."""
    kinds = grouped(table, "kind")
    figure, (panels,) = _panels(1, len(kinds), height=5)
    for axes, ((kind,), runs) in zip(panels, kinds.items(), strict=True):
        for colour, marker, ((system,), own) in zip(cycle(COLOURS), cycle(MARKERS), grouped(runs, "system").items()):
            for (graph,), rows in grouped(own, "graph").items():
                dashes, points = "--" if graph == "complete" else "-", (_column(rows, "limit"), _column(rows, "served"))
                axes.plot(*points, dashes, color=colour, marker=marker, label=f"{system}, {graph} arcs")
        axes.set(xscale="log", xlabel="Limit in seconds", title=f"Mean of the {kind} days")
        axes.set(ylabel=f"Trips served, of {runs[0]['trips']:.0f}")
        axes.grid(alpha=0.3)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _sweep(table: Table) -> Figure:
    figure, ((left, right),) = _panels(1, 2, height=4.5)
    classes = grouped([row for row in table if row["system"] != "Baseline-CG"], "label_class")
    for axes, column, title in (left, "share_served", "Trips served"), (right, "seconds", "Seconds"):
        for colour, marker, ((name,), rows) in zip(cycle(COLOURS), cycle(MARKERS), classes.items()):
            axes.plot(_column(rows, "tau"), _column(rows, column), color=colour, marker=marker, label=f"labels {name}")
        for row in (row for row in table if row["system"] == "Baseline-CG"):
            axes.axhline(row[column], color="grey", linestyle="--", label="Baseline-CG")
        axes.set(xlabel="τ: percent of the arcs kept", ylabel=title)
        axes.grid(alpha=0.3)
    left.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.legend(*left.get_legend_handles_labels(), loc="outside right upper")
    return figure
