"""A study of many trials. Each is stored as it ends, so a rerun goes on where the last run stopped."""

import json
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from jrtjax.jobs.day_store import DamagedRecordError, DayStore
from jrtjax.jobs.executor import Executor
from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.jobs.many_days import Progress
from jrtjax.studies.tuning.sampling import Trial, suggest
from jrtjax.studies.tuning.trial import StudyInputs, TrialJob, run_trial


def run_study(
    inputs: StudyInputs, folder: Path, executor: Executor, progress: Progress
) -> tuple[list[Trial], dict[str, str]]:
    """The trials in order, and the cause of each that failed."""
    log, total, failures = _TrialLog(inputs, folder), inputs.tune.trials, {}
    ended = {number: trial for number in range(1, total + 1) if (trial := log.read(number, progress))}
    if ended:
        progress(f"resuming with {len(ended)} of {total} trials done")

    def jobs() -> Iterator[tuple[str, TrialJob]]:
        for number in range(1, total + 1):
            if number not in ended:
                known = list(ended.values())
                seed = inputs.settings.training.seed * 1_000_003 + number
                values = suggest(inputs.scorer, inputs.tune, known, seed)
                yield f"trial {number}", TrialJob(inputs, number, values, known)

    with closing(executor.run(run_trial, jobs())) as finishing:
        for name, trial, failure in finishing:
            if failure:
                failures[name] = failure
            else:
                log.write(trial)
                ended[trial.number] = trial
            outcome = f"failed: {failure}" if failure else _progress_line(trial, inputs.tune.metric)
            progress(f"[{len(ended) + len(failures)}/{total}] {name}: {outcome}")
    return [ended[number] for number in sorted(ended)], failures


def _progress_line(trial: Trial, metric: str) -> str:
    return f"{metric} {trial.score:.4f}" + (f", pruned at step {len(trial.curve)}" if trial.pruned else "")


class _TrialLog:
    def __init__(self, inputs: StudyInputs, folder: Path) -> None:
        self._store = DayStore(folder, "trial")
        self._store.prepare()
        # More trials may be asked of a study that has begun.
        self._study = fingerprint(replace(inputs, tune=replace(inputs.tune, trials=1)))

    def write(self, trial: Trial) -> None:
        record = {
            "values": json.dumps(trial.values),
            "curve": trial.curve,
            "score": trial.score,
            "pruned": trial.pruned,
        }
        self._store.write(self._path(trial.number), {name: np.array(value) for name, value in record.items()})

    def read(self, number: int, progress: Progress) -> Trial | None:
        try:
            record = self._store.read(self._path(number))
        except DamagedRecordError as error:
            progress(f"warning: {error}; doing trial {number} again")
            return None
        if record is None:
            return None
        values = json.loads(str(record["values"]))
        return Trial(number, values, record["curve"].tolist(), float(record["score"]), bool(record["pruned"]))

    def _path(self, number: int) -> Path:
        return self._store.path_for((self._study, number))
