"""The config file's settings for learning, with one class for each section. The defaults suit a laptop's CPU."""

import math
from dataclasses import dataclass, field

from jrtjax.problem.errors import require
from jrtjax.problem.fields import added
from jrtjax.solver.reduce import GRAPHS

PAPER_CLASSES = ("A", "U", "U80", "U50", "U30")
LABEL_CLASSES = (*PAPER_CLASSES, "plans", "LP", "plans+LP")
FEATURE_SETS = ("relative", "paper")


@dataclass(frozen=True)
class LabelSettings:
    """[labels]. Work is counted, in nominal core-seconds for each 100 trips, so a day always gets the same labels."""

    label_class: str = "plans+LP"
    runs: int = 3
    plans: int = 8
    search_work: float = 1.5
    lp_work: float = 3.0
    # The arcs that a model learns to tell apart.
    graph: str = added("feasible")

    def __post_init__(self) -> None:
        _one_of("labels.label_class", self.label_class, LABEL_CLASSES)
        _one_of("labels.graph", self.graph, GRAPHS)
        _between("labels", self, 1, 1000, "runs", "plans")
        _between("labels", self, 0.001, 1e6, "search_work", "lp_work")


@dataclass(frozen=True)
class NetworkSettings:
    """[network]. Messages pass along each stop's `neighbours` nearest arcs in and out."""

    features: str = "relative"
    convolution: str = "relative"
    decoder: str = "relative"
    neighbours: int = 8
    hidden: int = 48
    heads: int = 4
    layers: int = 3
    dropout: float = 0.0

    def __post_init__(self) -> None:
        for name in "features", "convolution", "decoder":
            _one_of(f"network.{name}", getattr(self, name), FEATURE_SETS)
        _between("network", self, 0, math.inf, "neighbours")
        _between("network", self, 1, 2048, "hidden", "heads")
        _between("network", self, 0, 32, "layers")
        _between("network", self, 0, 0.95, "dropout")
        require(self.hidden % self.heads == 0, "network.hidden must be a multiple of network.heads")


@dataclass(frozen=True)
class TrainingSettings:
    """[training]. The rate halves after `plateau` epochs without a better validation loss; `patience` ends the run."""

    seed: int = 0
    fine_tune: bool = True
    validation_share: float = 0.15
    held_out_share: float = 0.1
    epochs: int = 30
    batch_days: int = 1
    arcs_per_stop: int = 16
    learning_rate: float = 0.008
    weight_decay: float = 0.0
    positive_weight: float = 4.0
    l1: float = 0.0001
    averaging: float = 0.99
    plateau: int = 2
    patience: int = 6

    def __post_init__(self) -> None:
        _between("training", self, 0, 2**32 - 1, "seed")
        _between("training", self, 0.01, 0.45, "validation_share", "held_out_share")
        _between("training", self, 1, math.inf, "epochs", "batch_days", "arcs_per_stop", "plateau", "patience")
        _between("training", self, 1e-9, 1, "learning_rate")
        _between("training", self, 0, 1, "weight_decay", "l1")
        _between("training", self, 0.001, 1000, "positive_weight")
        _between("training", self, 0, 0.9999, "averaging")


@dataclass(frozen=True)
class ForestSettings:
    """[forest]. Each split tries `feature_share` of the features. The trees see a sample of at most `arcs` arcs."""

    features: str = "relative"
    trees: int = 60
    depth: int = 16
    leaf: int = 20
    feature_share: float = 0.2
    arcs: int = 300_000

    def __post_init__(self) -> None:
        _one_of("forest.features", self.features, FEATURE_SETS)
        _between("forest", self, 1, 5000, "trees")
        _between("forest", self, 1, 200, "depth")
        _between("forest", self, 1, math.inf, "leaf", "arcs")
        _between("forest", self, 0.001, 1, "feature_share")


@dataclass(frozen=True)
class GeneratedSettings:
    """[generated]. The generated days that stand in for a history."""

    days: int = 30
    fewest_trips: int = 60
    most_trips: int = 200
    seed: int = 0
    further_rules: float = 0.0
    fine_tune: bool = False

    def __post_init__(self) -> None:
        _between("generated", self, 3, 100_000, "days")
        _between("generated", self, 2, 10_000, "fewest_trips")
        _between("generated", self, self.fewest_trips, 10_000, "most_trips")
        _between("generated", self, 0, 2**32 - 1, "seed")
        _between("generated", self, 0, 1, "further_rules")


@dataclass(frozen=True)
class Settings:
    """All the sections, each under its name."""

    labels: LabelSettings = field(default_factory=LabelSettings)
    network: NetworkSettings = field(default_factory=NetworkSettings)
    training: TrainingSettings = field(default_factory=TrainingSettings)
    forest: ForestSettings = field(default_factory=ForestSettings)
    generated: GeneratedSettings = field(default_factory=GeneratedSettings)


def _one_of(key: str, value: str, choices: tuple[str, ...]) -> None:
    require(value in choices, f"{key} is {value!r}; it must be one of {', '.join(choices)}")


def _between(section: str, settings: object, least: float, most: float, *names: str) -> None:
    span = f"at least {least}" if most == math.inf else f"{least} to {most}"
    for name in names:
        value = getattr(settings, name)
        require(least <= value <= most, f"{section}.{name} is {value}; it must be {span}")
