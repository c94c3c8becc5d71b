"""Search for a scorer's best hyperparameters."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from jrtjax.api.arguments import AnyPath
from jrtjax.api.studies.findings import Findings, first_cause, publish
from jrtjax.api.studies.history import label_history, learning_settings, open_history
from jrtjax.files.atomic import require_writable
from jrtjax.files.config import FORMAT_VERSION, read_config, section
from jrtjax.jobs.executor import open_executor
from jrtjax.learn.network.libraries import require_jax
from jrtjax.learn.settings import Settings
from jrtjax.learn.training.days import split_days
from jrtjax.problem.errors import require
from jrtjax.problem.service import Service
from jrtjax.studies.tuning.space import TuneSettings, Values, by_section


def tune(
    history: Any = None,
    service: Service | AnyPath | None = None,
    *,
    out: AnyPath = "tuning",
    scorer: str = "gnn",
    trials: int | None = None,
    config: AnyPath | None = None,
    labels: AnyPath | None = None,
    skip_bad_rows: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Findings:
    """Run a study in `out`, or go on with the one there, and write its best values to config.toml for `train`.

    The table "trials" has a row for each trial. The arguments are those of `jrtjax tune`.
    """
    if scorer == "gnn" and scheduler is None:
        require_jax("tuning a network")
    from jrtjax.studies.tuning.study import run_study
    from jrtjax.studies.tuning.trial import StudyInputs

    require(scorer in ("gnn", "forest"), f"cannot tune the scorer {scorer!r}; choose gnn or forest")
    sections, folder, say = read_config(config), Path(out), progress or (lambda line: None)
    settings, search = learning_settings(sections), section(TuneSettings, sections, "tune")
    search = search if trials is None else replace(search, trials=trials)
    days = open_history(history, service, settings.generated, skip_bad_rows, say)
    split_days(dict.fromkeys(days, 0), settings.training)
    require_writable(folder)
    with open_executor(workers, scheduler) as executor:
        labelled, unlabelled = label_history(days, settings, Path(labels or folder / "labels"), executor, say)
        # The days that `train` holds out stay unseen here too.
        split = split_days(labelled.sizes(), settings.training)
        training, validation = (labelled.examples(names, settings, scorer) for names in split[:2])
        inputs = StudyInputs(scorer, training, validation, settings, search)
        ended, failures = run_study(inputs, folder / "study", executor, say)
    completed = [trial for trial in ended if not trial.pruned]
    require(completed, f"no trial was completed: {first_cause(failures)}")
    best = max(completed, key=lambda trial: trial.score)
    table = [
        {"trial": t.number, search.metric: t.score, "steps": len(t.curve), "pruned": t.pruned, **t.values}
        for t in ended
    ]
    verdict = f"Trial {best.number} of {len(ended)} was best: {search.metric} {best.score:.4f} on the validation days."
    summary = "\n".join([verdict, *(f"  {name} = {value:.4g}" for name, value in best.values.items())])
    findings = Findings(folder, {"trials": table}, unlabelled | failures, summary)
    return publish(findings, {"config.toml": f"# {verdict}\n{_config_text(sections, best.values, scorer)}"})


def _config_text(given: Mapping[str, Any], values: Values, scorer: str) -> str:
    """The learning sections that the study ran with, and its best values over them."""
    best = by_section(values)
    sections = {name: {**given.get(name, {}), **best.get(name, {})} for name in asdict(Settings())}
    if scorer == "gnn":
        # The values were chosen for training from scratch.
        sections["training"]["fine_tune"] = False
    lines = [f"format_version = {FORMAT_VERSION}"]
    for name, keys in sections.items():
        # JSON and TOML spell numbers, booleans and plain strings alike.
        lines += [f"\n[{name}]", *(f"{key} = {json.dumps(value)}" for key, value in keys.items())] if keys else []
    return "\n".join(lines) + "\n"
