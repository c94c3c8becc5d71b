"""The paper's tables, from the stored jobs. Light days and busy days are never mixed."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from jrtjax.jobs.day_store import Record
from jrtjax.learn.training.metrics import accuracy, auc, roc
from jrtjax.solver.model.arcs import complete_graph_size
from jrtjax.studies.evaluation.jobs import BIN_FLOORS
from jrtjax.studies.evaluation.runs import Run
from jrtjax.studies.tables import Table, grouped, means

Scores = Mapping[tuple[str, str], Record]


class DayFacts(NamedTuple):
    kind: str
    trips: int


def arc_table(scores: Scores, days: Mapping[str, DayFacts]) -> Table:
    """The complete graph is counted as the paper does. The other columns leave out the depot's arcs."""
    return [
        {
            "day": day,
            "kind": days[day].kind,
            "scorer": scorer,
            "trips": days[day].trips,
            "complete": complete_graph_size(days[day].trips),
            "feasible": int(record["used"].sum() + record["unused"].sum()),
            "kept": int(record["kept"]),
            "used": int(record["used"].sum()),
            "used_kept": int(record["used_kept"]),
        }
        for (day, scorer), record in scores.items()
    ]


def classifier_tables(scores: Scores, days: Mapping[str, DayFacts]) -> tuple[Table, Table]:
    """Accuracy over the pooled arcs of each kind of day, and the points of the ROC curves."""
    figures, curves = Table(), Table()
    probability, used = np.tile(BIN_FLOORS, 2), np.repeat([True, False], len(BIN_FLOORS))
    for (kind, scorer), rows in sorted(grouped(arc_table(scores, days), "kind", "scorer").items()):
        records = [scores[row["day"], scorer] for row in rows]
        counts = np.sum([np.concatenate([record["used"], record["unused"]]) for record in records], axis=0, dtype=float)
        # As if the classifier had been asked about the infeasible arcs too, and had refused them all.
        complete = counts.copy()
        complete[len(BIN_FLOORS)] += sum(row["complete"] - 2 * row["trips"] - row["feasible"] for row in rows)
        figures.append(
            {"kind": kind, "scorer": scorer, "days": len(rows), **accuracy(probability, used, counts)._asdict()}
            | {"auc": auc(probability, used, counts)}
            | {"used_kept": sum(row["used_kept"] for row in rows) / max(1, sum(row["used"] for row in rows))}
            | {"balanced_accuracy_complete": accuracy(probability, used, complete).balanced_accuracy}
        )
        for false, true in dict.fromkeys(
            zip(*(rates.tolist() for rates in roc(probability, used, counts)), strict=True)
        ):
            curves.append({"kind": kind, "scorer": scorer, "false_positive_rate": false, "true_positive_rate": true})
    return figures, curves


def run_table(solved: Mapping[Run, Record], days: Mapping[str, DayFacts]) -> Table:
    return [
        run._asdict()
        | days[run.day]._asdict()
        | {name: record[name].item() for name in ("served", "upper_bound", "seconds")}
        | {"share_served": record["served"].item() / days[run.day].trips}
        for run, record in solved.items()
    ]


def run_means(runs: Table, *keys: str) -> Table:
    """Means by kind of day and `keys`. Only days on which every run ended count, so that the rows compare."""
    by_day = grouped(runs, "day").values()
    most = max(map(len, by_day), default=0)
    whole = sorted((row for rows in by_day if len(rows) == most for row in rows), key=lambda row: row["kind"])
    return means(whole, ("kind", *keys), ("trips", "served", "share_served", "seconds"))
