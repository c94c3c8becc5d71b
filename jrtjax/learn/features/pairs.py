"""How well an arc's two trips go together, in the best order of their four stops that drives the arc."""

from itertools import pairwise

import numpy as np

from jrtjax.learn.features.chunks import Singles
from jrtjax.problem.day import Day, Ints


def twin_of(day: Day, stops: Ints) -> Ints:
    """The other stop of the same trip."""
    return np.where(stops < day.size, stops + day.size, stops - day.size)


def pair_measures(day: Day, tail: Ints, head: Ints) -> Singles:
    """Rows of seconds: driving beyond the two direct rides, forced waiting, and how far the start can move."""
    tail_twin, head_twin = twin_of(day, tail), twin_of(day, head)
    boards, next_boards = tail < day.size, head < day.size
    # Pickups still to be made come before the arc, and drop-offs still to be made after it.
    first, second = np.where(boards, head_twin, tail_twin), np.where(boards, tail_twin, head_twin)
    before = 2 - boards.astype(np.int32) - next_boards
    one = _drive_through(day, _order(tail, head, first, second, before))
    swap = before != 1
    other = _drive_through(
        day, _order(tail, head, np.where(swap, second, first), np.where(swap, first, second), before)
    )
    in_time, other_in_time = one[:, 2] >= 0, other[:, 2] >= 0
    better = np.where(in_time == other_in_time, other[:, 0] < one[:, 0], other_in_time)
    best = np.where(better[:, None], other, one)
    trips = np.arange(day.size, dtype=np.int32)
    direct = np.tile(day.drive(trips, trips + day.size), 2)
    best[:, 0] -= direct[tail] + direct[head]
    best[tail_twin == head] = 0
    return best


def _order(tail: Ints, head: Ints, first: Ints, second: Ints, before: Ints) -> list[Ints]:
    """The four stops, when so many of `first` and `second` come before the arc."""
    none, both = before == 0, before == 2
    return [
        np.where(none, tail, first),
        np.where(none, head, np.where(both, second, tail)),
        np.where(none, first, np.where(both, tail, head)),
        np.where(both, head, second),
    ]


def _drive_through(day: Day, stops: list[Ints]) -> Singles:
    """Driving, forced waiting and slack, which is negative where the order cannot keep its windows."""
    earliest, latest, dwell = (times.astype(np.float32) for times in (day.earliest, day.latest, day.dwell))
    soonest, last = earliest[stops[0]], latest[stops[0]]
    slack = last - soonest
    driving, waiting = np.zeros_like(slack), np.zeros_like(slack)
    for origin, stop in pairwise(stops):
        travel = day.drive(origin, stop).astype(np.float32)
        step, opens, closes = travel + dwell[origin], earliest[stop], latest[stop]
        driving += travel
        waiting += np.maximum(opens - last - step, 0)
        soonest = np.maximum(soonest + step, opens)
        last = np.clip(last + step, opens, closes)
        slack = np.minimum(slack, closes - soonest)
    return np.column_stack([driving, waiting, slack])
