"""Every experiment of the paper, in order."""

from collections.abc import Mapping, Sequence

from jrtjax.learn.store import Model
from jrtjax.studies.evaluation.plan import SYSTEMS, day_kinds
from jrtjax.studies.evaluation.runs import ModelKey, Run, Runs
from jrtjax.studies.evaluation.tables import DayFacts, arc_table, classifier_tables, run_means, run_table
from jrtjax.studies.tables import Table

LEARNED = ("gnn", "forest")


def run_experiments(runs: Runs, given: Mapping[str, Model]) -> tuple[dict[str, Table], dict[str, Model]]:
    """The tables, and the two models compared. Those `given` are not trained, and stay out of the sweep."""
    settings, label_class = runs.settings, runs.learning.labels.label_class
    test, bookings = list(runs.test), {**runs.history.bookings, **runs.test.bookings}
    sizes = {name: len(trips) for name, (trips, _) in bookings.items()}
    days = {name: DayFacts(kind, sizes[name]) for name, kind in day_kinds(sizes, settings).items()}
    main = [ModelKey(scorer, label_class) for scorer in LEARNED]
    swept = [ModelKey("gnn", name) for name in settings.sweep_classes if settings.sweep_taus]
    trained = runs.train(list(dict.fromkeys([*(t for t in main if t.scorer not in given), *swept])))
    models = trained | {ModelKey(scorer, label_class): model for scorer, model in given.items()}

    scores = runs.classify(models)
    classifiers, curves = classifier_tables(scores, days)
    compared = run_table(runs.solve(_comparison(runs, test), models), days)
    busy = [name for name in test if days[name].kind == "busy"][-settings.sweep_days :]
    sweep = run_table(runs.solve(_sweep(runs, busy, swept), trained), days)
    tables = {
        "days": [{"day": name, "part": "test" if name in test else "history", **days[name]._asdict()} for name in days],
        "classifiers": classifiers,
        "roc": curves,
        "arcs": arc_table(scores, days),
        "methods": run_means(compared, "limit", "system", "graph"),
        "methods_by_day": compared,
        "sweep": run_means(sweep, "system", "label_class", "tau"),
        "sweep_by_day": sweep,
    }
    return tables, {key.scorer: models[key] for key in main if key in models}


def _comparison(runs: Runs, test: Sequence[str]) -> list[Run]:
    settings = runs.settings
    graphs = settings.graphs or (runs.methods["paper_method"].graph,)
    return [
        _run(day, system, runs.learning.labels.label_class, settings.tau, limit, graph)
        for day in test
        for limit in sorted({settings.short_limit, settings.long_limit, *settings.further_limits})
        for system in settings.systems
        for graph in (graphs if SYSTEMS[system].method == "paper" else ("feasible",))
    ]


def _sweep(runs: Runs, busy: Sequence[str], swept: Sequence[ModelKey]) -> list[Run]:
    cases = [("AGGNNI-CG", key.label_class, tau) for key in swept for tau in sorted(runs.settings.sweep_taus)]
    graph = runs.methods["paper_method"].graph
    cases = [("Baseline-CG", "", 100.0), *cases] if cases else []
    return [_run(day, *case, runs.settings.long_limit, graph) for day in busy for case in cases]


def _run(day: str, system: str, label_class: str, tau: float, limit: float, graph: str) -> Run:
    scorer = SYSTEMS[system].scorer
    return Run(day, system, label_class if scorer in LEARNED else "", tau if scorer else 100.0, limit, graph)
