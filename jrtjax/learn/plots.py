"""The two pictures of a training run, as PNG files."""

import io
from collections.abc import Mapping, Sequence
from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from jrtjax.learn.comparison import Standing
from jrtjax.learn.epochs import Epoch, best_epoch

# Told apart by marker as well as by colour.
_STYLES = (("#0072b2", "o"), ("#d55e00", "s"), ("#009e73", "^"))


def loss_plot(epochs: Sequence[Epoch]) -> bytes:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes, trained = figure.subplots(), epochs[1:]
    numbers = [epoch.number for epoch in trained]
    for (colour, marker), name in zip(_STYLES, ("training", "validation"), strict=False):
        losses = [getattr(epoch, f"{name}_loss") for epoch in trained]
        axes.plot(numbers, losses, color=colour, marker=marker, markersize=4, label=f"{name} days")
    axes.axvline(best_epoch(epochs).number, color="grey", linestyle=":", label="epoch kept")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="Epoch", ylabel="Loss for each arc", title="Loss during training")
    axes.legend()
    return png(figure)


def kept_plot(standings: Mapping[str, Standing]) -> bytes:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for (colour, marker), (name, standing) in zip(cycle(_STYLES), standings.items()):
        axes.plot(list(standing.kept), list(standing.kept.values()), color=colour, marker=marker, label=name)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set(xlabel="τ: percent of the feasible arcs kept", ylabel="Used arcs kept", title="On the days held out")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    return png(figure)


def png(figure: Figure) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=120)
    return content.getvalue()
