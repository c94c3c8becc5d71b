"""Show what a trained network relies on."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from jrtjax.api.arguments import AnyPath
from jrtjax.api.studies.findings import Findings, first_cause, publish
from jrtjax.api.studies.history import learning_settings, open_history
from jrtjax.files.atomic import require_writable
from jrtjax.files.config import read_config, section
from jrtjax.jobs.day_store import DayStore
from jrtjax.jobs.executor import open_executor
from jrtjax.jobs.many_days import run_days
from jrtjax.learn.network.gnn import Gnn
from jrtjax.learn.network.libraries import require_jax
from jrtjax.learn.store import PACKAGED_MODEL, load_model
from jrtjax.problem.day import Day
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.service import Service
from jrtjax.studies.explaining.settings import ExplainSettings
from jrtjax.studies.tables import as_text

_FEATURES_SHOWN = 10


def explain(
    history: Any = None,
    service: Service | AnyPath | None = None,
    *,
    out: AnyPath = "explanation",
    model: AnyPath | None = None,
    config: AnyPath | None = None,
    skip_bad_rows: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Findings:
    """Learn masks over a network's features and arcs, on one day or a history's latest. No labels are needed.

    The tables are "features" and "arcs". The arguments are those of `jrtjax explain`.
    """
    require_jax("explaining a network")
    from jrtjax.studies.explaining.network import explain_day
    from jrtjax.studies.explaining.tables import arc_plot, arc_table, feature_plot, feature_table

    sections, folder, network = read_config(config), Path(out), _network(model)
    settings = section(ExplainSettings, sections, "explain")
    days = open_history(history, service, learning_settings(sections).generated, skip_bad_rows, progress)
    require_writable(folder)
    dates = {date or "undated": date for date in list(days)[-settings.days :]}

    def job_for(name: str) -> tuple[Gnn, Day, ExplainSettings]:
        # How many days are asked for is no part of one day's key.
        return network, days[dates[name]], replace(settings, days=1)

    with open_executor(workers, scheduler) as executor:
        results = run_days(explain_day, list(dates), job_for, DayStore(folder / "jobs", "masks"), executor, progress)
    require(results.records, f"no day could be explained: {first_cause(results.failures)}")
    trips = {name: days.bookings[dates[name]][0] for name in results.records}
    features = feature_table(network.settings.features, results.records)
    busiest = max(trips, key=lambda name: len(trips[name]))
    tables = {"features": features, "arcs": arc_table(trips, results.records)}
    plots = {
        "features.png": feature_plot(features),
        "arcs.png": arc_plot(busiest, trips[busiest], results.records[busiest]),
    }
    summary = f"Days explained: {len(trips)}. The features that matter most:\n{as_text(features[:_FEATURES_SHOWN])}"
    return publish(Findings(folder, tables, results.failures, summary), plots)


def _network(model: AnyPath | None) -> Gnn:
    loaded = load_model(PACKAGED_MODEL if model is None else Path(model))
    if not isinstance(loaded, Gnn):
        raise InputError(f"{model} holds a {loaded.kind}; only a gnn can be explained")
    require(loaded.settings.neighbours, f"{model} passes no messages along arcs, so there is nothing to mask")
    return loaded
