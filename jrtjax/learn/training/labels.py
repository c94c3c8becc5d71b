"""Which arcs the solver used on each day: in good schedules, and in column generation."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from jrtjax.jobs.day_store import DayStore, Record
from jrtjax.jobs.executor import Executor
from jrtjax.jobs.many_days import DayResults, Progress, run_days
from jrtjax.learn.settings import PAPER_CLASSES, LabelSettings
from jrtjax.problem.day import Arcs, Day, Flags, Floats, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.model.arcs import among, feasible_arcs
from jrtjax.solver.model.timetable import by_van
from jrtjax.solver.paper.history import lp_history
from jrtjax.solver.search.annealing import good_plans

_PASS_TITLES = {"plans": "good schedules", "optimum": "the LP's support", "columns": "the paper's classes"}
_LP_ROUNDS = 60
_COPIES_OF_A_WHOLE_TOUR = 24


def label_days(
    days: Mapping[str, Day],
    settings: LabelSettings,
    folder: Path,
    executor: Executor,
    progress: Progress | None = None,
    classes: Sequence[str] | None = None,
) -> DayResults:
    """Records that hold `classes`, by default the settings' own. Each solver's runs are cached apart."""
    parts = {part for name in classes or [settings.label_class] for part in name.split("+")}
    sources: list[tuple[str, Callable[[Any], Record], tuple[float, ...]]] = []
    if "plans" in parts:
        sources.append(("plans", plan_counts, (settings.search_work, settings.runs, settings.plans)))
    if "LP" in parts:
        sources.append(("optimum", optimum_counts, (settings.lp_work,)))
    if parts & set(PAPER_CLASSES):
        sources.append(("columns", column_counts, (settings.lp_work,)))
    names, results = list(days), DayResults()
    for number, (kind, work, options) in enumerate(sources, 1):
        if progress and len(sources) > 1:
            progress(f"pass {number} of {len(sources)}: {_PASS_TITLES[kind]}")
        found = run_days(work, names, _Jobs(days, options), DayStore(folder, kind), executor, progress)
        if progress and found.reused:
            progress(f"{found.reused} days were labelled already")
        results = DayResults(
            {name: {**results.records.get(name, {}), **record} for name, record in found.records.items()},
            results.failures | found.failures,
            min(results.reused, found.reused) if results.records else found.reused,
        )
        names = list(results.records)
    return results


def used_arcs(arcs: Arcs, record: Record, label_class: str) -> Flags:
    """For each arc, whether it is in the class."""
    return arc_labels(arcs, record, label_class) > 0


def arc_labels(arcs: Arcs, record: Record, label_class: str) -> Floats:
    """0 outside the class. Inside, 1 in the paper's classes; in ours, more for an arc that was driven more often."""
    labels = np.zeros(len(arcs))
    for part in label_class.split("+"):
        rows = _members(record, part)
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
        members = Arcs(rows[:, 0], rows[:, 1], complete=False)
        worth = np.ones(len(rows)) if label_class in PAPER_CLASSES else np.sqrt(rows[:, 2])
        # Both are in the same order. A city day's arcs may lack some members.
        inside = among(arcs, members)
        labels[inside] = np.maximum(labels[inside], worth[among(members, arcs)] * len(rows) / (worth.sum() or 1))
    return labels


def plan_counts(job: tuple[Day, float, int, int]) -> Record:
    """Runs from different seeds end in unlike schedules, so together they show the arcs that any might use."""
    day, work, runs, plans = job
    return {
        "plans": arc_counts(
            tour
            for seed in range(runs)
            for plan in good_plans(day, _budget(day, work / runs), plans, seed)
            for tour in by_van(day, plan)
        )
    }


def optimum_counts(job: tuple[Day, float]) -> Record:
    """The support of the LP at the end of our own column generation, each tour counted by its share."""
    day, work = job
    generation = ColumnGeneration(day, feasible_arcs(day))
    generation.run(_budget(day, work), _LP_ROUNDS)
    solution = generation.solution()
    copies = np.ceil(_COPIES_OF_A_WHOLE_TOUR * solution.shares).astype(int)
    tours = [tour for tour, count in zip(solution.tours, copies, strict=True) for _ in range(count)]
    return {"optimum": arc_counts(by_van(day, tours))}


def column_counts(job: tuple[Day, float]) -> Record:
    day, work = job
    columns, supports = lp_history(day, _budget(day, work))
    support = [tour for tours in supports for tour in tours]
    return {"columns": arc_counts(by_van(day, columns)), "support": arc_counts(by_van(day, support))}


def arc_counts(tours: Iterable[Tour]) -> Ints:
    """Rows of tail, head and how many of the tours drive that arc, the most driven first."""
    counts = Counter(pair for tour in tours for pair in pairwise(tour.nodes))
    return np.array([(*pair, count) for pair, count in counts.most_common()], dtype=np.int32).reshape(-1, 3)


def _members(record: Record, name: str) -> Ints:
    if not name.startswith("U"):
        return record[{"A": "columns", "LP": "optimum", "plans": "plans"}[name]]
    support = record["support"]
    return support[: math.ceil(len(support) * int(name[1:] or 100) / 100)]


def _budget(day: Day, work: float) -> Budget:
    return Budget(work * day.size / 100, counted=True)


class _Jobs:
    def __init__(self, days: Mapping[str, Day], options: tuple[float, ...]) -> None:
        self._days = days
        self._options = options

    def __call__(self, name: str) -> tuple[object, ...]:
        return self._days[name], *self._options
