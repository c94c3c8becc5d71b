"""What describes a stop without its arcs, relative to its own day."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from jrtjax.learn.features.chunks import Singles
from jrtjax.learn.features.pairs import twin_of
from jrtjax.problem.day import Day, Floats

Columns = dict[str, NDArray[Any]]


def squash(values: NDArray[Any], unit: float) -> Singles:
    """Into (-1, 1), with `unit` at a half. Bounding keeps a new city's features in the trained range."""
    singles = values.astype(np.float32)
    singles /= np.abs(singles) + np.float32(unit)
    return singles


def time_unit(day: Day) -> float:
    """What a stop typically takes: its dwell and half a direct ride. All times are measured in this."""
    return max(1.0, float(_work(day).mean()) / 2)


def stop_columns(day: Day) -> Columns:
    stops = np.arange(2 * day.size, dtype=np.int32)
    unit, work = time_unit(day), _work(day)
    direct = work - day.dwell[: day.size] - day.dwell[day.size : 2 * day.size]
    middle = _middle(day)
    return {
        "is_pickup": stops < day.size,
        "window": squash((day.latest - day.earliest)[stops], 2 * unit),
        "dwell": squash(day.dwell[stops], unit),
        "direct_ride": squash(np.tile(direct, 2), unit),
        "time_to_other_stop": squash(np.abs(middle[twin_of(day, stops)] - middle), 2 * unit),
        "spare_ride": squash(np.tile(day.max_ride - direct, 2), 3 * unit),
        "time_of_day": np.searchsorted(np.sort(middle), middle) / len(stops),
        "depot_travel": squash(_depot_travel(day), unit),
        "load": np.tile(_load(day), 2),
        "day_size": squash(np.full(len(stops), day.size), 250),
        **_demand_columns(day, work, unit),
    }


def _work(day: Day) -> Floats:
    pickups = np.arange(day.size, dtype=np.int32)
    dropoffs = pickups + day.size
    return day.drive(pickups, dropoffs).astype(np.float64) + day.dwell[pickups] + day.dwell[dropoffs]


def _middle(day: Day) -> Floats:
    return (day.earliest + day.latest)[: 2 * day.size] / 2


def _depot_travel(day: Day) -> NDArray[Any]:
    """From the nearest depot to a pickup, and from a drop-off to it."""
    pickups, dropoffs, depots = np.split(day.place, [day.size, 2 * day.size])
    out, back = day.travel[np.ix_(depots, pickups)], day.travel[np.ix_(dropoffs, day.last_place)]
    return np.concatenate([out.min(axis=0), back.min(axis=1)])


def _load(day: Day) -> Floats:
    """The share of the largest vehicle that the party fills."""
    seats = max(1, *(vehicle.seats for vehicle in day.fleet))
    wheelchairs = max(1, *(vehicle.wheelchairs for vehicle in day.fleet))
    return np.minimum(1, np.maximum(day.seats / seats, day.wheelchairs / wheelchairs))


def _demand_columns(day: Day, work: Floats, unit: float) -> Columns:
    """Demand against the fleet: over the day, around the stop's time, and at the times of the rider's other trips."""
    supply = max(1, sum(v.count * min(v.max_duration, v.latest_end - v.earliest_start) for v in day.fleet))
    near = _vehicles_busy(day, work, 2 * unit) / max(1, day.vehicles)
    wide = _vehicles_busy(day, work, 8 * unit) / max(1, day.vehicles)
    legs = np.bincount(day.rider)[day.rider]

    def of_rider(values: NDArray[Any]) -> Floats:
        return np.tile(np.bincount(day.rider, values)[day.rider] / legs, 2)

    return {
        "day_demand": squash(np.full(2 * day.size, work.sum() / supply), 1),
        "demand_now": squash(near, 1),
        "demand_around": squash(wide, 1),
        "rider_trips": np.tile(1 / legs, 2),
        "rider_work": squash(of_rider(work), 2 * unit),
        "rider_demand": squash(of_rider(wide[: day.size]), 1),
        "rider_quietest": squash(np.tile(_least_of_rider(day, wide[: day.size]), 2), 1),
    }


def _least_of_rider(day: Day, values: Floats) -> Floats:
    least = np.full(day.size, np.inf)
    np.minimum.at(least, day.rider, values)
    return least[day.rider]


def _vehicles_busy(day: Day, work: Floats, reach: float) -> Floats:
    """How many vehicles the stops within `reach` of each stop's time would take, if no ride were shared."""
    middle = _middle(day)
    order = np.argsort(middle)
    total = np.concatenate([[0], np.cumsum(np.tile(work / 2, 2)[order])])
    first, last = np.searchsorted(middle[order], [middle - reach, middle + reach])
    return (total[last] - total[first]) / (2 * reach)
