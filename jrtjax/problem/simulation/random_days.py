"""Drives a route through many random days at once, in the model that `Delays` describes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.delays import Delays
from jrtjax.problem.geography.periods import Period
from jrtjax.problem.simulation.visits import Visit

Samples = NDArray[np.float64]


class RandomDays:
    """`shared` is the standard deviation of one more lognormal factor, which a day applies to all its drives alike."""

    def __init__(self, delays: Delays, periods: Sequence[Period], days: int, seed: int = 0, shared: float = 0.0):
        self._delays, self._random, self.days = delays, np.random.default_rng(seed), days
        self._weather = self._factors(shared, 1)[0]
        self._pace = _pace_table(periods) if periods else None

    def starts(self, visits: Sequence[Visit], leaving: int) -> Samples:
        """By visit and day: when its service starts. The vehicle goes on as soon as it can."""
        drives = self._factors(self._delays.drive, len(visits)) * self._weather
        dwells = self._factors(self._delays.dwell, len(visits))
        starts, free = np.empty((len(visits), self.days)), np.full(self.days, float(leaving))
        for index, visit in enumerate(visits):
            free += visit.door
            starts[index] = np.maximum(visit.opens, free + self._planned(free, visit.drive) * drives[index])
            free = starts[index] + (visit.dwell * dwells[index] if visit.stop else visit.dwell)
        return starts

    def _planned(self, leaving: Samples, drive: int) -> Samples | int:
        """How long the drive is planned to take for each time of leaving, rush hours included."""
        if self._pace is None or not drive:
            return drive
        clock, driven = self._pace
        return np.interp(np.interp(leaving, clock, driven) + drive, driven, clock) - leaving

    def _factors(self, spread: float, count: int) -> Samples:
        """Lognormal, with mean 1 and standard deviation `spread`."""
        variance = np.log1p(spread**2)
        return self._random.lognormal(-variance / 2, np.sqrt(variance), (count, self.days))


def _pace_table(periods: Sequence[Period]) -> tuple[Samples, Samples]:
    """Times of day, and the seconds of ordinary driving that fit between midnight and each."""
    clock, driven = [0.0], [0.0]
    for period in *periods, Period(FOREVER - 2, FOREVER - 1, 1):
        for edge, factor in (period.start, 1.0), (period.end, period.factor):
            if edge > clock[-1]:
                driven.append(driven[-1] + (edge - clock[-1]) / factor)
                clock.append(edge)
    return np.array(clock), np.array(driven)
