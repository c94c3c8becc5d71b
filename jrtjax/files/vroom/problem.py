"""A VROOM problem as its file states it. A key that jrtjax cannot honour is refused by name."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jrtjax.files.json_fields import load_json
from jrtjax.files.keys import Keys, given, is_kind
from jrtjax.problem.clock import HOUR
from jrtjax.problem.errors import require
from jrtjax.problem.limits import MAX_PLACES, MAX_TRIPS
from jrtjax.problem.messages import refuse

Matrix = NDArray[np.int64]
# VROOM keeps times in 32 bits and ids in 64.
LAST_TIME, _LAST_ID = 2**32 - 1, 2**64 - 1
_MAX_PRIORITY, _MAX_SPEED_FACTOR = 100, 5
_NO_TYPES = "every vehicle must take the same time at a stop"
_ONE_MATRIX = "driving is priced by its duration alone"
_UNSUPPORTED = {
    "problem": {"jobs": "only shipments, with a pickup and a delivery, are scheduled"},
    "vehicle": {
        "steps": "routes cannot be given in advance",
        "max_tasks": "the number of stops on a route cannot be limited",
        "max_travel_time": "only a vehicle's time_window limits its time",
        "max_distance": "only a vehicle's time_window limits its route",
    },
    "costs": {"per_km": _ONE_MATRIX, "per_task_hour": "time at stops cannot be priced"},
    "step": {"setup_per_type": _NO_TYPES, "service_per_type": _NO_TYPES},
    "matrix": {"costs": _ONE_MATRIX},
    "options": {"g": "no geometry is drawn", "c": "there is no plan mode"},
}


class Span(NamedTuple):
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Step:
    """A pickup, delivery or break, or a route's start or end. `labels` are the keys that the solution repeats."""

    labels: Mapping[str, Any]
    index: int | None = None
    window: Span = Span(0, LAST_TIME)  # noqa: RUF009  # A tuple.
    setup: int = 0
    service: int = 0


@dataclass(frozen=True, slots=True)
class Shipment:
    pickup: Step
    delivery: Step
    amount: tuple[int, ...]
    skills: frozenset[int]
    priority: int


@dataclass(frozen=True, slots=True)
class Vehicle:
    """With no `start` its route begins at its first stop, and with no `end` it finishes at its last."""

    labels: Mapping[str, Any]
    start: Step | None
    end: Step | None
    capacity: tuple[int, ...]
    skills: frozenset[int]
    window: Span
    breaks: tuple[Step, ...]
    fixed: int
    per_hour: int


@dataclass(frozen=True, eq=False)
class Problem:
    """`durations` has the vehicles' speed factor applied, and is rounded up."""

    path: Path
    shipments: tuple[Shipment, ...]
    vehicles: tuple[Vehicle, ...]
    durations: Matrix
    distances: Matrix | None


def read_problem(path: Path) -> Problem:
    """All the faults of the file are raised at once."""
    document = load_json(path)
    require(isinstance(document, dict), f"{path}: a VROOM problem is one JSON object, with vehicles and shipments")
    assert isinstance(document, dict)
    return _Reader(path).problem(document)


class _Reader:
    def __init__(self, path: Path) -> None:
        self._path, self._size = path, MAX_PLACES
        self._objects: list[Keys] = []
        self._dimensions: int | None = None

    def problem(self, document: dict[str, Any]) -> Problem:
        keys = self._object(document, "", "problem")
        self._child(keys, "options", "options")
        fleet = self._children(keys, "vehicles", "vehicle")
        if not fleet:
            keys.note("vehicles must list at least one vehicle")
        durations, distances = self._matrices(keys, fleet)
        vehicles = tuple(map(self._vehicle, fleet))
        shipments = tuple(map(self._shipment, self._children(keys, "shipments")))
        if len(shipments) > MAX_TRIPS:
            keys.note(f"there are over {MAX_TRIPS:,} shipments")
        _note_repeats(keys, "vehicle", [vehicle.labels for vehicle in vehicles])
        _note_repeats(keys, "pickup", [shipment.pickup.labels for shipment in shipments])
        _note_repeats(keys, "delivery", [shipment.delivery.labels for shipment in shipments])
        refuse(str(self._path), [fault for each in self._objects for fault in each.faults()])
        assert durations is not None
        return Problem(self._path, shipments, vehicles, durations, distances)

    def _matrices(self, keys: Keys, fleet: list[Keys]) -> tuple[Matrix | None, Matrix | None]:
        factors = {vehicle.number("speed_factor", 0.01, _MAX_SPEED_FACTOR) or 1 for vehicle in fleet} or {1}
        if len(factors) > 1:
            keys.note("speed_factor differs between vehicles, and all must share one table of travel times")
        tables = keys.get("matrices", dict, "an object with a key for each profile") or {}
        if (plain := keys.raw("matrix")) is not None:
            tables = tables or {"car": {"durations": plain}}
        found = []
        for profile in sorted({vehicle.get("profile", str) or "car" for vehicle in fleet}):
            own = self._object(tables.get(profile, {}), f"matrices.{profile}.", "matrix")
            if "durations" not in own:
                own.note(f"{own.prefix}durations is missing: travel times must be given, as no router is asked")
            found.append((_matrix(own, "durations"), _matrix(own, "distances")))
        durations, distances = found[0] if found else (None, None)
        if durations is None:
            return None, None
        if not all(np.array_equal(a, b) for pair in found for a, b in zip(pair, found[0], strict=True)):  # type: ignore[arg-type]
            keys.note("profile differs between vehicles, and all must share one table of travel times")
        if distances is not None and len(distances) != len(durations):
            keys.note("the matrices of distances and durations differ in size")
        self._size = len(durations)
        # VROOM keeps the factor's inverse in hundredths.
        return -(-durations * math.floor(100 / min(factors) + 0.5) // 100), distances

    def _vehicle(self, keys: Keys) -> Vehicle:
        keys.get("type", str)
        start, end = (self._depot(keys, name) for name in ("start", "end"))
        if not any(name in keys for name in ("start", "start_index", "end", "end_index")):
            keys.note(f"{keys.prefix}start_index or end_index must be given")
        costs, capacity = self._child(keys, "costs", "costs"), self._amount(keys, "capacity")
        breaks = tuple(map(self._break, self._children(keys, "breaks")))
        _note_repeats(keys, f"{keys.prefix}breaks:", [step.labels for step in breaks])
        window = _span(keys, "time_window", keys.raw("time_window")) if "time_window" in keys else Span(0, LAST_TIME)
        fixed, per_hour = costs.number("fixed", 0, 10**9, int), costs.number("per_hour", 0, 10**9, int)
        rates = fixed or 0, HOUR if per_hour is None else per_hour
        skills = frozenset(_wholes(keys, "skills"))
        return Vehicle(_labels(keys), start, end, capacity, skills, window, breaks, *rates)

    def _depot(self, keys: Keys, name: str) -> Step | None:
        if name not in keys and f"{name}_index" not in keys:
            return None
        labels = self._location(keys, name)
        return Step(labels, labels.get("location_index"))

    def _break(self, keys: Keys) -> Step:
        # Breaks are taken with nothing aboard, which keeps any such limit.
        self._amount(keys, "max_load", optional=True)
        return Step(_labels(keys), None, _window(keys), service=keys.number("service", 0, LAST_TIME, int) or 0)

    def _shipment(self, keys: Keys) -> Shipment:
        keys.need("pickup", "delivery")
        pickup, delivery = (self._stop(self._child(keys, name, "step")) for name in ("pickup", "delivery"))
        priority = keys.number("priority", 0, _MAX_PRIORITY, int) or 0
        amount = self._amount(keys, "amount", optional=True)
        return Shipment(pickup, delivery, amount, frozenset(_wholes(keys, "skills")), priority)

    def _stop(self, keys: Keys) -> Step:
        labels = _labels(keys) | self._location(keys, "location")
        setup, service = (keys.number(name, 0, LAST_TIME, int) or 0 for name in ("setup", "service"))
        return Step(labels, labels.get("location_index"), _window(keys), setup, service)

    def _location(self, keys: Keys, name: str) -> dict[str, Any]:
        keys.need(f"{name}_index")
        point = keys.raw(name)
        if point is not None and not (isinstance(point, list) and len(point) >= 2 and _all(point, float)):
            keys.wrong(name, "[longitude, latitude]")
        return given(location=point, location_index=keys.number(f"{name}_index", 0, self._size - 1, int))

    def _amount(self, keys: Keys, name: str, *, optional: bool = False) -> tuple[int, ...]:
        """The first vehicle's capacity sets how many entries all must have."""
        amount = _wholes(keys, name)
        self._dimensions = len(amount) if self._dimensions is None else self._dimensions
        if len(amount) != self._dimensions and (amount or not optional):
            keys.note(f"{keys.prefix}{name} has {len(amount)} entries, and the first capacity {self._dimensions}")
        return amount or (0,) * self._dimensions

    def _child(self, keys: Keys, name: str, kind: str) -> Keys:
        return self._object(keys.raw(name) if name in keys else {}, f"{keys.prefix}{name}.", kind)

    def _children(self, keys: Keys, name: str, kind: str = "") -> list[Keys]:
        items = keys.get(name, list, "a list in [ ]") or []
        return [self._object(item, f"{keys.prefix}{name}[{number}].", kind) for number, item in enumerate(items)]

    def _object(self, members: object, prefix: str, kind: str) -> Keys:
        table = members if isinstance(members, dict) else {}
        keys = Keys({name: value for name, value in table.items() if value is not None}, prefix)
        if table is not members:
            keys.note(f"{prefix.rstrip('.')} must be an object in {{ }}")
        for name, reason in _UNSUPPORTED.get(kind, {}).items():
            value = keys.raw(name)
            # An empty list or a zero rate asks for nothing. A limit of zero does.
            if value or (value is not None and name.startswith("max_")):
                keys.note(f"{prefix}{name} is not supported: {reason}")
        self._objects.append(keys)
        return keys


def _labels(keys: Keys) -> dict[str, Any]:
    keys.need("id")
    number = keys.raw("id")
    if number is not None and not (type(number) is int and 0 <= number <= _LAST_ID):
        keys.wrong("id", "a whole number, 0 or more")
        number = None
    return given(id=number, description=keys.get("description", str))


def _note_repeats(keys: Keys, noun: str, labels: list[Mapping[str, Any]]) -> None:
    for number, count in Counter(own["id"] for own in labels if "id" in own).items():
        if count > 1:
            keys.note(f"{noun} id {number} is used {count} times")


def _all(items: list[Any], kind: type) -> bool:
    return all(is_kind(item, kind) for item in items)


def _wholes(keys: Keys, name: str) -> tuple[int, ...]:
    items = keys.raw(name)
    if items is None or (isinstance(items, list) and _all(items, int) and min(items, default=0) >= 0):
        return tuple(items or ())
    keys.wrong(name, "a list of whole numbers, 0 or more")
    return ()


def _span(keys: Keys, name: str, pair: object) -> Span:
    if isinstance(pair, list) and len(pair) == 2 and _all(pair, int) and 0 <= pair[0] <= pair[1] <= LAST_TIME:
        return Span(*pair)
    keys.wrong(name, "in the form [start, end], in whole seconds, with the start first")
    return Span(0, LAST_TIME)


def _window(keys: Keys) -> Span:
    pairs = keys.get("time_windows", list, "a list such as [[start, end]]") or [[0, LAST_TIME]]
    if len(pairs) > 1:
        keys.note(f"{keys.prefix}time_windows has {len(pairs)} windows, and only one is supported")
    return _span(keys, "time_windows", pairs[0])


def _matrix(keys: Keys, name: str) -> Matrix | None:
    rows = keys.raw(name)
    if rows is None:
        return None
    if isinstance(rows, list) and rows and all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        for number, row in enumerate(rows):
            if set(map(type, row)) != {int} or min(row) < 0 or max(row) > LAST_TIME:
                keys.note(f"{keys.prefix}{name}[{number}] must hold only whole numbers from 0 to {LAST_TIME:,}")
                return None
        return np.array(rows, dtype=np.int64)
    keys.note(f"{keys.prefix}{name} must be a square matrix: a list of rows, each as long as the list")
    return None
