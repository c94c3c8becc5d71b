"""Part of a day as a day of its own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jrtjax.problem.day import Day
from jrtjax.problem.trips import Trips

_BY_NODE = ("place", "earliest", "latest", "dwell", "door")
_BY_TRIP = ("seats", "wheelchairs", "max_ride", "must_serve", "group", "fare")


def part_of(day: Day, trips: Sequence[int], vehicles: Sequence[int]) -> Day:
    """Only these trips and vehicle types, numbered in the order given. The matrices are shared."""
    kept = np.array(trips, dtype=np.intp)
    nodes = np.concatenate([kept, day.size + kept, 2 * day.size + np.array(vehicles, dtype=np.intp)])
    renumbered = np.full(day.size, -1, dtype=np.int32)
    renumbered[kept] = np.arange(len(kept))
    pairs = renumbered[day.leg_order]
    next_leg = np.where(day.next_leg[kept] < 0, -1, renumbered[day.next_leg[kept]])
    return replace(
        day,
        trips=Trips(tuple(day.trips[index] for index in trips)),
        fleet=tuple(day.fleet[vehicle] for vehicle in vehicles),
        rider=np.unique(day.rider[kept], return_inverse=True)[1].astype(np.int32),
        leg_order=pairs[(pairs >= 0).all(axis=1)],
        end_place=day.end_place[list(vehicles)],
        next_leg=next_leg,
        waits=day.waits[kept] & (next_leg >= 0),
        **{name: getattr(day, name)[nodes] for name in _BY_NODE},
        **{name: getattr(day, name)[kept] for name in _BY_TRIP},
    )


def with_own_tables(day: Day) -> Day:
    """With matrices of its own places alone, which are quicker to read than a large day's tables."""
    places, index = np.unique(np.append(day.place, day.last_place), return_inverse=True)
    cells, nodes = np.ix_(places, places), len(day.place)
    travel = np.ascontiguousarray(day.travel[cells], dtype=np.int32)
    shortest = travel if day.shortest is day.travel else np.ascontiguousarray(day.shortest[cells], dtype=np.int32)
    place, end_place = np.split(index.astype(np.int32), [nodes])
    return replace(day, place=place, end_place=end_place, travel=travel, shortest=shortest)
