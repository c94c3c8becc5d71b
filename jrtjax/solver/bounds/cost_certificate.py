"""Lagrangian bounds on the cost of any schedule of so many trips.

Give each trip any price, such as its dual value. A route costs at least its trips' prices less its type's ceiling, and
a taxi at least its fare. So a schedule costs at least the lesser of price and fare for each of its trips, less each
vehicle's ceiling.
"""

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats
from jrtjax.solver.bounds.certificate import least_drives, least_seconds, taxi_duals
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.objective import operating_costs, shift_length


class CostCertificate:
    """The proofs found so far, for the day's own fleet. `at` may be called while another thread adds one."""

    def __init__(self, day: Day, arcs: Arcs | None = None) -> None:
        self._day, self._possible = day, possible_trips(day)
        self._legs = np.bincount(day.rider, self._possible).astype(float)
        # Each is the least cost of the first so many trips, at the points where its slope changes.
        self._proofs: list[tuple[Floats, Floats]] = []
        # Each holds at any fleet size, so another certificate may be given them.
        self.added: list[tuple[Floats, Floats, float]] = []
        self.add(_least_costs(day, arcs), np.zeros(len(day.fleet)))

    def add(self, prices: Floats, ceilings: Floats, offset: float = 0.0) -> None:
        """The prices of the trips in vans pass the vans' cost by at most `offset`, plus each van's ceiling."""
        self.added.append((prices, ceilings, offset))
        day, legs = self._day, self._legs[self._legs > 0]
        if not np.isfinite(ceilings).all():
            return
        fleet_total = offset + np.maximum(0.0, ceilings) @ [min(vehicle.count, day.size) for vehicle in day.fleet]
        for taxi_dual in taxi_duals(day, prices - day.fare):
            least = np.where(self._possible, np.minimum(prices, day.fare + taxi_dual), 0)
            paid = np.bincount(day.rider, least)[self._legs > 0]
            order = np.argsort(paid / legs)
            total = np.append(0, np.cumsum(paid[order])) - fleet_total - taxi_dual * day.taxis
            self._proofs.append((np.append(0, np.cumsum(legs[order])), total))

    def at(self, trips: int) -> float:
        """The cheapest riders first, and a share of the last."""
        return max(0.0, *(float(np.interp(trips, *proof)) for proof in self._proofs))


def _least_costs(day: Day, arcs: Arcs | None) -> Floats:
    """By trip: what the time that it takes out of any shift costs, on the cheapest type that may take it."""
    seconds, drives = least_seconds(day, arcs), least_drives(day, arcs)
    costs = [
        np.where(
            allowed, seconds * (rates.paid + rates.shift / max(1, shift_length(kind))) + drives * rates.driving, np.inf
        )
        for kind, rates, allowed in zip(day.fleet, operating_costs(day).rates, day.allowed.T, strict=True)
        if kind.count
    ]
    least = np.min([*costs, np.full(day.size, np.inf)], axis=0)
    return np.where(np.isfinite(least), least, np.where(np.isfinite(day.fare), day.fare, 0))
