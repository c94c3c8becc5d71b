"""Ruin and recreate: a good schedule at once, and a better one with time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from jrtjax.problem.day import Day, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import by_taxi, merit
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.settings import Cooling, Stage
from pricing.search.annealer import Annealer
from pricing.search.plan import Plan
from pricing.search.shared_solution import SharedSolution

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
        self,
        data: SearchData,
        tours: Sequence[Tour] = (),
        seed: int = 0,
        commitments: Commitments | None = None,
        stage: Stage = Stage.SERVING,
    ) -> None:
        day, promised = data.day, commitments or _no_commitments(data.day)
        self._data, self._instance, self._random = data, data.instance(stage), np.random.default_rng(seed)
        self._weight = np.where(data.servable, promised.weight, -1)
        self._move_cost = promised.move_cost
        slots = _slots_of(data.slots, tours)
        self._home = np.array([*slots, -1])[promised.home].tolist()
        locks = zip(slots, tours, promised.locked, strict=False)
        self._locks = [(slot, tour.nodes[:count]) for slot, tour, count in locks if count and slot >= 0]
        self._shared = SharedSolution(day.size, len(data.slots))
        self._annealer = self.new_annealer()
        self._annealer.load(*_by_slot(day, tours, slots, len(data.slots)))

    @property
    def shareable(self) -> bool:
        """Whether more annealers may join. Where legs wait for each other, a move depends on routes that it leaves."""
        return len(self._data.day.leg_order) == 0

    @property
    def score(self) -> tuple[int, float]:
        """The best schedule's weight served, and its cost."""
        return self._shared.score()

    def new_annealer(self) -> Annealer:
        """What one more thread needs to join in."""
        data, settings = self._data, vars(self._data.settings)
        plan = Plan(self._instance, data.slots, self._weight.tolist(), self._home, self._move_cost)
        annealer = Annealer(self._shared, plan, settings, data.symmetric, int(self._random.integers(2**63)))
        for slot, nodes in self._locks:
            annealer.lock(slot, nodes)
        return annealer

    def fill(self) -> None:
        """Insert the riders who fit as things stand, the weightiest first."""
        trips = self._random.permutation(self._data.day.size)
        trips = trips[np.argsort(-self._weight[trips], kind="stable")]
        self._annealer.fill(list(dict.fromkeys(self._data.day.rider[trips].tolist())))

    def anneal(self, budget: Budget, cooling: Cooling, annealer: Annealer | None = None) -> Iterator[float]:
        """Cool through the budget. After each slice, yields the share of it that is spent."""
        annealer, data, neighbours = annealer or self._annealer, self._data, None
        steps = max(1, int(STEPS_PER_SECOND * min(LONGEST_SLICE, budget.amount / SLICES)))
        acceptance = {
            "prize": cooling.prize * (data.typical_trip + self._move_cost),
            "part_credit": cooling.part_credit,
            "penalty": cooling.lure,
            "blink": data.settings.blink,
        }
        while (data.slots or data.day.taxis) and not budget.exhausted:
            if neighbours is not data.neighbours:
                neighbours = data.neighbours
                annealer.set_neighbours(neighbours.ravel().tolist(), neighbours.shape[1])
            acceptance["temperature"] = cooling.temperature(budget.spent / budget.amount) * data.typical_trip
            before = annealer.steps
            annealer.run(steps, acceptance, budget.deadline)
            budget.charge((annealer.steps - before) / STEPS_PER_SECOND)
            yield budget.spent / budget.amount

    def tours(self, *, best: bool = True) -> list[Tour]:
        """The best schedule so far; or where the search stands, which may serve some riders in part."""
        routes, in_taxis = self._shared.routes(best)
        vans = [Tour(vehicle, *route) for vehicle, route in zip(self._data.slots, routes, strict=True) if route[0]]
        return [*vans, *map(self._data.day.in_taxi, in_taxis)]


def annealed(
    data: SearchData,
    tours: Sequence[Tour],
    budget: Budget,
    cooling: Cooling,
    seed: int = 0,
    commitments: Commitments | None = None,
) -> list[Tour]:
    """The best of one cooling on one thread. It serves no less than the tours, if they are valid."""
    search = Search(data, tours, seed, commitments, cooling.stage)
    search.fill()
    for _ in search.anneal(budget, cooling):
        pass
    return search.tours()


def insert_leftovers(day: Day, tours: Sequence[Tour], seed: int = 0) -> list[Tour]:
    """A valid schedule from any tours: what breaks a rule is taken out, and then riders are inserted."""
    data = SearchData(day)

    def filled(stage: Stage) -> list[Tour]:
        search = Search(data, tours, seed, stage=stage)
        search.fill()
        return search.tours()

    if not day.service.priced:
        return filled(Stage.SERVING)
    # The cheapest places may use up the room or the taxis that others need.
    return max(filled(Stage.SERVING), filled(Stage.SETTLING), key=lambda found: merit(day, found))


def good_plans(day: Day, budget: Budget, count: int, seed: int = 0) -> list[list[Tour]]:
    """Up to `count` unlike, near-best schedules: where the search stands through the second half of its cooling."""
    data = SearchData(day)
    search = Search(data, seed=seed)
    search.fill()
    plans: list[list[Tour]] = []
    for spent in search.anneal(budget, data.settings.serving()):
        if len(plans) < min(count - 1, (spent - 0.5) * 2 * count):
            plans.append(Search(data, search.tours(best=False)).tours())
    return [*plans, search.tours()]


def _no_commitments(day: Day) -> Commitments:
    weight = np.where(day.must_serve, day.size + 1, 1).astype(np.int32)
    return Commitments(weight, (), np.full(day.size, -1, dtype=np.int32), 0)


def _slots_of(types: list[int], tours: Sequence[Tour]) -> list[int]:
    """A vehicle for each tour, or -1 for the shortest ones where a type has too few, and for taxis."""
    free: dict[int, list[int]] = {}
    for slot in reversed(range(len(types))):
        free.setdefault(types[slot], []).append(slot)
    slots = [-1] * len(tours)
    for index in sorted(range(len(tours)), key=lambda index: -len(tours[index].nodes)):
        if free.get(tours[index].vehicle):
            slots[index] = free[tours[index].vehicle].pop()
    return slots


def _by_slot(
    day: Day, tours: Sequence[Tour], slots: list[int], count: int
) -> tuple[list[list[int]], list[tuple[int, ...]], list[int]]:
    """Each slot's stops and breaks, and the trips in taxis. A trip stays where it first stands whole."""
    routes: list[list[int]] = [[] for _ in range(count)]
    breaks: list[tuple[int, ...]] = [()] * count
    taken, n = set[int](), day.size
    for slot, tour in zip(slots, tours, strict=True):
        if slot < 0:
            continue
        position = {node: index for index, node in enumerate(dict.fromkeys(tour.nodes))}
        whole = {node for node in position if node < n and position.get(n + node, -1) > position[node]} - taken
        routes[slot], breaks[slot] = [node for node in position if node % n in whole], tour.breaks
        taken |= whole
    return routes, breaks, [trip for trip in dict.fromkeys(by_taxi(day, tours)) if trip not in taken]
