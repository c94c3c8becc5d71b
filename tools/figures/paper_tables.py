"""The tables on learning and on the paper's experiments. Their work is counted, so a busy machine changes none."""

import csv
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit
from measuring import TOOLS, Bench, markdown

_SCORERS = {"gnn": "Network", "forest": "Forest"}
# A fifth of the paper's width and half of its depth, since the sweep trains one network for each class.
_SMALL_NETWORK = {"network": {"hidden": 48, "heads": 4, "layers": 3}, "training": {"epochs": 8, "learning_rate": 3e-3}}


def _inputs(bench: Bench) -> tuple[object, ...]:
    history = bench.data / "chattanooga" / "history.csv"
    return history, "--service", bench.rules("tight"), "--labels", bench.out / "labels", "--workers", 1


def _evaluated(
    bench: Bench, name: str, days: Sequence[Path], changes: Mapping[str, Any], table: str
) -> list[dict[str, str]]:
    """A table of `jrtjax evaluate` on these days, with the full-size models and these changes to their config."""
    models: list[object] = []
    for scorer in _SCORERS:
        models += "--model", (folder := bench.out / scorer)
        bench.run("jrtjax", "train", *_inputs(bench), "--config", "reproduction", "--scorer", scorer, "--out", folder)
    config: Any = tomlkit.parse((TOOLS.parent / "configs" / "reproduction.toml").read_text(encoding="utf-8"))
    for section, values in changes.items():
        config[section].update(values)
    given = "--config", bench.file(f"{name}.toml", tomlkit.dumps(config)), "--out", bench.out / name
    bench.run("jrtjax", "evaluate", *_inputs(bench), *models, *given, "--test", *days)
    return list(csv.DictReader((bench.out / name / table).read_text(encoding="utf-8-sig").splitlines()))


def _served(row: Mapping[str, str]) -> str:
    return f"{float(row['served']):g} ({float(row['seconds']):,.0f})"


def classifiers(bench: Bench) -> str:
    found = _evaluated(bench, "classifiers", bench.days("triple")[:4], {"evaluate": {"systems": []}}, "classifiers.csv")
    shares = "recall", "specificity", "balanced_accuracy", "balanced_accuracy_complete", "used_kept"
    rows = [
        (_SCORERS[row["scorer"]], f"{float(row['auc']):.3f}", *(f"{float(row[s]):.1%}" for s in shares))
        for row in found
    ]
    return markdown(
        "Model | AUC | Recall | Specificity | Balanced accuracy | The same on all arcs | Used arcs kept", rows
    )


def systems(bench: Bench) -> str:
    limits = {"short_limit": 5, "further_limits": [15], "long_limit": 45}
    rows: dict[tuple[str, str], list[str]] = {}
    for row in _evaluated(bench, "systems", bench.days("single")[:1], {"evaluate": limits}, "methods.csv"):
        rows.setdefault((row["graph"].title(), row["system"]), []).append(_served(row))
    return markdown("Arcs | System | 5 s | 15 s | 45 s", ((*key, *rows[key]) for key in sorted(rows)))


def sweep(bench: Bench) -> str:
    settings = {"systems": [], "sweep_taus": [2, 4, 8], "short_limit": 15, "long_limit": 15, "further_limits": []}
    changes = _SMALL_NETWORK | {"evaluate": settings, "paper_method": {"graph": "complete"}}
    rows: dict[str, list[str]] = {}
    for row in _evaluated(bench, "sweep", bench.days("single")[:1], changes, "sweep.csv"):
        if row["label_class"]:
            rows.setdefault(row["label_class"], []).append(_served(row))
    return markdown("Labels | τ = 2 | τ = 4 | τ = 8", ((name, *cells) for name, cells in rows.items()))


def scorers(bench: Bench) -> str:
    flags = "--service", bench.rules("tight"), "--cache", bench.out / "used-arcs"
    return bench.table_of("scorers.py", *bench.days("single"), *flags)


TABLES: dict[str, Callable[[Bench], str]] = {
    "paper-classifiers": classifiers,
    "paper-systems": systems,
    "paper-sweep": sweep,
    "scorers": scorers,
}
