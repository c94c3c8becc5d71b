"""A digest of plain data by value, the same in every process and on every machine."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from jrtjax.problem.day import Day
from jrtjax.problem.fields import in_use
from jrtjax.problem.geography.computed_times import StraightLines
from jrtjax.problem.service import TripRules

_NOT_IN_A_KEY = ("trips", "service", "shortest")
# Results of format 1 for days of up to this many places are stored under a key made from the whole matrix.
_KEYED_BY_MATRIX = 25_000


def fingerprint(value: object) -> str:
    """For numbers, text, bytes, arrays, and dataclasses, sequences and mappings of those."""
    digest = hashlib.sha256()
    for piece in _pieces(value):
        digest.update(b"%d:" % len(piece))
        digest.update(piece)
    return digest.hexdigest()[:32]


def _pieces(value: object) -> Iterator[bytes]:
    if value is None or isinstance(value, str | int | float | PurePath | np.generic):
        yield repr(_plain(value)).encode()
    elif isinstance(value, bytes):
        yield from (b"bytes", value)
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield from (f"array {value.dtype.str} {value.shape}".encode(), value.tobytes())
    elif dataclasses.is_dataclass(value):
        yield from _pieces(_essence(value) if isinstance(value, Day) else _fields(value))
    elif isinstance(value, Mapping):
        yield b"mapping"
        yield from _pieces(sorted(value.items(), key=lambda item: repr(item[0])))
    elif isinstance(value, list | tuple):
        yield b"sequence %d" % len(value)
        for item in value:
            yield from _pieces(item)
    else:
        raise TypeError(f"a {type(value).__name__} has no fingerprint")


def _fields(value: Any) -> dict[str, Any]:
    parts = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
    return {field.name: part for field, part in parts if in_use(field, part)}


def _essence(day: Day) -> dict[str, Any]:
    """The parts of a day that a solver or scorer reads: not its ids, nor the files that it came from."""
    points = np.array([(place.lat, place.lon) for trip in day.trips for place in (trip.pickup, trip.dropoff)])
    essence = {name: part for name, part in _fields(day).items() if name not in _NOT_IN_A_KEY} | {"points": points}
    if isinstance(day.travel, StraightLines) and len(day.travel) <= _KEYED_BY_MATRIX:
        essence["travel"] = day.travel.matrix()
    # As with added fields, these count only where they are used.
    if not day.allowed.all():
        essence["allowed"] = day.allowed
    if (weights := (day.service.rules.ride_weight, day.service.per_rider_hour)) != (TripRules().ride_weight, 0):
        essence["weights"] = weights
    return essence


def _plain(value: object) -> object:
    """30, 30.0 and a NumPy 30 are one setting."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value.as_posix() if isinstance(value, PurePath) else value
