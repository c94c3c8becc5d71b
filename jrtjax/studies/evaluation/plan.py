"""What an evaluation compares, and on which days."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from jrtjax.learn.settings import LABEL_CLASSES, PAPER_CLASSES
from jrtjax.problem.day import Day
from jrtjax.problem.errors import require
from jrtjax.problem.fields import added
from jrtjax.solver.paper.method import unknown_rule
from jrtjax.solver.reduce import GRAPHS


class System(NamedTuple):
    """With no scorer, every feasible arc is kept."""

    method: str
    scorer: str | None


SYSTEMS = {
    "Baseline-CG": System("paper", None),
    "RF-CG": System("paper", "forest"),
    "AGGNNI-CG": System("paper", "gnn"),
    "Nearest-CG": System("paper", "nearest"),
    "cg": System("cg", "gnn"),
    "hybrid": System("hybrid", "gnn"),
}


@dataclass(frozen=True)
class EvaluateSettings:
    """[evaluate]. Limits are seconds on one thread or, if `counted`, work, which no other load on the machine alters.

    A day is light when it has less than `light_share` of the median day's trips.
    """

    test_days: int = 21
    light_share: float = 0.5
    systems: tuple[str, ...] = tuple(SYSTEMS)
    tau: float = 10.0
    short_limit: float = 10.0
    long_limit: float = 60.0
    counted: bool = False
    seed: int = 0
    sweep_classes: tuple[str, ...] = PAPER_CLASSES
    sweep_taus: tuple[float, ...] = (2.0, 5.0, 10.0, 20.0, 30.0)
    sweep_days: int = 5
    further_limits: tuple[float, ...] = added(())
    # The paper's systems run on each of these graphs. With none, on that of [paper_method].
    graphs: tuple[str, ...] = added(())

    def __post_init__(self) -> None:
        require(min(self.test_days, self.sweep_days) >= 1, "test_days and sweep_days must be at least 1")
        require(0 <= self.light_share <= 1, "light_share must be 0 to 1")
        require(0 < self.short_limit <= self.long_limit < math.inf, "short_limit must be above 0, up to long_limit")
        require(all(limit > 0 for limit in self.further_limits), "each of further_limits must be above 0")
        require(0 <= self.seed < 2**32, f"seed must be 0 to {2**32 - 1}")
        require(all(0 < tau <= 100 for tau in (self.tau, *self.sweep_taus)), "each tau must be above 0 and at most 100")
        for key, known in ("systems", SYSTEMS), ("sweep_classes", LABEL_CLASSES), ("graphs", GRAPHS):
            for name in getattr(self, key):
                require(name in known, f"{key} has {name!r}; choose from {', '.join(known)}")


def require_known_rules(days: Mapping[str, Day], settings: EvaluateSettings) -> None:
    """Otherwise the paper's systems would fail on each day, after all the labelling and training."""
    swept = settings.sweep_classes and settings.sweep_taus
    if swept or any(SYSTEMS[name].method == "paper" for name in settings.systems):
        remedy = 'To compare only our methods, set systems = ["cg", "hybrid"] and sweep_taus = [] under [evaluate]'
        for rule in map(unknown_rule, days.values()):
            require(not rule, f"the paper's systems do not know {rule}. {remedy}")


def latest_days(names: list[str], settings: EvaluateSettings) -> list[str]:
    """The end of the history, as in the paper, but never more than a quarter of it."""
    return names[-max(1, min(settings.test_days, len(names) // 4)) :]


def day_kinds(sizes: Mapping[str, int], settings: EvaluateSettings) -> dict[str, str]:
    least_busy = settings.light_share * median(sizes.values())
    return {name: "light" if size < least_busy else "busy" for name, size in sizes.items()}
