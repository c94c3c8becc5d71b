"""Proofs that no schedule serves more than so many trips.

Give each trip any price from zero up. A served rider counts for at most its trips' prices plus whatever of its trips
is left unpaid, and the prices of all served trips add up to at most each vehicle's dearest route.
A trip that may go by taxi has its price cut to a toll, which is counted once for each taxi.
"""

import math
from collections.abc import Sequence

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.objective import shift_length

# Far above the error of the sums, so that rounding down stays true.
_MARGIN = 1e-6


class Certificate:
    """The proofs found so far. Each holds at any fleet size, provided that a type with no vehicles gets none."""

    def __init__(self, day: Day, arcs: Arcs | None = None) -> None:
        self._day, self._possible = day, possible_trips(day)
        self._legs = np.bincount(day.rider, self._possible).astype(float)
        self._proofs: list[tuple[Floats, Floats, float]] = []
        self.add(least_seconds(day, arcs), np.array([shift_length(vehicle) for vehicle in day.fleet], dtype=float))

    @property
    def bound(self) -> int:
        """For the day's own fleet."""
        return self.at([vehicle.count for vehicle in self._day.fleet])

    def add(self, prices: Floats, ceilings: Floats) -> None:
        """`ceilings` says, by vehicle type, that no route's trips have prices that sum to more."""
        day = self._day
        for toll in taxi_tolls(day, prices) if np.isfinite(ceilings).all() else ():
            cut = np.where(np.isfinite(day.fare), np.minimum(prices, toll), prices)
            paid = np.bincount(day.rider, cut * self._possible).astype(float)
            self._proofs.append((paid, np.maximum(0.0, ceilings), toll * day.taxis))

    def at(self, counts: Sequence[int]) -> int:
        """The bound with so many vehicles of each type."""
        totals = ((paid, float(ceilings @ counts) + tolls) for paid, ceilings, tolls in self._proofs)
        return math.floor(min(_least_over_scales(self._legs, *total) for total in totals) + _MARGIN)


def _least_over_scales(legs: Floats, paid: Floats, fleet_total: float) -> float:
    """A proof holds with all its prices scaled alike. The best scale is zero, or one that just pays for a rider."""
    priced = np.flatnonzero(paid > _MARGIN)
    priced = priced[np.argsort(legs[priced] / paid[priced])]
    scales = legs[priced] / paid[priced]
    legs_left = legs.sum() - np.cumsum(legs[priced])
    paid_left = np.append(np.cumsum(paid[priced][::-1])[::-1], 0.0)[1:]
    return float(np.min(legs_left + scales * (fleet_total - paid_left), initial=legs.sum()))


def taxi_tolls(day: Day, savings: Floats) -> list[float]:
    """Charges on each taxi to try, given what each trip would save by one. Any charge from zero up gives a proof."""
    savings = np.sort(savings[np.isfinite(day.fare) & (savings > 0)])[::-1]
    return [0.0, *np.unique(savings[day.taxis :: 1 + day.size // 20][:8]).tolist()]


def least_drives(day: Day, arcs: Arcs | None) -> Floats:
    """By trip: the shortest drives to its two stops. They are known only where `arcs` has every feasible arc."""
    n = day.size
    if arcs is None or not arcs.complete:
        return np.zeros(n)
    drives = day.drive(arcs.tail, arcs.head)
    approach = np.full(2 * n, float(drives.max(initial=0)))
    approach[:n] = day.travel[np.ix_(day.place[2 * n :], day.place[:n])].min(axis=0)
    np.minimum.at(approach, arcs.head, drives)
    return approach[:n] + approach[n:]


def least_seconds(day: Day, arcs: Arcs | None) -> Floats:
    """By trip: the time that it takes out of any shift, at the quickest hour."""
    fastest = min([1.0, *(period.factor for period in day.periods)])
    return day.dwell[: day.size] + day.dwell[day.size : 2 * day.size] + fastest * least_drives(day, arcs)
