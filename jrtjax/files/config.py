"""Config files: one TOML section for each component's parameter class, stating only what differs from its defaults."""

import dataclasses
import os
import types
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from jrtjax.files.keys import KINDS, is_kind, read_toml, unknown_key
from jrtjax.problem.errors import InputError
from jrtjax.problem.messages import refuse, shown

FORMAT_VERSION = 1
SECTIONS = (
    *("search", "hybrid", "paper_method"),
    *("generated", "labels", "network", "training", "forest"),
    *("tune", "explain", "evaluate"),
)

Parameters = TypeVar("Parameters")
_PACKAGE = Path(__file__).parents[1]
# An installed package holds the configs; a checkout keeps them beside it.
_FOLDERS = (_PACKAGE / "configs", _PACKAGE.parent / "configs")


class _Config(dict[str, Any]):
    """Sections that remember their file, for messages."""

    source = "config"


def read_config(path: str | os.PathLike[str] | None) -> dict[str, Any]:
    """The sections of a file, or of the packaged config of that name, such as "paper". None gives no sections."""
    if path is None:
        return {}
    config = _Config(read_toml(_located(Path(path)), FORMAT_VERSION))
    config.source = str(path)
    refuse(config.source, [unknown_key(name, SECTIONS) for name in config if name not in SECTIONS])
    return config


def section(cls: type[Parameters], config: Mapping[str, Any] | None, name: str) -> Parameters:
    """The frozen dataclass `cls`, with the fields that the section states."""
    source, table = getattr(config, "source", "config"), (config or {}).get(name, {})
    if not isinstance(table, Mapping):
        raise InputError(f"{source}: {name} must be a section, headed [{name}]")
    hints = get_type_hints(cls)
    known = [field.name for field in dataclasses.fields(cls)]  # type: ignore[arg-type]
    fields, faults = {}, [unknown_key(key, known, f"{name}.") for key in table if key not in known]
    for key in (key for key in table if key in known):
        try:
            fields[key] = _converted(table[key], hints[key])
        except TypeError:
            faults.append(f"{name}.{key} is {shown(table[key])}; it must be {_described(hints[key])}")
    refuse(source, faults)
    try:
        return cls(**fields)
    except InputError as error:
        raise InputError(f"{source}: [{name}]: {error}") from error


def _located(path: Path) -> Path:
    if os.path.isfile(path) or str(path.parent) not in (".", "configs"):
        return path
    packaged = (folder / f"{path.name.removesuffix('.toml')}.toml" for folder in _FOLDERS)
    return next(filter(os.path.isfile, packaged), path)


def _converted(value: Any, hint: Any) -> Any:
    origin, options = get_origin(hint), get_args(hint)
    if origin in (Union, types.UnionType):
        for option in sorted(options, key=lambda option: option is float):
            try:
                return _converted(value, option)
            except TypeError:
                continue
    elif origin is tuple and isinstance(value, list | tuple):
        kinds = options[:1] * len(value) if options[-1] is ... else options
        if len(kinds) == len(value):
            return tuple(map(_converted, value, kinds))
    elif origin is Literal and value in options:
        return value
    elif origin is None and is_kind(value, hint):
        return float(value) if hint is float else value
    raise TypeError


def _described(hint: Any) -> str:
    origin, options = get_origin(hint), get_args(hint)
    if origin is Literal:
        return " or ".join(map(repr, options))
    if origin is tuple:
        length = "" if options[-1] is ... else f" of {len(options)}"
        return f"a list{length}, each {_described(options[0])}"
    return " or ".join(KINDS.get(kind) or _described(kind) for kind in options or [hint] if kind is not types.NoneType)
