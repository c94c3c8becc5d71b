"""Optuna's sampler and pruner, as functions of the trials that have ended.

Holding no state of their own, they give the same answers after a restart, and on a worker that shares no disk.
"""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from jrtjax.problem.errors import InputError
from jrtjax.studies.tuning.space import TuneSettings, Values

try:
    import optuna
    from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution
    from optuna.trial import TrialState
except ImportError as error:
    raise InputError('tuning needs Optuna: pip install "jrtjax[tune]"') from error

_DROPOUT_STEP = 0.05


class Trial(NamedTuple):
    """`curve` is the metric after each epoch or stage, and `score` that of the model which training would keep."""

    number: int
    values: Values
    curve: Sequence[float]
    score: float
    pruned: bool


def suggest(scorer: str, settings: TuneSettings, ended: Sequence[Trial], seed: int) -> Values:
    sampler = optuna.samplers.TPESampler(seed=seed % 2**32, n_startup_trials=settings.startup_trials)
    with _quiet():
        values = _study(scorer, settings, ended, sampler=sampler).ask(_space(scorer, settings)).params
    # Sums of steps leave 0.35 as 0.35000000000000003.
    return {name: round(value, 12) if name == "network.dropout" else value for name, value in values.items()}


def should_prune(scorer: str, settings: TuneSettings, ended: Sequence[Trial], curve: Sequence[float]) -> bool:
    """Whether a trial's best so far is below the median of the completed ones at the same step."""
    pruner = optuna.pruners.MedianPruner(settings.startup_trials, settings.warmup_epochs if scorer == "gnn" else 0)
    with _quiet():
        running = _study(scorer, settings, ended, pruner=pruner).ask()
        for step, score in enumerate(curve, 1):
            running.report(score, step)
        return bool(running.should_prune())


def _study(scorer: str, settings: TuneSettings, ended: Sequence[Trial], **parts: Any) -> "optuna.Study":
    study, space = optuna.create_study(direction="maximize", **parts), _space(scorer, settings)
    study.add_trials(
        optuna.trial.create_trial(
            state=TrialState.PRUNED if trial.pruned else TrialState.COMPLETE,
            value=trial.score,
            params=dict(trial.values),
            distributions=space,
            intermediate_values=dict(enumerate(trial.curve, 1)),
        )
        for trial in sorted(ended, key=lambda trial: trial.number)
    )
    return study


def _space(scorer: str, settings: TuneSettings) -> dict[str, Any]:
    if scorer == "forest":
        return {
            "forest.trees": IntDistribution(*settings.trees, log=True),
            "forest.depth": IntDistribution(*settings.depth),
            "forest.leaf": IntDistribution(*settings.leaf, log=True),
            "forest.feature_share": FloatDistribution(*settings.feature_share, log=True),
        }
    low, high = settings.dropout
    steps = int((high - low) / _DROPOUT_STEP + 1e-9)
    return {
        "network.dropout": FloatDistribution(low, round(low + steps * _DROPOUT_STEP, 12), step=_DROPOUT_STEP),
        "network.hidden": CategoricalDistribution(settings.hidden),
        "network.heads": CategoricalDistribution(settings.heads),
        "network.layers": IntDistribution(*settings.layers),
        "training.l1": FloatDistribution(*settings.l1, log=True),
        "training.learning_rate": FloatDistribution(*settings.learning_rate, log=True),
        "training.weight_decay": FloatDistribution(*settings.weight_decay, log=True),
    }


@contextmanager
def _quiet() -> Iterator[None]:
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(logging.WARNING)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(before)
