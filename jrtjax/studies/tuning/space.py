"""What `tune` searches, and how a trial's values become settings."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from jrtjax.learn.settings import Settings
from jrtjax.problem.errors import require

# By "section.key" of the config.
Values = Mapping[str, float]

_RANGES = ("dropout", "layers", "l1", "learning_rate", "weight_decay", "trees", "depth", "leaf", "feature_share")
_SEARCHED = {
    "network": ("dropout", "hidden", "heads", "layers"),
    "training": ("l1", "learning_rate", "weight_decay"),
    "forest": ("trees", "depth", "leaf", "feature_share"),
}


@dataclass(frozen=True)
class TuneSettings:
    """[tune]. `hidden` and `heads` list choices; the other pairs are ranges.

    The network's ranges are the paper's, with weight decay widened to hold its best value.
    No trial is pruned before `startup_trials` have finished, nor a network before its `warmup_epochs`.
    """

    trials: int = 100
    metric: Literal["balanced_accuracy", "auc"] = "balanced_accuracy"
    startup_trials: int = 5
    warmup_epochs: int = 2
    dropout: tuple[float, float] = (0.3, 0.7)
    hidden: tuple[int, ...] = (64, 128, 256, 512)
    heads: tuple[int, ...] = (4, 8, 16)
    layers: tuple[int, int] = (2, 8)
    l1: tuple[float, float] = (1e-8, 1e-2)
    learning_rate: tuple[float, float] = (1e-5, 1e-2)
    weight_decay: tuple[float, float] = (1e-8, 1e-4)
    trees: tuple[int, int] = (20, 200)
    depth: tuple[int, int] = (4, 30)
    leaf: tuple[int, int] = (1, 500)
    feature_share: tuple[float, float] = (0.05, 1.0)

    def __post_init__(self) -> None:
        require(1 <= self.trials <= 100_000, "tune.trials must be 1 to 100000")
        require(self.startup_trials >= 1, "tune.startup_trials must be at least 1")
        require(self.warmup_epochs >= 0, "tune.warmup_epochs must not be negative")
        require(self.hidden and self.heads, "tune.hidden and tune.heads each need a choice")
        for name in _RANGES:
            low, high = getattr(self, name)
            require(low <= high < math.inf, f"tune.{name} must be [lowest, highest]")
            require(low > 0 or name in ("dropout", "layers"), f"tune.{name} is searched by ratio, so must be above 0")
        self._require_valid_corners()

    def _require_valid_corners(self) -> None:
        """A value that training would refuse is refused now, and not some hours into the study."""
        for end in 0, 1:
            ends = {key: getattr(self, key)[end] for key in _RANGES}
            for hidden in self.hidden:
                for heads in self.heads:
                    corner = ends | {"hidden": hidden, "heads": heads}
                    applied(Settings(), {f"{part}.{key}": corner[key] for part in _SEARCHED for key in _SEARCHED[part]})


def applied(settings: Settings, values: Values) -> Settings:
    changed = {part: replace(getattr(settings, part), **keys) for part, keys in by_section(values).items()}
    return replace(settings, **changed)


def by_section(values: Values) -> dict[str, dict[str, float]]:
    sections: dict[str, dict[str, float]] = {}
    for name, value in values.items():
        part, key = name.split(".")
        sections.setdefault(part, {})[key] = value
    return sections
