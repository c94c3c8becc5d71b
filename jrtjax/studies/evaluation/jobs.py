"""The three kinds of job that an evaluation sends to workers."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from jrtjax.jobs.day_store import Record
from jrtjax.learn.features.examples import Example
from jrtjax.learn.forest import fit_forest
from jrtjax.learn.settings import ForestSettings, NetworkSettings, TrainingSettings
from jrtjax.learn.store import Model, model_record
from jrtjax.learn.training.labels import used_arcs
from jrtjax.operations.schedule import schedule_of
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.day import Day
from jrtjax.problem.errors import JrtjaxError
from jrtjax.problem.fields import added
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.solver.budget import Budget
from jrtjax.solver.methods import run_method
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.solver.model.timetable import served
from jrtjax.solver.reduce import candidate_tau, keep_top
from jrtjax.solver.task import Outcome, Scorer, Task

# Counts in these bins add up over days, which a day's ROC curve would not. One edge is the threshold, a half.
_EDGES = 1 / (1 + np.exp(-np.arange(-1024, 1025) / 64))
BIN_FLOORS = np.concatenate([[0.0], _EDGES])


@dataclass(frozen=True, eq=False)
class FitJob:
    examples: Sequence[Example]
    validation: Sequence[Example]
    shape: NetworkSettings | ForestSettings
    training: TrainingSettings


@dataclass(frozen=True, eq=False)
class ClassifyJob:
    day: Day
    labels: Record
    label_class: str
    model: Model
    tau: float
    tau_of: str = added("feasible")
    least_arcs: int = added(0)


@dataclass(frozen=True, eq=False)
class SolveJob:
    day: Day
    method: str
    settings: Mapping[str, Any]
    scorer: Scorer
    tau: float
    limit: float
    counted: bool
    seed: int


def fit(job: FitJob) -> Record:
    if isinstance(job.shape, ForestSettings):
        return model_record(fit_forest([*job.examples, *job.validation], job.shape, job.training.seed, threads=1))
    from jrtjax.learn.training.fit import fit_gnn

    return model_record(fit_gnn(job.examples, job.validation, job.shape, job.training)[0])


def classify(job: ClassifyJob) -> Record:
    arcs = feasible_arcs(job.day)
    used, scores = used_arcs(arcs, job.labels, job.label_class), job.model(job.day, arcs)
    bins = np.searchsorted(_EDGES, scores, side="right")
    tau = candidate_tau(job.day, arcs, job.tau, job.tau_of)
    kept = keep_top(job.day, arcs, scores, tau, connected=False, least=job.least_arcs)
    return {
        "used": np.bincount(bins[used], minlength=len(BIN_FLOORS)),
        "unused": np.bincount(bins[~used], minlength=len(BIN_FLOORS)),
        "kept": np.array(kept.sum()),
        "used_kept": np.array(used[kept].sum()),
    }


def solve(job: SolveJob) -> Record:
    if not job.counted and job.tau < 100:
        # Otherwise whichever system came first on a worker would pay for loading JAX and compiling.
        job.scorer(job.day, feasible_arcs(job.day))
    budget, began = Budget(job.limit, counted=job.counted), time.monotonic()
    try:
        outcome = run_method(job.method, Task(job.day, budget, job.scorer, job.tau, job.seed), job.settings)
    finally:
        budget.stop()
    seconds = budget.spent if job.counted else time.monotonic() - began
    _require_valid(job.day, outcome)
    figures = {"served": served(outcome.tours), "upper_bound": outcome.upper_bound, "seconds": seconds}
    return {name: np.array(figure) for name, figure in figures.items()}


def _require_valid(day: Day, outcome: Outcome) -> None:
    """A figure counts only if its schedule passes the checker."""
    places = [*(t.pickup for t in day.trips), *(t.dropoff for t in day.trips), *(v.depot for v in day.fleet)]
    index = zip([*places, *(v.last_depot for v in day.fleet)], [*day.place, *day.last_place], strict=True)
    travel = TravelTimes(dict(index), day.travel, metric=False)
    schedule = schedule_of(day, outcome.tours, outcome.upper_bound, Budget(0), outcome.cost_lower_bound)
    if faults := check(day.trips, day.service, travel, schedule):
        raise JrtjaxError(f"its schedule breaks a rule, which is a bug: {faults[0]}")
