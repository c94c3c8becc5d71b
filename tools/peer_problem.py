"""A day in the terms that the peers can take, and their routes back as a schedule."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from peer_solvers import REWARD, Routes, Shift

from jrtjax.problem.clock import FOREVER, HOUR, MINUTE
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Schedule, Unserved
from jrtjax.problem.service import VehicleType
from jrtjax.solver.model.objective import flat_fares, last_full_start, operating_costs
from jrtjax.solver.model.timetable import by_taxi, cost_of, keeps_rules, routes_of, served

_SLOT = 15 * MINUTE
_PLACING_ROUNDS = 20
# Peers count in whole numbers, so money is scaled until a second on the road costs this much.
_A_SECOND = 60


class PeerProblem:
    def __init__(self, day: Day, peer: str) -> None:
        self.day, self.peer = day, peer
        has_window = (day.earliest <= day.latest)[: 2 * day.size].reshape(2, -1)
        self._trips = np.flatnonzero(has_window.all(axis=0))
        self._nodes = np.column_stack([self._trips, self._trips + day.size]).ravel()
        self._costs = flat_fares(day, REWARD).plus(driving=1)
        self._priced = day.service.priced and peer == "pyvrp"
        if self._priced:
            costs = operating_costs(day)
            dearest = max(rates.paid + rates.driving for rates in costs.rates)
            self._costs = costs.times(_A_SECOND / dearest if dearest else HOUR)
        self.shifts = [(kind, shift) for kind in range(len(day.fleet)) for shift in self._shifts_of(kind)]

    def write(self, folder: Path) -> None:
        day, fares = self.day, self._costs.fare[self._trips]
        reward = REWARD * (_A_SECOND if self._priced else 1)
        problem = {
            "stops": np.column_stack([day.place, day.earliest, day.latest, day.dwell])[self._nodes].tolist(),
            "loads": np.column_stack([day.seats, day.wheelchairs])[self._trips, : self._load_kinds].tolist(),
            "prizes": np.where(np.isfinite(fares), fares, reward).round().astype(int).tolist(),
            "shifts": [shift for _, shift in self.shifts],
        }
        (folder / "problem.json").write_text(json.dumps(problem))
        np.save(folder / "travel.npy", day.travel)

    def schedule(self, routes: Routes) -> Schedule:
        """The peer's routes, timed, less the riders who are served in part or who make a route break a rule.

        Taxis take what they may of the trips that it leaves out, the cheapest first.
        """
        day = self.day
        tours = [Tour(self.shifts[shift][0], tuple(self._nodes[stops].tolist())) for shift, stops in routes]
        visited = {node for tour in tours for node in tour.nodes}
        in_taxis = [trip for trip in np.argsort(day.fare).tolist() if trip not in visited and day.fare[trip] < np.inf]
        tours += map(day.in_taxi, in_taxis[: day.taxis])
        visited.update(in_taxis[: day.taxis])
        riders = set(day.rider.tolist()) - {day.rider[trip] for trip in range(day.size) if trip not in visited}
        if not keeps_rules(day, _carrying(day, tours, riders)):
            candidates, riders = sorted(riders), set()
            for rider in candidates:
                if keeps_rules(day, _carrying(day, tours, riders | {rider})):
                    riders.add(rider)
        tours = _carrying(day, tours, riders)
        left = [Unserved(trip.trip_id) for trip, rider in zip(day.trips, day.rider, strict=True) if rider not in riders]
        return Schedule(
            tuple(routes_of(day, tours)),
            tuple(left),
            served(tours),
            day.size,
            overflow=tuple(day.trips[trip].trip_id for trip in by_taxi(day, tours)),
            operating_cost=round(cost_of(day, tours), 2) if day.service.priced else None,
        )

    def rules_not_told(self) -> list[str]:
        day = self.day
        applies = {
            "that a rider's trips are served together": len(set(day.rider.tolist())) < day.size,
            "the order of a rider's legs": len(day.leg_order) > 0,
            "the longest ride": (day.max_ride < FOREVER).any(),
            "drivers' breaks": any(vehicle.driver_break for vehicle in day.fleet),
            "rush hours": day.periods,
            "the limit on idling": day.max_idle < FOREVER,
            "the time at a door": day.door.any(),
            "depots to end at": (day.end_place >= 0).any(),
            "who may ride with whom, or in what": day.group.any() or (day.next_leg >= 0).any() or not day.allowed.all(),
            "what shifts and taxis cost": day.service.priced and not self._priced,
            "the least paid hours": self._priced and any(rates.least_paid for rates in self._costs.rates),
            "the cap on taxis": self._priced and day.taxis < np.isfinite(day.fare).sum(),
            "which trips must be served": day.must_serve.any(),
            "that shifts may move (it gets fixed ones, fitted to demand)": any(map(self._is_fixed, day.fleet)),
        }
        return [rule for rule, in_force in applies.items() if in_force]

    @property
    def _load_kinds(self) -> int:
        return 2 if self.day.wheelchairs.any() else 1

    def _is_fixed(self, vehicle: VehicleType) -> bool:
        """No peer knows a grid of starts, and VROOM has no limit on the length of a shift that moves."""
        can_move = vehicle.latest_end - vehicle.earliest_start > vehicle.max_duration
        return can_move and (self.peer == "vroom" or vehicle.step > 0 or vehicle.latest_start is not None)

    def _shifts_of(self, kind: int) -> list[Shift]:
        day, vehicle = self.day, self.day.fleet[kind]
        if self._is_fixed(vehicle):
            hours = [(start, start + vehicle.max_duration) for start in _fitted_starts(day, vehicle)]
        else:
            hours = [(vehicle.earliest_start, vehicle.latest_end)] * vehicle.count
        depot, capacity = int(day.place[2 * day.size + kind]), (vehicle.seats, vehicle.wheelchairs)[: self._load_kinds]
        rates = tuple(map(round, self._costs.rates[kind][:3]))
        return [Shift(depot, opens, closes, vehicle.max_duration, capacity, rates) for opens, closes in hours]


def _carrying(day: Day, tours: Sequence[Tour], riders: set[int]) -> list[Tour]:
    rider_of = 2 * day.rider.tolist()
    kept = [Tour(tour.vehicle, tuple(node for node in tour.nodes if rider_of[node] in riders)) for tour in tours]
    return [tour for tour in kept if tour.nodes]


def _fitted_starts(day: Day, vehicle: VehicleType) -> list[int]:
    """Starts at which the vehicles on duty follow the demand, by least squares: each in turn moves to its best one."""
    starts = np.arange(vehicle.earliest_start, last_full_start(vehicle) + 1, vehicle.step or _SLOT)
    slots = np.arange(vehicle.earliest_start, vehicle.latest_end, _SLOT) + _SLOT // 2
    on_duty = (starts[:, None] <= slots) & (slots < starts[:, None] + vehicle.max_duration)
    demand = _demand(day, slots)
    lacking = demand * vehicle.count * (vehicle.max_duration / _SLOT) / max(1.0, demand.sum())
    chosen = [0] * vehicle.count
    lacking -= vehicle.count * on_duty[0]
    for turn in range(_PLACING_ROUNDS * vehicle.count):
        lacking += on_duty[chosen[turn % vehicle.count]]
        chosen[turn % vehicle.count] = best = int((on_duty @ (lacking - 0.5)).argmax())
        lacking -= on_duty[best]
    return sorted(starts[chosen].tolist())


def _demand(day: Day, times: NDArray[np.int64]) -> NDArray[np.float64]:
    """How many trips may be under way at each time."""
    opens, closes = day.earliest[: day.size, None], day.latest[day.size : 2 * day.size, None]
    return ((opens <= times) & (times <= closes)).sum(axis=0).astype(np.float64)
