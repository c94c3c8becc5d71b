"""How much driving and boarding times vary, and how punctual a schedule must be in spite of it."""

from dataclasses import dataclass

from jrtjax.problem.errors import require

MAX_SPREAD = 2.0


@dataclass(frozen=True, slots=True)
class Delays:
    """Each drive, and each stop's service, takes its planned time multiplied by its own lognormal factor of mean 1.

    `drive` and `dwell` are those factors' standard deviations. `on_time` is the share of all stops whose service must
    be expected to start by the end of their window.
    """

    drive: float = 0.0
    dwell: float = 0.0
    on_time: float = 0.98

    def __post_init__(self) -> None:
        for name in "drive", "dwell":
            require(0 <= getattr(self, name) <= MAX_SPREAD, f"delays: {name} must be 0 to {MAX_SPREAD:g}")
        require(0 < self.on_time < 1, "delays: on_time is a share, and must be above 0 and below 1")
