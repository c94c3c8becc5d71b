"""The config file's [explain] section."""

import math
from dataclasses import dataclass

from jrtjax.problem.errors import require


@dataclass(frozen=True)
class ExplainSettings:
    """The latest `days` are explained. Their number and the weights are the paper's; it gives no steps or rate."""

    days: int = 15
    steps: int = 50
    learning_rate: float = 0.1
    size_weight: float = 1.0
    entropy_weight: float = 0.1

    def __post_init__(self) -> None:
        require(min(self.days, self.steps) >= 1, "explain.days and explain.steps must be at least 1")
        require(0 < self.learning_rate < math.inf, "explain.learning_rate must be above zero")
        for name in "size_weight", "entropy_weight":
            require(0 <= getattr(self, name) < math.inf, f"explain.{name} must not be negative")
