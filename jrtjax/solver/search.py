"""Ruin and recreate: a good schedule at once, and a better one with time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from jrtjax.problem.day import Day, Ints, Tour
from jrtjax.problem.errors import require
from jrtjax.solver.arcs import servable
from jrtjax.solver.budget import Budget
from jrtjax.solver.prepare import instance_of
from pricing.annealer import Annealer
from pricing.board import Board
from pricing.neighbours import nearest_trips
from pricing.plan import Plan

# Kernel steps that one core takes in a nominal second of counted work.
STEPS_PER_SECOND = 6e7
# Temperature and prize change, and threads take the GIL, once a slice.
SLICES, LONGEST_SLICE = 100, 0.25


@dataclass(frozen=True)
class SearchSettings:
    """Temperatures and prizes are multiples of the day's typical trip: its direct ride and its two stops."""

    first_temperature: float = 0.3
    last_temperature: float = 0.02
    first_prize: float = 4.0
    last_prize: float = 4.0
    neighbours: int = 60
    time_weight: float = 0.3
    near_trips: int = 24
    most_waiting: int = 60
    most_routes: int = 4
    longest_string: int = 8
    waiting_share: float = 0.2
    swap_share: float = 0.1
    ends_share: float = 0.05
    legs_share: float = 0.0
    blink: float = 0.01
    ghost: float = 0.0
    waiting_first: float = 0.5

    def __post_init__(self) -> None:
        require(min(self.first_temperature, self.last_temperature) > 0, "search: temperatures must be above zero")


@dataclass(frozen=True)
class Commitments:
    """What a schedule in use has promised.

    `weight` ranks the trips. The first `locked[i]` stops of tour i stay. A trip that is served, but not by the tour
    that `home` gives it (-1: none), costs `move_cost` seconds of driving.
    """

    weight: Ints
    locked: tuple[int, ...]
    home: Ints
    move_cost: int


class Search:
    """One schedule, which any number of threads may anneal together. It starts from any tours, mended if need be."""

    def __init__(
        self,
        day: Day,
        tours: Sequence[Tour] = (),
        *,
        seed: int = 0,
        settings: SearchSettings | None = None,
        commitments: Commitments | None = None,
    ) -> None:
        self.day, self.settings = day, settings or SearchSettings()
        self._random = np.random.default_rng(seed)
        self._instance = instance_of(day)
        self._types = [k for k, vehicle in enumerate(day.fleet) for _ in range(min(vehicle.count, day.size))]
        self._symmetric = _is_symmetric(day.travel)
        pickups = np.arange(day.size, dtype=np.int32)
        lengths = day.drive(pickups, pickups + day.size) + day.dwell[pickups] + day.dwell[pickups + day.size]
        self._typical_trip = max(1.0, float(np.mean(lengths))) if day.size else 1.0
        self.neighbours: Ints | None = None
        promised = commitments or _no_commitments(day)
        self._weight = np.where(servable(day), promised.weight, -1).tolist()
        self._move_cost = promised.move_cost
        slots = _slots_of(self._types, tours)
        self._home = np.array([*slots, -1])[promised.home].tolist()
        self._locks = [(slot, tour.nodes[:count]) for slot, tour, count in zip(slots, tours, promised.locked) if count]
        self._board = Board(day.size, len(self._types))
        self.lane = self.new_lane()
        self.lane.load(*_by_slot(day, tours, slots, len(self._types)))

    def new_lane(self) -> Annealer:
        """What one more thread needs to join in."""
        s = self.settings
        ruin = {name: getattr(s, name) for name in ("most_routes", "longest_string", "waiting_share", "swap_share", "ends_share", "legs_share")}
        recreate = {name: getattr(s, name) for name in ("near_trips", "most_waiting", "blink", "ghost", "waiting_first")}
        plan = Plan(self._instance, self._types, self._weight, self._home, self._move_cost)
        lane = Annealer(self._board, plan, ruin, recreate, self._symmetric, int(self._random.integers(2**63)))
        for slot, nodes in self._locks:
            lane.lock(slot, nodes)
        return lane

    def fill(self, budget: Budget) -> None:
        """Insert the riders who fit as things stand, the weightiest first."""
        trips = self._random.permutation(self.day.size)
        trips = trips[np.argsort(-np.array(self._weight, dtype=np.int64)[trips], kind="stable")]
        self.lane.fill(list(dict.fromkeys(self.day.rider[trips].tolist())), budget.halt)

    def anneal(self, budget: Budget, lane: Annealer | None = None, heat: float = 1.0) -> Iterator[float]:
        """Cool through the budget, yielding the share of it spent. Below 1, `heat` skips the hot part of the range."""
        lane, s = lane or self.lane, self.settings
        if not self._types:
            return
        if self.neighbours is None:
            self.neighbours = nearest_trips(self._instance, min(s.neighbours, self.day.size - 1), s.time_weight)
        lane.set_neighbours(self.neighbours.ravel().tolist(), self.neighbours.shape[1])
        steps = max(1, int(STEPS_PER_SECOND * min(LONGEST_SLICE, budget.amount / SLICES)))
        while not budget.exhausted:
            cooled = 1 - heat * budget.left / budget.amount
            temperature = s.first_temperature * (s.last_temperature / s.first_temperature) ** cooled
            prize = s.first_prize * (s.last_prize / s.first_prize) ** cooled
            before = lane.steps
            lane.run(steps, temperature * self._typical_trip, prize * (self._typical_trip + 5 * self._move_cost), budget.halt)
            budget.charge((lane.steps - before) / STEPS_PER_SECOND)
            yield budget.spent / budget.amount

    def tours(self, *, best: bool = True) -> list[Tour]:
        """The best schedule so far, or the one that the search stands on."""
        routes = zip(self._types, self._board.routes(best), strict=True)
        return [Tour(vehicle, nodes, break_at) for vehicle, (nodes, break_at) in routes if nodes]


def insert_leftovers(day: Day, tours: Sequence[Tour], seed: int = 0) -> list[Tour]:
    """A valid schedule from any tours: what breaks a rule is taken out, and then riders are inserted."""
    search = Search(day, tours, seed=seed)
    search.fill(Budget(1, counted=True))
    return search.tours()


def improve(
    day: Day, tours: Sequence[Tour], budget: Budget, *, seed: int = 0, commitments: Commitments | None = None
) -> list[Tour]:
    """The best schedule that one thread finds from these tours; never a worse one, if they are valid."""
    search = Search(day, tours, seed=seed, commitments=commitments)
    search.fill(budget)
    for _ in search.anneal(budget):
        pass
    return search.tours()


def good_plans(day: Day, budget: Budget, count: int, seed: int = 0) -> list[list[Tour]]:
    """Up to `count` unlike, near-best schedules: where the search stands through the last part of its cooling."""
    search = Search(day, seed=seed)
    search.fill(budget)
    plans: list[list[Tour]] = []
    for spent in search.anneal(budget):
        if len(plans) < min(count - 1, (spent - 0.5) * 2 * count):
            plans.append(search.tours(best=False))
    return [*plans, search.tours()]


def _no_commitments(day: Day) -> Commitments:
    weight = np.where(day.must_serve, day.size + 1, 1).astype(np.int32)
    return Commitments(weight, (), np.full(day.size, -1, dtype=np.int32), 0)


def _is_symmetric(travel: Ints) -> bool:
    # Tile by tile, since a city's matrix is too large to transpose within the cache.
    edges = [slice(first, first + 256) for first in range(0, len(travel), 256)]
    return all(np.array_equal(travel[a, b], travel[b, a].T) for i, a in enumerate(edges) for b in edges[i:])


def _slots_of(types: list[int], tours: Sequence[Tour]) -> list[int]:
    """A vehicle for each tour, or -1 for the shortest ones where a type has too few."""
    free = {vehicle: [slot for slot, k in enumerate(types) if k == vehicle][::-1] for vehicle in set(types)}
    slots = [-1] * len(tours)
    for index in sorted(range(len(tours)), key=lambda index: -len(tours[index].nodes)):
        if free.get(tours[index].vehicle):
            slots[index] = free[tours[index].vehicle].pop()
    return slots


def _by_slot(day: Day, tours: Sequence[Tour], slots: list[int], count: int) -> tuple[list[list[int]], list[int]]:
    """Each slot's stops and break. A trip stays only where it is first picked up and then dropped off."""
    routes: list[list[int]] = [[] for _ in range(count)]
    breaks, taken = [-1] * count, set()
    for slot, tour in zip(slots, tours, strict=True):
        if slot < 0:
            continue
        position = {node: index for index, node in enumerate(dict.fromkeys(tour.nodes))}
        whole = {n for n in position if n < day.size and n not in taken and position.get(n + day.size, -1) > position[n]}
        routes[slot], breaks[slot] = [node for node in position if node % day.size in whole], tour.break_at
        taken |= whole
    return routes, breaks
