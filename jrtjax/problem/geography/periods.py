"""Rush hours: one pace for the whole region at each hour, so that leaving later never means arriving sooner."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.errors import require

# An arrival this little past a whole second is floating-point error, and is not rounded up.
_ROUNDING = 1e-6


@dataclass(frozen=True, slots=True)
class Period:
    """From `start` to `end`, a second of ordinary driving takes `factor` seconds."""

    start: int
    end: int
    factor: float

    def __post_init__(self) -> None:
        require(0 <= self.start < self.end < FOREVER, "a travel period must end after it starts")
        require(0.1 <= self.factor <= 10, "a travel period's factor must be 0.1 to 10")


def arrival(periods: Sequence[Period], leaving: int, drive: int) -> int:
    """When a drive of so many ordinary seconds ends. The periods are in order, and do not overlap."""
    clock, ahead = float(leaving), float(drive)
    for period in periods:
        if clock + ahead <= period.start:
            break
        if clock < period.start:
            clock, ahead = period.start, ahead - (period.start - clock)
        if clock < period.end:
            covered = min(ahead, (period.end - clock) / period.factor)
            clock, ahead = clock + covered * period.factor, ahead - covered
    return math.ceil(clock + ahead - _ROUNDING)
