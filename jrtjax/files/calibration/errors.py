"""How far planned drives are from actual ones, under the present settings and the proposed: in words and as a plot."""

from dataclasses import dataclass

import numpy as np

from jrtjax.files.pictures import COLOURS, png
from jrtjax.problem.day import Floats
from jrtjax.problem.words import counted

_BANDS = 12


@dataclass(frozen=True, eq=False)
class Errors:
    """By held-out drive: its straight-line `km`, the `hour` at which it left, and its minutes."""

    km: Floats
    hour: Floats
    actual: Floats
    present: Floats
    proposed: Floats

    def mean_error(self, planned: Floats) -> float:
        return float(np.abs(planned - self.actual).mean())

    def table(self, held_out: str) -> list[str]:
        lines = [f"Error on {counted(len(self.actual), 'drive')} of {held_out}, in minutes:"]
        lines.append(f"{'':12}{'Mean':>8}{'Median':>8}{'Bias':>8}")
        for name, planned in ("Present", self.present), ("Proposed", self.proposed):
            error = planned - self.actual
            lines.append(f"  {name:10}{self.mean_error(planned):8.2f}{np.median(abs(error)):8.2f}{error.mean():+8.2f}")
        return lines

    def plot(self) -> bytes:
        # Loading matplotlib takes most of a second.
        from matplotlib.figure import Figure

        figure = Figure(figsize=(12, 4), layout="constrained")
        by_length, by_hour, errors = figure.subplots(1, 3)
        bands = np.searchsorted(np.quantile(self.km, np.arange(1, _BANDS) / _BANDS), self.km)
        series = {"actual": self.actual, "present": self.present, "proposed": self.proposed}
        for (name, minutes), colour in zip(series.items(), (COLOURS[-1], COLOURS[1], COLOURS[0]), strict=True):
            for axes, groups, position in (by_length, bands, self.km), (by_hour, self.hour.astype(int), self.hour):
                means = [(position[groups == own].mean(), minutes[groups == own].mean()) for own in np.unique(groups)]
                axes.plot(*zip(*means, strict=True), color=colour, marker="o", markersize=3, label=name)
            if minutes is not self.actual:
                errors.ecdf(np.abs(minutes - self.actual), color=colour, label=name)
        by_length.set(title="By distance", xlabel="Straight-line km", ylabel="Mean minutes")
        by_hour.set(title="By hour", xlabel="Hour of leaving", ylabel="Mean minutes")
        widest = max(1.0, float(np.quantile(np.abs(self.present - self.actual), 0.97)))
        errors.set(title="Errors", xlabel="Minutes", ylabel="Share of drives within", xlim=(0, widest))
        for axes in by_length, by_hour, errors:
            axes.grid(alpha=0.3)
            axes.legend()
        return png(figure)
