"""A model on disk: model.json, and the file of arrays that it names. Nothing in either can run code."""

import dataclasses
import io
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from jrtjax.files.atomic import write_together
from jrtjax.files.text import read_bytes
from jrtjax.jobs.day_store import Record
from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.learn.features.sets import FEATURES
from jrtjax.learn.forest import Forest
from jrtjax.learn.network.gnn import Gnn
from jrtjax.learn.settings import ForestSettings, NetworkSettings
from jrtjax.problem.errors import InputError, require

FORMAT_VERSION = 1
PACKAGED_MODEL = Path(__file__).parents[1] / "data" / "model"

Model = Gnn | Forest

_ARRAYS_NAME = re.compile(r"arrays-[0-9a-f]{12}\.npz")
_LARGEST_DESCRIPTION, _LARGEST_ARRAYS = 2**20, 2**31


def save_model(folder: Path, model: Model, training: Mapping[str, Any], beside: Mapping[str, bytes] = {}) -> None:
    """New arrays get a new name, so replacing model.json switches from the whole old model to the whole new one."""
    arrays: dict[str, Any] = dict(model.arrays)
    content = io.BytesIO()
    np.savez_compressed(content, allow_pickle=False, **arrays)
    settings = dataclasses.asdict(model.settings)
    checksum = fingerprint((model.kind, settings, content.getvalue()))
    name = f"arrays-{checksum[:12]}.npz"
    description = {
        "format_version": FORMAT_VERSION,
        "kind": model.kind,
        "settings": settings,
        "checksum": checksum,
        "features": _feature_list(model.settings.features),
        "training": training,
    }
    files = {name: content.getvalue(), "model.json": json.dumps(description, indent=2).encode() + b"\n", **beside}
    write_together({folder / file: data for file, data in files.items()})
    for path in folder.iterdir():
        if _ARRAYS_NAME.fullmatch(path.name) and path.name != name:
            with suppress(OSError):
                path.unlink()


def load_model(folder: Path) -> Model:
    path = folder if folder.name == "model.json" else folder / "model.json"
    require(path.parent.is_dir(), f"{folder}: there is no such model folder; `jrtjax train` makes one")
    require(path.is_file(), f"{folder} holds no model.json; `jrtjax train --out {folder}` makes one")
    description = _description(path)
    arrays_path = path.with_name(f"arrays-{description['checksum'][:12]}.npz")
    require(arrays_path.is_file(), f"{path} is damaged, or its file {arrays_path.name} is missing; train it again")
    content = read_bytes(arrays_path, _LARGEST_ARRAYS)
    kind, settings = description["kind"], description["settings"]
    if fingerprint((kind, settings, content)) != description["checksum"]:
        raise InputError(f"{arrays_path} is damaged, or {path} was edited; train the model again")
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as archive:
            return _model(kind, settings, {name: archive[name] for name in archive.files})
    except Exception as error:  # zipfile, zlib and NumPy each have errors of their own.
        raise InputError(f"{path.parent} is damaged: {error}") from error


def model_record(model: Model) -> Record:
    """The model as a flat set of arrays, as a `DayStore` keeps them."""
    head = json.dumps([model.kind, dataclasses.asdict(model.settings)])
    return {"model": np.array(head), **model.arrays}


def model_from_record(record: Record) -> Model:
    kind, settings = json.loads(str(record["model"]))
    return _model(kind, settings, {name: array for name, array in record.items() if name != "model"})


def _model(kind: str, settings: Mapping[str, Any], arrays: Record) -> Model:
    if not all(np.isfinite(array).all() for array in arrays.values()):
        raise ValueError("it holds numbers that are not finite")
    return Gnn(NetworkSettings(**settings), arrays) if kind == "gnn" else Forest(ForestSettings(**settings), arrays)


def _feature_list(name: str) -> dict[str, Any]:
    features = FEATURES[name]
    return {"revision": features.revision, "nodes": list(features.node_names), "arcs": list(features.arc_names)}


def _description(path: Path) -> dict[str, Any]:
    content = read_bytes(path, _LARGEST_DESCRIPTION)
    try:
        description: dict[str, Any] = json.loads(content)
        version = description["format_version"]
        newer = f"{path} has format_version {version}; this jrtjax reads up to {FORMAT_VERSION}. Upgrade jrtjax"
        require(version <= FORMAT_VERSION, newer)
        _require_our_features(path, description["settings"]["features"], description["features"])
        if description["kind"] not in ("gnn", "forest") or not re.fullmatch("[0-9a-f]{32}", description["checksum"]):
            raise ValueError
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{path} is damaged, or is not a jrtjax model; train it again") from error
    return description


def _require_our_features(path: Path, name: str, theirs: Mapping[str, Any]) -> None:
    require(name in FEATURES, f"{path} was made with the features {name!r}, which this jrtjax lacks; train it again")
    ours = _feature_list(name)
    if theirs != ours:
        odd = sorted({*theirs["nodes"], *theirs["arcs"]} ^ {*ours["nodes"], *ours["arcs"]})
        versions = f"revision {theirs['revision']}; this jrtjax has revision {ours['revision']}"
        difference = f"they differ in {', '.join(odd[:8])}" if odd else versions
        raise InputError(f"{path} was made with other {name!r} features ({difference}); train it again")
