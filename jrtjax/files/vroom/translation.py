"""A VROOM problem in jrtjax's terms. Any schedule of the day that results keeps all of the problem's rules."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from jrtjax.files.vroom.problem import LAST_TIME, Problem, Shipment, Span, Step, Vehicle
from jrtjax.problem.clock import FOREVER, HOUR
from jrtjax.problem.costs import Costs
from jrtjax.problem.errors import require
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.service import MAX_BREAKS, BreakRule, Service, TripRules, VehicleType
from jrtjax.problem.trips import MAX_LOAD, Place, Trip, Trips, Window

# The ends of routes that have no depot. Leaving the first and reaching the second take no time.
_ANY_START, _ANY_END = Place.named("any start"), Place.named("any end")
_LONGEST = FOREVER // 4


@dataclass(frozen=True)
class Translation:
    """A trip's id is its shipment's position in the file. `vehicles` lists those of each vehicle type, by its name.

    Where `exact`, the day allows all that the problem does, so that a bound on it is a bound on the problem.
    """

    trips: Trips
    service: Service
    travel: TravelTimes
    vehicles: dict[str, list[Vehicle]]
    exact: bool


def translate(problem: Problem) -> Translation:
    horizon, (loads, rooms) = _horizon(problem), _two_dimensions(problem)
    trips = tuple(_trip(str(n), shipment, loads[n], horizon) for n, shipment in enumerate(problem.shipments))
    priced = any((vehicle.fixed, vehicle.per_hour) != (0, HOUR) for vehicle in problem.vehicles)
    alike: dict[VehicleType, list[Vehicle]] = defaultdict(list)
    for vehicle, room in zip(problem.vehicles, rooms, strict=True):
        alike[_vehicle_type(problem, vehicle, room, horizon, priced)].append(vehicle)
    kinds = [replace(kind, name=f"type {n}", count=len(own)) for n, (kind, own) in enumerate(alike.items(), 1)]
    vehicles = {kind.name: own for kind, own in zip(kinds, alike.values(), strict=True)}
    service = Service(tuple(kinds), TripRules(ride_weight=0))
    return Translation(Trips(trips), service, _travel(problem, trips, kinds), vehicles, _is_exact(problem))


def _stops(problem: Problem) -> list[Step]:
    return [step for shipment in problem.shipments for step in (shipment.pickup, shipment.delivery)]


def _horizon(problem: Problem) -> Span:
    """A stretch of time that holds a best solution. Files may count from 1970, and leave windows open at either end."""
    steps = [*_stops(problem), *(step for vehicle in problem.vehicles for step in vehicle.breaks)]
    shifts = [vehicle.window for vehicle in problem.vehicles]
    windows = [*shifts, *(step.window for step in steps)]
    # No route is busy for longer. So none need start sooner before the first deadline, or end later after all opens.
    busy = sum(step.setup + step.service for step in steps) + (len(steps) + 1) * int(problem.durations.max())
    busy, last_opening = min(busy, _LONGEST), max(window.start for window in windows)
    start = max(min(last_opening, *(window.end for window in windows)) - busy, min(shift.start for shift in shifts))
    end = min(last_opening + busy, max(shift.end for shift in shifts), LAST_TIME)
    require(end - start < FOREVER - 2, f"{problem.path}: its time windows span over {FOREVER // 2:,} seconds")
    # A second is spared at each end, for the windows that lie outside.
    return Span(start - 1, end + 1)


def _window(span: Span, horizon: Span) -> Window:
    return Window(*(min(max(time, horizon.start), horizon.end) - horizon.start for time in span))


def _two_dimensions(problem: Problem) -> tuple[list[list[int]], list[list[int]]]:
    """Amounts and capacities as seats and wheelchair places: the dimensions that can bind, in their largest unit."""
    capacities = zip(*(vehicle.capacity for vehicle in problem.vehicles), strict=True)
    binding: dict[tuple[int, ...], None] = {}
    for dimension, room in enumerate(capacities):
        amounts = [shipment.amount[dimension] for shipment in problem.shipments]
        if (total := sum(amounts)) > min(room):
            unit = math.gcd(*amounts)
            column = [min(total, places) // unit for places in room]
            binding[*(min(amount // unit, max(column) + 1) for amount in amounts), *column] = None
    require(len(binding) <= 2, f"{problem.path}: capacity binds in {len(binding)} dimensions, and two are supported")
    require(all(max(own) <= MAX_LOAD for own in binding), f"{problem.path}: a capacity passes {MAX_LOAD:,} units")
    count = len(problem.shipments)
    rows = [[own[row] for own in binding] + [0] * (2 - len(binding)) for row in range(count + len(problem.vehicles))]
    return rows[:count], rows[count:]


def _place(step: Step | None, otherwise: Place = _ANY_START) -> Place:
    return Place.named(str(step.index)) if step else otherwise


def _skills(numbers: frozenset[int]) -> tuple[str, ...]:
    return tuple(f"skill {number}" for number in sorted(numbers))


def _trip(name: str, shipment: Shipment, load: Sequence[int], horizon: Span) -> Trip:
    on, off = shipment.pickup, shipment.delivery
    return Trip(
        name,
        *(_place(on), _place(off)),
        *(_window(on.window, horizon), _window(off.window, horizon)),
        seats=load[0],
        wheelchairs=load[1],
        boarding=min(on.setup + on.service, FOREVER - 1),
        alighting=min(off.setup + off.service, FOREVER - 1),
        needs=_skills(shipment.skills),
        priority=shipment.priority,
    )


def _vehicle_type(problem: Problem, vehicle: Vehicle, room: Sequence[int], horizon: Span, priced: bool) -> VehicleType:
    """The shift starts as the vehicle's window opens, since waiting is free. Its breaks then lie at fixed times."""
    hours = _window(
        Span(max(vehicle.window.start, horizon.start + 1), min(vehicle.window.end, horizon.end - 1)), horizon
    )
    breaks = _breaks(problem, vehicle, hours, horizon)
    return VehicleType(
        name="",
        count=1,
        seats=room[0],
        wheelchairs=room[1],
        depot=_place(vehicle.start),
        end_depot=_place(vehicle.end, _ANY_END),
        earliest_start=hours.earliest,
        latest_start=hours.earliest,
        latest_end=hours.latest,
        max_duration=max(1, hours.latest - hours.earliest),
        driver_break=breaks[0] if breaks else None,
        later_breaks=tuple(breaks[1:]),
        features=_skills(vehicle.skills),
        costs=Costs(per_shift=vehicle.fixed, per_driving_hour=vehicle.per_hour) if priced else None,
    )


def _breaks(problem: Problem, vehicle: Vehicle, hours: Window, horizon: Span) -> list[BreakRule]:
    """VROOM takes every break, so each window leaves time for the later ones, even after a route that ends early."""
    who = f"{problem.path}: the breaks of vehicle {vehicle.labels['id']}"
    require(len(vehicle.breaks) <= MAX_BREAKS, f"{who} are more than the {MAX_BREAKS} that are supported")
    windows, lengths = [_window(step.window, horizon) for step in vehicle.breaks], [s.service for s in vehicle.breaks]
    earliest, latest, free, due = [], [], hours.earliest, hours.latest
    for window, length in zip(windows, lengths, strict=True):
        earliest.append(max(free, window.earliest))
        free = earliest[-1] + max(1, length)
    for window, length in zip(windows[::-1], lengths[::-1], strict=True):
        latest.append(due := min(due - max(1, length), window.latest))
    rules = list(zip(lengths, earliest, latest[::-1], strict=True))
    require(all(opens <= closes for _, opens, closes in rules), f"{who} do not fit, in order, in its time_window")
    start = hours.earliest
    return [
        BreakRule(max(1, length), opens - start, closes - start, on_the_way=True) for length, opens, closes in rules
    ]


def _travel(problem: Problem, trips: Sequence[Trip], kinds: Sequence[VehicleType]) -> TravelTimes:
    places = {p for kind in kinds for p in (kind.depot, kind.last_depot)}.union(*((t.pickup, t.dropoff) for t in trips))
    rows = sorted(int(place.key) for place in places - {_ANY_START, _ANY_END})
    index = {Place.named(str(row)): number for number, row in enumerate(rows)}
    seconds = np.minimum(problem.durations[np.ix_(rows, rows)], FOREVER - 1)
    if not places.isdisjoint({_ANY_START, _ANY_END}):
        index |= {_ANY_START: len(rows), _ANY_END: len(rows) + 1}
        seconds = np.pad(seconds, (0, 2), constant_values=FOREVER - 1)
        seconds[-2, :] = seconds[:, -1] = 0
    return TravelTimes(index, seconds.astype(np.int32), metric=False)


def _is_exact(problem: Problem) -> bool:
    """Unlike the day, VROOM skips the setup of a stop at the place of the one before, and takes breaks anywhere."""
    starts = [vehicle.start for vehicle in problem.vehicles if vehicle.start]
    visits = Counter(step.index for step in (*_stops(problem), *starts))
    may_skip_setup = any(step.setup and visits[step.index] > 1 for step in _stops(problem))
    return not may_skip_setup and not any(vehicle.breaks for vehicle in problem.vehicles)
