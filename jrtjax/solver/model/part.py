"""Part of a day as a day of its own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jrtjax.problem.day import Day
from jrtjax.problem.trips import Trips

_BY_NODE = ("place", "earliest", "latest", "dwell", "door")
_BY_TRIP = ("seats", "wheelchairs", "max_ride", "must_serve", "group", "fare", "priority")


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
