"""Lagrangian bounds on the trips that any schedule serves (Geoffrion 1974).

Give each trip any price from zero up, such as its dual value. A served rider counts for at most the prices of its trips
plus whatever they leave of its number of trips. The prices of all served trips add up to at most a ceiling for each
vehicle. A trip that may go by taxi has its price cut to the dual value of a taxi, which is counted once for each taxi.
"""

import math
from collections.abc import Sequence

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats
from jrtjax.solver.columns.shifts import limits_overlap
from jrtjax.solver.columns.side_rows import Duals
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.objective import shift_length

# Far above the error of the sums, so that rounding down stays true.
_MARGIN = 1e-6


def rounded_down(bound: float) -> int:
    return math.floor(bound + _MARGIN)


class Certificate:
    """The proofs found so far. Each holds at any fleet size, provided that a type with no vehicles gets none."""

    def __init__(self, day: Day, arcs: Arcs | None = None) -> None:
        self._day, self._possible = day, possible_trips(day)
        self._legs = np.bincount(day.rider, self._possible).astype(float)
        self._own_counts, self._own_bound = [vehicle.count for vehicle in day.fleet], math.inf
        self._proofs: list[tuple[Floats, Floats, float]] = []
        seconds = least_seconds(day, arcs)
        self.add(seconds, np.array([shift_length(vehicle) for vehicle in day.fleet], dtype=float))
        if limits_overlap(day):
            hours = max(kind.latest_end for kind in day.fleet) - min(kind.earliest_start for kind in day.fleet)
            self.add(seconds, np.zeros(len(day.fleet)), day.max_at_once * hours)

    @property
    def unrounded(self) -> float:
        """For the day's own fleet."""
        return self._least(self._own_counts)

    @property
    def bound(self) -> int:
        return rounded_down(self.unrounded)

    def add(self, prices: Floats, ceilings: Floats, offset: float = 0.0) -> None:
        """The prices of the trips in vans add up to at most `offset`, plus each van's ceiling, which is by type."""
        day = self._day
        for taxi_dual in taxi_duals(day, prices) if np.isfinite(ceilings).all() else ():
            paid = _paid_by_rider(day, prices * self._possible, taxi_dual)
            self._proofs.append((paid, np.maximum(0.0, ceilings), offset + taxi_dual * day.taxis))

    def add_for_own_fleet(self, bound: float) -> None:
        """A bound that holds only with the day's own vehicles, or fewer."""
        self._own_bound = min(self._own_bound, bound)

    def at(self, counts: Sequence[int]) -> int:
        """The bound with so many vehicles of each type."""
        return rounded_down(self._least(counts))

    def _least(self, counts: Sequence[int]) -> float:
        totals = ((paid, float(ceilings @ counts) + offset) for paid, ceilings, offset in self._proofs)
        least = min(_least_over_scales(self._legs, *total) for total in totals)
        return min(least, self._own_bound) if np.less_equal(counts, self._own_counts).all() else least


def lagrangian_bound(day: Day, duals: Duals, ceilings: Floats, offset: float, rider_limits: Floats) -> float:
    """For the schedules that keep the side rows, and that serve each rider within the least and the most."""
    possible, taxi_dual = possible_trips(day), float(duals.vehicles[day.taxi :].sum())
    unpaid = np.bincount(day.rider, possible) - _paid_by_rider(day, duals.trips * possible, taxi_dual)
    vans = sum(kind.count * max(0.0, ceiling) for kind, ceiling in zip(day.fleet, ceilings, strict=True) if kind.count)
    return float((rider_limits * unpaid).max(axis=0).sum() + vans + offset + taxi_dual * day.taxis)


def _paid_by_rider(day: Day, prices: Floats, taxi_dual: float) -> Floats:
    return np.bincount(day.rider, np.where(np.isfinite(day.fare), np.minimum(prices, taxi_dual), prices)).astype(float)


def _least_over_scales(legs: Floats, paid: Floats, fleet_total: float) -> float:
    """A proof holds with all its prices scaled alike. The best scale is zero, or one that just pays for a rider."""
    priced = np.flatnonzero(paid > _MARGIN)
    priced = priced[np.argsort(legs[priced] / paid[priced])]
    scales = legs[priced] / paid[priced]
    legs_left = legs.sum() - np.cumsum(legs[priced])
    paid_left = np.append(np.cumsum(paid[priced][::-1])[::-1], 0.0)[1:]
    return float(np.min(legs_left + scales * (fleet_total - paid_left), initial=legs.sum()))


def taxi_duals(day: Day, savings: Floats) -> list[float]:
    """Dual values of the cap on taxis to try, given what each trip would save by one. Each gives a proof."""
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
