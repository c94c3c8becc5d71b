"""One trial of a study, as a worker runs it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from jrtjax.learn.features.examples import Example
from jrtjax.learn.forest import Forest, fit_forest, table_of
from jrtjax.learn.settings import Settings
from jrtjax.learn.training.epochs import Epoch, best_epoch
from jrtjax.learn.training.metrics import accuracy, auc
from jrtjax.studies.tuning.sampling import Trial, should_prune
from jrtjax.studies.tuning.space import TuneSettings, Values, applied

# A forest has no epochs. It is first grown on this share of the arcs, and pruned on that.
_FOREST_PREVIEW = 1 / 8


@dataclass(frozen=True, eq=False)
class StudyInputs:
    """What all the trials of a study share."""

    scorer: str
    training: Sequence[Example]
    validation: Sequence[Example]
    settings: Settings
    tune: TuneSettings


@dataclass(frozen=True, eq=False)
class TrialJob:
    inputs: StudyInputs
    number: int
    values: Values
    ended: Sequence[Trial]


class _PrunedError(Exception):
    pass


def run_trial(job: TrialJob) -> Trial:
    runner = _Runner(job)
    try:
        score = runner.fit_network() if job.inputs.scorer == "gnn" else runner.fit_forest()
    except _PrunedError:
        return Trial(job.number, job.values, runner.curve, runner.curve[-1], pruned=True)
    return Trial(job.number, job.values, runner.curve, score, pruned=False)


class _Runner:
    def __init__(self, job: TrialJob) -> None:
        self.curve: list[float] = []
        self._inputs, self._ended = job.inputs, job.ended
        self._settings = applied(job.inputs.settings, job.values)

    def fit_network(self) -> float:
        import jax

        from jrtjax.learn.training.fit import fit_gnn

        inputs, network, training = self._inputs, self._settings.network, self._settings.training
        try:
            _, epochs = fit_gnn(inputs.training, inputs.validation, network, training, on_epoch=self._after_epoch)
        finally:
            # No other trial has this one's shapes, and a worker runs many.
            jax.clear_caches()
        return float(getattr(best_epoch(epochs), inputs.tune.metric))

    def fit_forest(self) -> float:
        full, seed = self._settings.forest, self._settings.training.seed
        preview = replace(full, arcs=max(1, int(full.arcs * _FOREST_PREVIEW)))
        self._report(self._judge(fit_forest(self._inputs.training, preview, seed, threads=1)))
        self.curve.append(self._judge(fit_forest(self._inputs.training, full, seed, threads=1)))
        return self.curve[-1]

    def _after_epoch(self, epoch: Epoch) -> None:
        score = getattr(epoch, self._inputs.tune.metric)
        if epoch.number < self._settings.training.epochs:
            self._report(score)
        else:
            self.curve.append(score)

    def _report(self, score: float) -> None:
        self.curve.append(score)
        if should_prune(self._inputs.scorer, self._inputs.tune, self._ended, self.curve):
            raise _PrunedError

    def _judge(self, forest: Forest) -> float:
        parts = [
            (
                forest.vote(table_of(day.graph.nodes, day.arcs.tail, day.arcs.head, day.arcs.features)),
                day.used,
                day.weight,
            )
            for day in self._inputs.validation
        ]
        predictions = [np.concatenate(column) for column in zip(*parts, strict=True)]
        return auc(*predictions) if self._inputs.tune.metric == "auc" else accuracy(*predictions).balanced_accuracy
