"""The benchmark formats of Cordeau and of Li and Lim, as trips and a service."""

import math
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from jrtjax.files.text import read_text
from jrtjax.problem.clock import FOREVER
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.travel import TravelSettings
from jrtjax.problem.limits import MAX_INSTANCE_BYTES, MAX_TRIPS
from jrtjax.problem.messages import refuse, shown
from jrtjax.problem.service import Service, TripRules, VehicleType
from jrtjax.problem.trips import Place, Trip, Trips, Window

_FINEST_SCALE = 10_000
_NUMBER = re.compile(r"[-+]?([0-9]{1,12}(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")


class _Node(NamedTuple):
    line: int
    number: float
    x: float
    y: float
    service: float
    load: float
    earliest: float
    latest: float


@dataclass(frozen=True)
class _Instance:
    vehicles: float
    capacity: float
    depot: _Node
    pairs: list[tuple[_Node, _Node]]
    longest_route: float
    longest_ride: float | None = None


def read_instance(path: str | os.PathLike[str], format: str) -> tuple[Trips, Service]:
    """A "cordeau" or "li-lim" instance. Its times are scaled to ticks, and rounded so that no rule is loosened."""
    require(format in ("cordeau", "li-lim"), f"unknown format {shown(format)}; use cordeau or li-lim")
    header, rows = _numbers(path, *((5, 7) if format == "cordeau" else (3, 9)))
    try:
        return _scaled(_cordeau(header, rows, Path(path).name) if format == "cordeau" else _li_lim(header, rows))
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _numbers(path: str | os.PathLike[str], header_width: int, width: int) -> tuple[list[float], dict[int, list[float]]]:
    """The header, and the rows by line number."""
    rows: dict[int, list[float]] = {}
    faults: list[str] = []
    for line, text in enumerate(read_text(path, MAX_INSTANCE_BYTES).split("\n"), 1):
        if not (words := text.split()):
            continue
        expected = width if rows or faults else header_width
        if len(words) == expected and all(map(_NUMBER.fullmatch, words)):
            rows[line] = [float(word) for word in words]
        else:
            faults.append(f"line {line}: expected {expected} numbers")
        require(len(rows) + len(faults) <= 2 * MAX_TRIPS + 3, f"{path} passes the limit of {MAX_TRIPS:,} trips")
    refuse(str(path), faults, "Is --format right?")
    require(len(rows) >= 2, f"{path} needs a header line and a depot line")
    return rows.pop(min(rows)), rows


def _cordeau(header: list[float], rows: dict[int, list[float]], name: str) -> _Instance:
    vehicles, stated, longest_route, capacity, longest_ride = header
    depot, *stops = _in_order([_Node(line, *row) for line, row in rows.items()])
    if len(stops) % 2:
        end = stops.pop()
        require(end.load == 0 and (end.x, end.y) == (depot.x, depot.y), f"line {end.line}: the file is cut short")
        depot = depot._replace(latest=min(depot.latest, end.latest))
    elif _closes_with_longest_route(name, depot, stops, longest_route):
        depot = depot._replace(latest=min(depot.latest, longest_route))
    count = len(stops) // 2
    require(stated in (count, 2 * count), f"the header promises {stated:g} nodes, but {len(stops)} follow the depot")
    pairs = list(zip(stops[:count], stops[count:], strict=True))
    return _Instance(vehicles, capacity, depot, pairs, longest_route, longest_ride)


def _closes_with_longest_route(name: str, depot: _Node, stops: list[_Node], longest_route: float) -> bool:
    """True of the a and b sets, and not of the R set. A renamed file is known by where its depot lies."""
    if family := re.match(r"([ab])[0-9]|r[0-9]|pr[0-9]", name.lower()):
        return bool(family[1])
    return (depot.x, depot.y) == (0, 0) and all(stop.earliest <= longest_route for stop in stops)


def _li_lim(header: list[float], rows: dict[int, list[float]]) -> _Instance:
    nodes = _in_order(
        [_Node(line, n, x, y, dwell, load, a, b) for line, (n, x, y, load, a, b, dwell, *_) in rows.items()]
    )
    siblings = {node.number: tuple(rows[node.line][7:]) for node in nodes}
    pairs = []
    for node in nodes[1:]:
        pickup, delivery = siblings[node.number]
        other, answer = (pickup, (0, node.number)) if pickup else (delivery, (node.number, 0))
        require(other and siblings.get(other) == answer, f"line {node.line}: its sibling does not name it in return")
        if not pickup:
            pairs.append((node, nodes[int(delivery)]))
    return _Instance(header[0], header[1], nodes[0], pairs, nodes[0].latest)


def _in_order(nodes: list[_Node]) -> list[_Node]:
    for number, node in enumerate(nodes):
        require(node.number == number, f"line {node.line}: expected node {number}")
    return nodes


def _scaled(instance: _Instance) -> tuple[Trips, Service]:
    scale, depot = _time_scale(instance), instance.depot
    require(instance.vehicles.is_integer() and instance.capacity.is_integer(), "vehicles and seats must be whole")
    hours = _window(depot, scale)
    longest = max(1, _down(instance.longest_route, scale))
    count, seats = int(instance.vehicles), int(instance.capacity)
    vehicle = VehicleType("vehicle", count, seats, Place(depot.y, depot.x), hours.earliest, hours.latest, longest)
    max_ride = None if instance.longest_ride is None else _down(instance.longest_ride, scale)
    rules = TripRules(max_ride=max_ride, ride_weight=0)
    trips = Trips(tuple(_trip(pickup, dropoff, scale) for pickup, dropoff in instance.pairs))
    return trips, Service((vehicle,), rules, TravelSettings(time_scale=scale))


def _time_scale(instance: _Instance) -> int:
    nodes = [instance.depot, *(node for pair in instance.pairs for node in pair)]
    widest = 2 * max(math.hypot(node.x - instance.depot.x, node.y - instance.depot.y) for node in nodes)
    times = (max(node.latest, node.service) for node in nodes)
    largest = max(widest, instance.longest_route, instance.longest_ride or 0, *times) + 1
    scale = _FINEST_SCALE
    while scale and largest * scale >= FOREVER:
        scale //= 10
    require(scale, f"its times or distances pass the limit of {FOREVER:,}")
    return scale


def _trip(pickup: _Node, dropoff: _Node, scale: int) -> Trip:
    balanced = pickup.load.is_integer() and 0 <= pickup.load == -dropoff.load
    require(balanced, f"line {pickup.line}: its load must be whole, and be set down on line {dropoff.line}")
    return Trip(
        str(int(pickup.number)),
        *(Place(pickup.y, pickup.x), Place(dropoff.y, dropoff.x)),
        *(_window(pickup, scale), _window(dropoff, scale)),
        seats=int(pickup.load),
        boarding=_up(pickup.service, scale),
        alighting=_up(dropoff.service, scale),
    )


def _window(node: _Node, scale: int) -> Window:
    require(node.earliest >= 0, f"line {node.line}: a time is negative")
    earliest, latest = _up(node.earliest, scale), _down(node.latest, scale)
    require(earliest <= latest, f"line {node.line}: the window ends before it starts")
    return Window(earliest, latest)


def _up(time: float, scale: int) -> int:
    return math.ceil(round(time * scale, 6))


def _down(time: float, scale: int) -> int:
    return math.floor(round(time * scale, 6))
