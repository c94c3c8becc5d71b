"""Column generation: rounds of heuristic pricing on given arcs, each followed by one step on the restricted master."""

import copy
from collections.abc import Iterable, Sequence

import numpy as np

from jrtjax.problem.day import Arcs, Day, Flags, Floats, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.costing import Costing
from jrtjax.solver.columns.heuristic_pricing import Effort, HeuristicPricing
from jrtjax.solver.columns.master import Solution, trip_weights, trips_of, vehicle_counts
from jrtjax.solver.columns.shifts import limits_overlap
from jrtjax.solver.columns.side_rows import Duals, Row, at_once_rows, charges_of, less_shifts, own_shifts
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.objective import flat_fares, shift_length
from pricing.labeling.state_graph import StateGraph
from pricing.master.pool import Pool
from pricing.master.proximal import Proximal
from pricing.master.rounding_bonus import RoundingBonus

_MASTER_STEP = 1.5e-9
_ROUND_SECONDS = 3e-4
_FIRST_DUAL = 0.7
_SUPPORT = 1e-3
_PENALTY = 0.2
_SWEEPS = 24
_COLUMNS_PER_TRIP = 8
# With costs, what a trip is worth: at first, at most, and its change for each share of the day that the LP falls short.
_FIRST_WORTH, _MOST_WORTH, _WORTH_STEP = 4.0, 30.0, 2.0


class ColumnGeneration:
    """The LP over a growing pool of tours, with some tours fixed. For one thread at a time, forks included.

    `value` estimates the LP's optimum, fixed tours included. It bounds nothing. Taxis are one more vehicle type,
    whose columns are all there from the start.
    """

    def __init__(
        self, day: Day, arcs: Arcs, *, seed: int = 0, costing: Costing | None = None, timed: bool = False
    ) -> None:
        """Columns keep their shifts' starts if `timed`, and where `max_at_once` can bind."""
        self.day, self.effort, self.costing = day, Effort(), costing
        self.objective = costing.objective if costing else flat_fares(day)
        self.fixed: tuple[Tour, ...] = ()
        self.is_open: Flags = possible_trips(day)
        self.vehicles_left: Ints = np.minimum(vehicle_counts(day), day.size).astype(np.int32)
        self.worth: Floats = np.bincount(day.rider, trip_weights(day) * self.is_open).astype(float)
        self._legs, self._trip_worth = np.bincount(day.rider, self.is_open), _FIRST_WORTH if costing else 1.0
        self.trip_duals: Floats = np.where(self.is_open, _FIRST_DUAL, 0.0)
        self.vehicle_duals: Floats = np.zeros(len(self.vehicles_left))
        self.vehicle_duals[: day.taxi] = 0 if costing else _FIRST_DUAL * _trips_per_vehicle(day, self.is_open)
        self.riders: Floats = np.full(len(self.worth), 0.9)
        self.rider_limits: Floats = np.repeat([[0.0], [1.0]], len(self.worth), axis=1)
        self.rows = at_once_rows(day)
        self.row_duals: Floats = np.zeros(len(self.rows))
        self.value, self._timed = 0.0, timed or limits_overlap(day)
        self._random = np.random.default_rng(seed)
        self._pricing = HeuristicPricing(day, arcs, self._random, self.objective)
        self.pool, self.rounding = Pool(self._pricing.space, timed=self._timed), RoundingBonus(self._pricing.space)
        self._graph_age: int | None = None
        self._taxis = [day.in_taxi(trip) for trip in np.flatnonzero(np.isfinite(day.fare)).tolist()]
        self.pool.add(self._taxis)
        self._rebuild()

    @property
    def finished(self) -> bool:
        """Whether no van or no trip is left."""
        return not (self.vans_left.any() and self.is_open.any())

    @property
    def vans_left(self) -> Ints:
        return self.vehicles_left[: self.day.taxi]

    @property
    def duals(self) -> Duals:
        return Duals(self.trip_duals, self.vehicle_duals, self.row_duals)

    @property
    def graph(self) -> StateGraph | None:
        """The states that the last round priced."""
        return self._pricing.graph

    @property
    def cost(self) -> float:
        """The cost of the columns, each at its share."""
        return float(self.pool.shares() @ self.pool.costs())

    def add(self, tours: Iterable[Tour]) -> int:
        """Add valid tours as columns, on whatever arcs. Returns how many were new."""
        added = self.pool.add(tours)
        if not self.is_open.all():
            self._rebuild()
        return added

    def use_arcs(self, arcs: Arcs) -> None:
        """Price on these arcs from now on. The columns and dual values stay."""
        self._pricing = HeuristicPricing(self.day, arcs, self._random, self.objective)
        self.rounding, self._graph_age = RoundingBonus(self._pricing.space), None
        self._rebuild()

    def use_graph(self, graph: StateGraph) -> None:
        """Price on this graph, which was built on the same arcs, and search for no other."""
        self._pricing.graph, self._pricing.searches, self._graph_age = graph, False, None

    def restrict(self, rows: Sequence[Row], duals: Floats, rider_limits: Floats | None = None) -> None:
        """Take these side rows in place of any others. `rider_limits` are the least and the most of each rider."""
        self.rows, self.row_duals = tuple(rows), duals
        self.rider_limits = self.rider_limits if rider_limits is None else rider_limits
        self._rebuild()

    def fork(self) -> "ColumnGeneration":
        """A copy that can be fixed and rounded without changing this one."""
        twin = copy.copy(self)
        twin.rounding = RoundingBonus(self._pricing.space)
        twin._rebuild()
        twin._graph_age = self._graph_age = None
        return twin

    def fix(self, tours: Sequence[Tour]) -> None:
        """Fix these tours too. Their trips leave every column; a rider's other trips keep all the weight."""
        self.fixed += tuple(tours)
        self.is_open = self.is_open.copy()
        self.is_open[trips_of(self.day, tours)] = False
        taken = np.bincount([tour.vehicle for tour in tours], minlength=len(self.vehicles_left))
        self.vehicles_left = np.maximum(0, self.vehicles_left - taken).astype(np.int32)
        self.trip_duals = self.trip_duals * self.is_open
        if self.rows:
            self.rows = less_shifts(self.rows, own_shifts(self.day, tours))
        self._graph_age = None
        self._rebuild()

    def run(self, budget: Budget, rounds: int) -> None:
        for _ in range(rounds):
            if budget.exhausted or self.finished:
                return
            self.price(budget)
            self.solve(budget)

    def price(self, budget: Budget) -> int:
        """One round of pricing at the current dual values. Returns the number of new columns."""
        prizes = np.where(self.is_open, self.trip_duals, -1.0)
        if self._graph_age is None or self._graph_age >= self.effort.rounds_per_graph:
            self.drop_poor_columns()
            self._pricing.refresh(self.pool, prizes, self.rounding, self._worth_of_a_second(), self.effort, budget)
            self._graph_age = 0
        self._graph_age += 1
        added = 0
        for vehicle in np.flatnonzero(self.vans_left).tolist():
            if not budget.exhausted:
                charges = charges_of(self._pricing.instance, 0, self.rows, self.row_duals, vehicle)
                floor = self.vehicle_duals[vehicle]
                added += self._pricing.price(
                    self.pool, prizes, self.rounding, charges, vehicle, floor, self.effort, budget
                )
        return added

    def solve(
        self,
        budget: Budget,
        *,
        updates: int = 1,
        penalty: float = _PENALTY,
        sweeps: int = _SWEEPS,
        worth: Floats | None = None,
    ) -> None:
        """Move dual values and shares towards the master's optimum. `worth` replaces the riders' own weights."""
        worth = self._trip_worth * (self.worth if worth is None else worth)
        owed = self._master.solve(worth, self.rounding, penalty, updates, sweeps)
        self.trip_duals, self.vehicle_duals, self.row_duals = self._master.duals()
        self.riders = self._master.riders()
        self.value = float(self.worth @ self.riders) - owed
        budget.charge(_ROUND_SECONDS + self._master.steps * _MASTER_STEP)
        if self.costing:
            short = float(self.costing.trips - self._legs @ self.riders) / self.day.size
            self._trip_worth = min(_MOST_WORTH, self._trip_worth * (1 + min(0.2, max(-0.2, _WORTH_STEP * short))))

    def solution(self) -> Solution:
        """The dual values, and the tours in use with the largest share first."""
        shares = self.pool.shares()
        used = np.flatnonzero(shares > _SUPPORT).astype(np.int32)
        used = used[np.argsort(-shares[used], kind="stable")]
        return Solution(
            self.value, self.trip_duals, self.vehicle_duals, self._tours(used), shares[used], self.row_duals
        )

    def best_columns(self, count: int) -> list[Tour]:
        """The columns in use, and then those of least reduced cost."""
        return self._tours(self._ranking()[:count])

    def _tours(self, indices: Ints) -> list[Tour]:
        return [Tour(*column) for column in self.pool.tours(indices)]

    def _ranking(self) -> Ints:
        shares = self.pool.shares()
        return np.argsort(np.where(shares > 0, -1 - shares, -self.pool.profits()), kind="stable").astype(np.int32)

    def drop_poor_columns(self) -> None:
        room = 200 + _COLUMNS_PER_TRIP * (int(self.is_open.sum()) + len(self.rows))
        if len(self.pool) > room:
            self._rebuild(self._ranking()[: room * 2 // 3])
            self.pool.add(taxi for taxi in self._taxis if self.is_open[taxi.nodes[0]])

    def _rebuild(self, kept: Ints | None = None) -> None:
        """Make the pool and the master anew, for the trips that are open."""
        everything = np.arange(len(self.pool), dtype=np.int32)
        before, self.pool = self.pool, Pool(self._pricing.space, self.rows, self._timed)
        before.copy_into(self.pool, everything if kept is None else kept, self.is_open)
        legs = np.flatnonzero(self.is_open)
        legs = legs[np.argsort(self.day.rider[legs], kind="stable")]
        first_leg = np.searchsorted(self.day.rider[legs], np.arange(len(self.worth) + 1))
        self.riders = np.where(np.diff(first_leg) == 0, 1.0, self.riders)
        start, seed = (self.duals, self.riders), int(self._random.integers(2**63))
        self._master = Proximal(self.pool, legs, first_leg, self.vehicles_left, *start, self.rider_limits, seed)

    def _worth_of_a_second(self) -> float:
        seconds = np.dot([shift_length(vehicle) for vehicle in self.day.fleet], self.vans_left.astype(float))
        paid = np.dot([rates.paid + rates.driving for rates in self.objective.rates], self.vans_left) / max(
            1, self.vans_left.sum()
        )
        # With vehicles to spare time costs nothing, but the beam search must still prefer the quicker way.
        return float(
            paid
            + max(0.5 * self.vans_left.sum(), self.vehicle_duals[: self.day.taxi] @ self.vans_left) / max(1.0, seconds)
        )


def _trips_per_vehicle(day: Day, is_open: Flags) -> Floats:
    """A guess by vehicle type: an even share of the trips, or as many as fit a shift if rides overlap by half."""
    pickups = np.flatnonzero(is_open).astype(np.int32)
    dropoffs = pickups + day.size
    seconds = np.sum(day.dwell[pickups] + day.dwell[dropoffs] + day.drive(pickups, dropoffs) / 2)
    shifts = np.array([shift_length(vehicle) for vehicle in day.fleet])
    return len(pickups) * np.minimum(1 / max(1, day.vehicles), shifts / max(1.0, seconds))
