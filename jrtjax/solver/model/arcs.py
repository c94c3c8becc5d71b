"""The arcs that a schedule could use, and sets of arcs."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.day import Arcs, Day, Flags, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.instance import instance_of
from pricing.model.deadline import Deadline
from pricing.routes.arcs import all_arcs, closest_arcs, servable_trips

# Arcs grow with the square of the day, so a larger one keeps only each stop's closest.
COMPLETE_TRIPS = 1000
CITY_ARCS = 600_000
FEWEST_PER_STOP = 12


def servable(day: Day) -> Flags:
    """By trip: whether a vehicle could serve it alone, on shortest times. If not, no route can."""
    return servable_trips(instance_of(day))


def possible_trips(day: Day) -> Flags:
    """By trip: whether each of its rider's trips is servable, or may go by taxi."""
    return ~np.isin(day.rider, day.rider[~servable(day) & np.isinf(day.fare)])


def feasible_arcs(day: Day, per_stop: int | None = None, budget: Budget | None = None) -> Arcs:
    """The arcs that pass exact tests on their two trips. With `per_stop`, only so many out of and into each stop.

    Those take seconds to find on a city's day, so `budget` may end the search for them.
    """
    if per_stop is None and day.size <= COMPLETE_TRIPS:
        return Arcs(*all_arcs(instance_of(day)), complete=True)
    per_stop = per_stop or max(FEWEST_PER_STOP, CITY_ARCS // (4 * day.size))
    return _from_keys(_keys(*closest_arcs(instance_of(day), per_stop, budget.deadline if budget else Deadline(np.inf))))


def complete_graph_size(trips: int) -> int:
    """The paper's count of a day's arcs, feasible or not."""
    return 4 * trips**2 - trips


def arcs_of(tours: Iterable[Tour]) -> Arcs:
    """The distinct arcs that the tours drive."""
    pairs = np.array([pair for tour in tours for pair in pairwise(tour.nodes)], dtype=np.int32).reshape(-1, 2)
    return _from_keys(_keys(pairs[:, 0], pairs[:, 1]))


def among(arcs: Arcs, others: Arcs) -> Flags:
    """For each of `arcs`: whether `others` has it too."""
    return np.isin(_keys(arcs.tail, arcs.head), _keys(others.tail, others.head))


def rank_within(stops: Ints, cost: NDArray[Any]) -> Ints:
    """0 for the cheapest arc of each stop, 1 for the next. Equal costs rank in the order given."""
    count = len(stops)
    if count == 0:
        return np.zeros(0, dtype=np.int32)
    # Sorting one packed integer is several times as quick as sorting by two keys.
    index_bits = count.bit_length()
    cost_bits = min(30, 62 - index_bits - int(stops.max()).bit_length())
    above_least = cost.astype(np.float64) - cost.min()
    level = (above_least * ((2**cost_bits - 1) / max(above_least.max(), 1e-9))).astype(np.int64)
    position = np.arange(count)
    keys = np.sort((stops.astype(np.int64) << cost_bits | level) << index_bits | position)
    degree = np.bincount(stops)
    rank = np.empty(count, dtype=np.int32)
    rank[keys & (2**index_bits - 1)] = position - np.repeat(np.cumsum(degree) - degree, degree)
    return rank


def _keys(tail: Ints, head: Ints) -> NDArray[np.int64]:
    return tail.astype(np.int64) << 32 | head


def _from_keys(keys: NDArray[np.int64]) -> Arcs:
    distinct = np.unique(keys)
    return Arcs((distinct >> 32).astype(np.int32), (distinct & 0xFFFFFFFF).astype(np.int32), complete=False)
