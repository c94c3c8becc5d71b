"""Ruin and recreate: a good schedule at once, and a better one with time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from jrtjax.problem.day import Day, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.search_settings import Regime
from jrtjax.solver.terrain import Terrain
from pricing.annealer import Annealer
from pricing.board import Board
from pricing.plan import Plan

# Kernel steps that one core takes in a nominal second of counted work.
STEPS_PER_SECOND = 6e7
# The temperature falls, and a thread takes the GIL, once a slice.
SLICES, LONGEST_SLICE = 100, 0.1


@dataclass(frozen=True)
class Commitments:
    """What a schedule in use has promised.

    `weight` ranks the trips; at -1 a trip is not tried. The first `locked[i]` stops of tour i stay. A trip that is
    served, but not by the tour that `home` gives it (-1: none), costs `move_cost` seconds of driving.
    """

    weight: Ints
    locked: tuple[int, ...]
    home: Ints
    move_cost: int


class Search:
    """One schedule, which several threads may anneal together. It starts from any tours, mended if need be."""

    def __init__(
        self, terrain: Terrain, tours: Sequence[Tour] = (), seed: int = 0, commitments: Commitments | None = None
    ) -> None:
        day, promised = terrain.day, commitments or _no_commitments(terrain.day)
        self._terrain, self._random = terrain, np.random.default_rng(seed)
        self._weight = np.where(terrain.servable, promised.weight, -1)
        self._move_cost = promised.move_cost
        slots = _slots_of(terrain.slots, tours)
        self._home = np.array([*slots, -1])[promised.home].tolist()
        locks = zip(slots, tours, promised.locked, strict=False)
        self._locks = [(slot, tour.nodes[:count]) for slot, tour, count in locks if count and slot >= 0]
        self._board = Board(day.size, len(terrain.slots))
        self._lane = self.new_lane()
        self._lane.load(*_by_slot(day, tours, slots, len(terrain.slots)))

    @property
    def shareable(self) -> bool:
        """Whether more lanes may join. Where legs must wait for each other, a move depends on routes that it leaves."""
        return len(self._terrain.day.leg_order) == 0

    @property
    def score(self) -> tuple[int, int]:
        """The best schedule's weight served, and its cost."""
        return self._board.score()

    def new_lane(self) -> Annealer:
        """What one more thread needs to join in."""
        terrain, settings = self._terrain, vars(self._terrain.settings)
        plan = Plan(terrain.instance, terrain.slots, self._weight.tolist(), self._home, self._move_cost)
        lane = Annealer(self._board, plan, settings, terrain.symmetric, int(self._random.integers(2**63)))
        for slot, nodes in self._locks:
            lane.lock(slot, nodes)
        return lane

    def fill(self) -> None:
        """Insert the riders who fit as things stand, the weightiest first."""
        trips = self._random.permutation(self._terrain.day.size)
        trips = trips[np.argsort(-self._weight[trips], kind="stable")]
        self._lane.fill(list(dict.fromkeys(self._terrain.day.rider[trips].tolist())))

    def anneal(self, budget: Budget, regime: Regime, lane: Annealer | None = None) -> Iterator[float]:
        """Cool through the budget. After each slice, yields the share of it that is spent."""
        lane, terrain, neighbours = lane or self._lane, self._terrain, None
        steps = max(1, int(STEPS_PER_SECOND * min(LONGEST_SLICE, budget.amount / SLICES)))
        climate = {
            "prize": regime.prize * (terrain.typical_trip + self._move_cost),
            "part_credit": regime.part_credit,
            "lure": regime.lure,
            "blink": terrain.settings.blink,
        }
        while terrain.slots and not budget.exhausted:
            if neighbours is not terrain.neighbours:
                neighbours = terrain.neighbours
                lane.set_neighbours(neighbours.ravel().tolist(), neighbours.shape[1])
            climate["temperature"] = regime.temperature(budget.spent / budget.amount) * terrain.typical_trip
            before = lane.steps
            lane.run(steps, climate, budget.halt)
            budget.charge((lane.steps - before) / STEPS_PER_SECOND)
            yield budget.spent / budget.amount

    def tours(self, *, best: bool = True) -> list[Tour]:
        """The best schedule so far; or where the search stands, which may serve some riders in part."""
        routes = zip(self._terrain.slots, self._board.routes(best), strict=True)
        return [Tour(vehicle, nodes, break_at) for vehicle, (nodes, break_at) in routes if nodes]


def annealed(
    terrain: Terrain,
    tours: Sequence[Tour],
    budget: Budget,
    regime: Regime,
    seed: int = 0,
    commitments: Commitments | None = None,
) -> list[Tour]:
    """The best of one cooling on one thread; never worse than the tours, if they are valid."""
    search = Search(terrain, tours, seed, commitments)
    search.fill()
    for _ in search.anneal(budget, regime):
        pass
    return search.tours()


def insert_leftovers(day: Day, tours: Sequence[Tour], seed: int = 0) -> list[Tour]:
    """A valid schedule from any tours: what breaks a rule is taken out, and then riders are inserted."""
    search = Search(Terrain(day), tours, seed)
    search.fill()
    return search.tours()


def good_plans(day: Day, budget: Budget, count: int, seed: int = 0) -> list[list[Tour]]:
    """Up to `count` unlike, near-best schedules: where the search stands through the second half of its cooling."""
    terrain = Terrain(day)
    search = Search(terrain, seed=seed)
    search.fill()
    plans: list[list[Tour]] = []
    for spent in search.anneal(budget, terrain.settings.serving()):
        if len(plans) < min(count - 1, (spent - 0.5) * 2 * count):
            plans.append(Search(terrain, search.tours(best=False)).tours())
    return [*plans, search.tours()]


def _no_commitments(day: Day) -> Commitments:
    weight = np.where(day.must_serve, day.size + 1, 1).astype(np.int32)
    return Commitments(weight, (), np.full(day.size, -1, dtype=np.int32), 0)


def _slots_of(types: list[int], tours: Sequence[Tour]) -> list[int]:
    """A vehicle for each tour, or -1 for the shortest ones where a type has too few."""
    free: dict[int, list[int]] = {}
    for slot in reversed(range(len(types))):
        free.setdefault(types[slot], []).append(slot)
    slots = [-1] * len(tours)
    for index in sorted(range(len(tours)), key=lambda index: -len(tours[index].nodes)):
        if free.get(tours[index].vehicle):
            slots[index] = free[tours[index].vehicle].pop()
    return slots


def _by_slot(day: Day, tours: Sequence[Tour], slots: list[int], count: int) -> tuple[list[list[int]], list[int]]:
    """Each slot's stops and break. A trip stays only where it is first picked up and then dropped off."""
    routes: list[list[int]] = [[] for _ in range(count)]
    breaks, taken, n = [-1] * count, set[int](), day.size
    for slot, tour in zip(slots, tours, strict=True):
        if slot < 0:
            continue
        position = {node: index for index, node in enumerate(dict.fromkeys(tour.nodes))}
        whole = {node for node in position if node < n and position.get(n + node, -1) > position[node]} - taken
        routes[slot], breaks[slot] = [node for node in position if node % n in whole], tour.break_at
        taken |= whole
    return routes, breaks
