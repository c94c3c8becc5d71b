"""Solve a history and store its labels."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from jrtjax.api.arguments import AnyPath
from jrtjax.api.studies.findings import Findings, publish
from jrtjax.api.studies.history import label_history, learning_settings, open_history
from jrtjax.files.atomic import require_writable
from jrtjax.files.config import read_config
from jrtjax.jobs.day_store import Record
from jrtjax.jobs.executor import open_executor
from jrtjax.learn.settings import LABEL_CLASSES
from jrtjax.learn.training.labels import used_arcs
from jrtjax.problem.day import Day
from jrtjax.problem.service import Service
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.studies.tables import as_text, means


def label(
    history: Any = None,
    service: Service | AnyPath | None = None,
    *,
    out: AnyPath = "labels",
    config: AnyPath | None = None,
    skip_bad_rows: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Findings:
    """Store every label class for each day in `out`, which `train`, `tune` and `evaluate` take as `labels`.

    The table "labels" counts each day's arcs by class. The arguments are those of `jrtjax label`.
    """
    settings, folder, say = learning_settings(read_config(config)), Path(out), progress or (lambda line: None)
    days = open_history(history, service, settings.generated, skip_bad_rows, say)
    require_writable(folder)
    with open_executor(workers, scheduler) as executor:
        labelled, failures = label_history(days, settings, folder, executor, say, LABEL_CLASSES)
    table = [{"day": name, **_counts(days[name], record)} for name, record in labelled.records.items()]
    heading = f"Labelled {len(table)} of {len(days)} days. Arcs on a mean day:"
    summary = f"{heading}\n{as_text(means(table, (), ['trips', 'feasible', *LABEL_CLASSES]))}"
    return publish(Findings(folder, {"labels": table}, failures, summary))


def _counts(day: Day, record: Record) -> dict[str, int]:
    arcs = feasible_arcs(day)
    by_class = {name: int(used_arcs(arcs, record, name).sum()) for name in LABEL_CLASSES}
    return {"trips": day.size, "feasible": len(arcs), **by_class}
