"""Make the paper's tables and figures from a history."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from jrtjax.api.arguments import AnyPath
from jrtjax.api.inputs import travel_times
from jrtjax.api.studies.findings import Findings, first_cause, publish
from jrtjax.api.studies.history import learning_settings, open_history
from jrtjax.files.atomic import require_writable
from jrtjax.files.config import read_config, section
from jrtjax.jobs.executor import open_executor
from jrtjax.jobs.many_days import Progress
from jrtjax.learn.network.libraries import require_jax
from jrtjax.learn.settings import GeneratedSettings
from jrtjax.learn.store import Model, load_model, save_model
from jrtjax.learn.training.days import Days, split_days
from jrtjax.problem.errors import require
from jrtjax.problem.service import Service
from jrtjax.solver.methods import SECTIONS
from jrtjax.studies.evaluation.experiments import run_experiments
from jrtjax.studies.evaluation.plan import EvaluateSettings, latest_days, require_known_rules
from jrtjax.studies.evaluation.runs import Runs
from jrtjax.studies.tables import Table, as_text


def evaluate(
    history: Any = None,
    service: Service | AnyPath | None = None,
    *,
    out: AnyPath = "evaluation",
    test: Sequence[Any] = (),
    models: Sequence[AnyPath] = (),
    config: AnyPath | None = None,
    labels: AnyPath | None = None,
    skip_bad_rows: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Findings:
    """Label the history, train on it, and compare scorers and methods on the test days.

    `test` lists tables of test days; with none, the history's latest days are held out. `models` lists a trained gnn
    or forest to use in place of training one. The other arguments are those of `jrtjax evaluate`.
    """
    if scheduler is None:
        require_jax("an evaluation")
    sections, folder, say = read_config(config), Path(out), progress or (lambda line: None)
    learning, settings = learning_settings(sections), section(EvaluateSettings, sections, "evaluate")
    methods: dict[str, Any] = {name: section(kind, sections, name) for name, kind in SECTIONS.items()}
    given = _given_models(models)
    past = open_history(history, service, learning.generated, skip_bad_rows, say)
    require(past, "the history has no trips")
    latest = {name: past.bookings[name] for name in latest_days(list(past), settings)}
    tested = _test_days(test, service, skip_bad_rows, say) if _listed(test) else Days(latest, travel_times)
    learned_from = _apart_from(tested, past)
    split_days(dict.fromkeys(learned_from, 0), learning.training)
    require_known_rules(tested, settings)
    require_writable(folder)
    say(f"days: {len(learned_from)} to learn from, {len(tested)} to test on")
    stores = Path(labels or folder / "labels"), folder / "jobs"
    with open_executor(workers, scheduler) as executor:
        runs = Runs(learned_from, tested, learning, methods, settings, *stores, executor, say)
        tables, compared = run_experiments(runs, given)
    require(tables["classifiers"] or tables["methods"], f"nothing could be evaluated: {first_cause(runs.failures)}")
    for scorer in compared.keys() - given.keys():
        save_model(folder / scorer, compared[scorer], {"source": "evaluation", "days": len(learned_from)})
    return _published(Findings(folder, tables, runs.failures, _summary(tables, settings)))


def _given_models(folders: Sequence[AnyPath]) -> dict[str, Model]:
    models = [load_model(Path(folder)) for folder in _listed(folders)]
    given = {model.kind: model for model in models}
    require(len(given) == len(models), "give at most one gnn and one forest as models")
    return given


def _test_days(sources: Sequence[Any], service: Service | AnyPath | None, skip_bad_rows: bool, say: Progress) -> Days:
    """A table of one day with no date is named after its file."""
    bookings = {}
    for number, source in enumerate(_listed(sources), 1):
        for date, booked in open_history(source, service, GeneratedSettings(), skip_bad_rows, say).bookings.items():
            name = date or (Path(source).stem if isinstance(source, str | os.PathLike) else f"test {number}")
            require(name not in bookings, f"two test days are named {name!r}")
            bookings[name] = booked
    require(bookings, "the test days have no trips")
    return Days(bookings, travel_times)


def _listed(items: Sequence[Any] | AnyPath) -> Sequence[Any]:
    return items if isinstance(items, list | tuple) else [items]


def _apart_from(tested: Days, past: Days) -> Days:
    """No test day is learned from, though the history holds it under another name."""
    seen = {trips.items for trips, _ in tested.bookings.values()}
    rest = {name: booked for name, booked in past.bookings.items() if booked[0].items not in seen}
    for name in rest:
        require(name not in tested.bookings, f"a test day and a different day of the history are both named {name!r}")
    return Days(rest, travel_times)


def _summary(tables: Mapping[str, Table], settings: EvaluateSettings) -> str:
    unit = "counted work" if settings.counted else "the clock"
    titles = {"classifiers": "Scorers, over feasible arcs:", "methods": f"Methods on a mean day, by {unit}:"}
    return "\n\n".join(f"{title}\n{as_text(tables[name])}" for name, title in titles.items() if tables[name])


def _published(findings: Findings) -> Findings:
    from jrtjax.studies.evaluation.plots import evaluation_plots

    publish(findings, evaluation_plots(findings.tables))
    for name in (name for name, table in findings.tables.items() if not table):
        # It would show an earlier run's figures beside this one's empty table.
        (findings.folder / f"{name}.png").unlink(missing_ok=True)
    return findings
