"""What ranks schedules that serve as many trips: money where the service has rates, and otherwise time."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jrtjax.problem.clock import FOREVER, HOUR
from jrtjax.problem.costs import Costs
from jrtjax.problem.day import Day, Floats
from jrtjax.problem.service import VehicleType


class Rates(NamedTuple):
    """What a route costs: once, for each second of its shift, and for each second of driving."""

    shift: float = 0.0
    paid: float = 0.0
    driving: float = 0.0
    least_paid: int = 0

    def of_route(self, length: int, driving: int) -> float:
        return self.shift + self.paid * max(length, self.least_paid) + self.driving * driving


@dataclass(frozen=True, eq=False)
class Objective:
    """`rates` is by vehicle type and `fare` by trip. `ride` is for a second of one trip aboard."""

    rates: tuple[Rates, ...]
    fare: Floats
    ride: float = 0.0

    def times(self, factor: float) -> "Objective":
        rates = (Rates(factor * r.shift, factor * r.paid, factor * r.driving, r.least_paid) for r in self.rates)
        return Objective(tuple(rates), factor * self.fare, factor * self.ride)

    def plus(self, driving: float = 0.0, ride: float = 0.0) -> "Objective":
        rates = (own._replace(driving=own.driving + driving) for own in self.rates)
        return Objective(tuple(rates), self.fare, self.ride + ride)


def flat_fares(day: Day, fare: float = 0.0) -> Objective:
    """Routes are free, and every taxi costs the same."""
    return Objective((Rates(),) * len(day.fleet), np.where(np.isfinite(day.fare), fare, np.inf))


def operating_costs(day: Day) -> Objective:
    return Objective(tuple(_rates(vehicle.costs or Costs()) for vehicle in day.fleet), day.fare)


def objective_of(day: Day) -> Objective:
    if day.service.priced:
        return operating_costs(day).plus(ride=day.service.per_rider_hour / HOUR)
    return flat_fares(day).plus(driving=1, ride=day.service.rules.ride_weight)


def shift_length(vehicle: VehicleType) -> int:
    """The longest that a shift of this type can last."""
    return min(vehicle.max_duration, vehicle.latest_end - vehicle.earliest_start)


def last_full_start(vehicle: VehicleType) -> int:
    """The latest start, grid aside, from which a shift of this type can last its longest."""
    last = vehicle.latest_end - shift_length(vehicle)
    return last if vehicle.latest_start is None else min(last, vehicle.latest_start)


def typical_trip(day: Day) -> float:
    """The objective's unit of time: a mean direct ride with its two stops, or half the mean pull-out if longer."""
    if day.size == 0:
        return 1.0
    pickups = np.arange(day.size, dtype=np.int32)
    own = day.drive(pickups, pickups + day.size).mean() + 2 * day.dwell[: 2 * day.size].mean()
    approach = day.drive(np.full_like(pickups, 2 * day.size), pickups).mean()
    return float(max(1.0, own, approach / 2))


class TypicalCosts(NamedTuple):
    """What a typical trip costs in vehicle time, as its share of a shift's fixed cost, and by taxi (0 if none)."""

    time: float
    shift: float
    fare: float

    @classmethod
    def of(cls, day: Day, objective: Objective) -> "TypicalCosts":
        seconds, fares = typical_trip(day), objective.fare[np.isfinite(objective.fare)]
        counts = np.array([vehicle.count for vehicle in day.fleet]) / max(1, day.vehicles)
        time = [rates.paid + rates.driving + objective.ride for rates in objective.rates]
        shift = [r.shift / max(seconds, shift_length(kind)) for r, kind in zip(objective.rates, day.fleet, strict=True)]
        return cls(
            seconds * float(counts @ time), seconds * float(counts @ shift), float(fares.sum()) / max(1, len(fares))
        )

    @property
    def van(self) -> float:
        return self.time + self.shift


def _rates(costs: Costs) -> Rates:
    # Rounding down keeps bounds true.
    least_paid = min(FOREVER, int(costs.min_paid_hours * HOUR + 1e-6))
    return Rates(costs.per_shift, costs.per_hour / HOUR, costs.per_driving_hour / HOUR, least_paid)
