"""The stages of an evaluation. Every job is stored, and one that fails leaves only its own rows out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from jrtjax.jobs.day_store import DayStore, Record
from jrtjax.jobs.executor import Executor
from jrtjax.jobs.many_days import Progress, run_days
from jrtjax.learn.features.nearest import Nearest
from jrtjax.learn.settings import Settings
from jrtjax.learn.store import Model, model_from_record
from jrtjax.learn.training.days import Days, split_days
from jrtjax.learn.training.labelled import Labelled
from jrtjax.learn.training.labels import label_days
from jrtjax.studies.evaluation import jobs
from jrtjax.studies.evaluation.plan import SYSTEMS, EvaluateSettings

Case = TypeVar("Case", bound=tuple[Any, ...])


class ModelKey(NamedTuple):
    """A trained model's kind, and the class of labels that it learned from."""

    scorer: str
    label_class: str


class Run(NamedTuple):
    day: str
    system: str
    label_class: str
    tau: float
    limit: float
    graph: str


@dataclass
class Runs:
    history: Days
    test: Days
    learning: Settings
    methods: Mapping[str, Any]
    settings: EvaluateSettings
    label_folder: Path
    folder: Path
    executor: Executor
    progress: Progress
    failures: dict[str, str] = field(default_factory=dict)

    def train(self, wanted: Sequence[ModelKey]) -> dict[ModelKey, Model]:
        """Train each model from scratch, as the paper does, so that only its own label class affects it."""
        if not wanted:
            return {}
        records = self._label(self.history, [key.label_class for key in wanted])

        def job_for(key: ModelKey) -> jobs.FitJob:
            labelled, training = Labelled(self.history, records, key.label_class), self.learning.training
            split = split_days(labelled.sizes(), training)
            parts = split.training + split.held_out, split.validation
            examples, validation = (labelled.examples(names, self.learning, key.scorer) for names in parts)
            shape = self.learning.network if key.scorer == "gnn" else self.learning.forest
            return jobs.FitJob(examples, validation, shape, training)

        cases = {f"training {key.scorer} on {key.label_class}": key for key in wanted}
        fitted = self._run("model", jobs.fit, cases, job_for)
        return {key: model_from_record(record) for key, record in fitted.items()}

    def classify(self, models: Mapping[ModelKey, Model]) -> dict[tuple[str, str], Record]:
        """By day and scorer."""
        label_class = self.learning.labels.label_class
        labels = self._label(self.test, [label_class])
        scorers = [key.scorer for key in models if key.label_class == label_class]

        def job_for(case: tuple[str, str]) -> jobs.ClassifyJob:
            day, model = case[0], models[ModelKey(case[1], label_class)]
            tau = self.settings.tau, self.methods["paper_method"].tau_of, self.methods["paper_method"].least_arcs
            return jobs.ClassifyJob(self.test[day], labels[day], label_class, model, *tau)

        cases = {f"scoring {day} by {scorer}": (day, scorer) for day in labels for scorer in scorers}
        return self._run("scores", jobs.classify, cases, job_for)

    def solve(self, runs: Sequence[Run], models: Mapping[ModelKey, Model]) -> dict[Run, Record]:
        def job_for(run: Run) -> jobs.SolveJob:
            key, method, settings = _model_for(run), SYSTEMS[run.system].method, self.settings
            scorer = models[key] if key else Nearest()
            # The printed method reads one section, so a change to another does not repeat its long runs.
            paper = replace(self.methods["paper_method"], graph=run.graph)
            sections = {"paper_method": paper} if method == "paper" else self.methods
            options = run.tau, run.limit, settings.counted, settings.seed
            return jobs.SolveJob(self.test[run.day], method, sections, scorer, *options)

        possible = [run for run in runs if _model_for(run) in (None, *models)]
        return self._run("solve", jobs.solve, {_title(run): run for run in possible}, job_for)

    def _label(self, days: Days, classes: Sequence[str]) -> dict[str, Record]:
        self.progress(f"labelling {len(days)} days; the labels are kept in {self.label_folder}")
        results = label_days(days, self.learning.labels, self.label_folder, self.executor, self.progress, classes)
        self.failures |= {f"labelling {name}": cause for name, cause in results.failures.items()}
        return results.records

    def _run(
        self, kind: str, work: Callable[[Any], Record], cases: Mapping[str, Case], job_for: Callable[[Case], Any]
    ) -> dict[Case, Record]:
        store = DayStore(self.folder, kind)
        results = run_days(work, list(cases), lambda name: job_for(cases[name]), store, self.executor, self.progress)
        self.failures |= results.failures
        return {cases[name]: record for name, record in results.records.items()}


def _model_for(run: Run) -> ModelKey | None:
    scorer = SYSTEMS[run.system].scorer
    return ModelKey(scorer, run.label_class) if scorer in ("gnn", "forest") else None


def _title(run: Run) -> str:
    labels = f", labels {run.label_class}" if _model_for(run) else ""
    return f"{run.system} on {run.day} ({run.graph} arcs, tau {run.tau:g}, limit {run.limit:g}{labels})"
