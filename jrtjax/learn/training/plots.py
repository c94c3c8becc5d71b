"""The two pictures of a training run, as PNG files."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from jrtjax.files.pictures import COLOURS, MARKERS, png
from jrtjax.learn.training.comparison import Standing
from jrtjax.learn.training.epochs import Epoch, best_epoch


def loss_plot(epochs: Sequence[Epoch]) -> bytes:
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes, trained = figure.subplots(), epochs[1:]
    numbers = [epoch.number for epoch in trained]
    for colour, marker, name in zip(COLOURS, MARKERS, ("training", "validation"), strict=False):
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
    for colour, marker, (name, standing) in zip(COLOURS, MARKERS, standings.items(), strict=False):
        axes.plot(list(standing.kept), list(standing.kept.values()), color=colour, marker=marker, label=name)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    axes.set(xlabel="τ: percent of the feasible arcs kept", ylabel="Used arcs kept", title="On the days held out")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    return png(figure)
