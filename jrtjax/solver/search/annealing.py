"""Ruin and recreate under simulated annealing (SISR: Christiaens and Vanden Berghe 2020), over pricing/search."""

from collections.abc import Iterator, Sequence

import numpy as np

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Day, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import keeps_rules, merit
from jrtjax.solver.search.commitments import Commitments
from jrtjax.solver.search.data import SearchData
from jrtjax.solver.search.punctuality import lateness_of, times_vary
from jrtjax.solver.search.settings import Cooling, Stage
from jrtjax.solver.search.slots import Slots
from pricing.search.annealer import Annealer
from pricing.search.plan import Plan
from pricing.search.shared_solution import SharedSolution
from pricing.search.shifts import Wages

__all__ = ["Commitments", "Search", "annealed", "good_plans", "insert_leftovers", "within_fleet_limits"]

# Kernel steps that one core takes in a nominal second of counted work.
STEPS_PER_SECOND = 6e7
# The temperature falls, and a thread takes the GIL, once a slice.
SLICES, LONGEST_SLICE = 100, 0.1


class Search:
    """One schedule, which several threads may anneal together. It starts from any tours, repaired if need be."""

    def __init__(
        self,
        data: SearchData,
        tours: Sequence[Tour] = (),
        seed: int = 0,
        commitments: Commitments | None = None,
        stage: Stage = Stage.SERVING,
    ) -> None:
        day, kept = data.day, commitments or Commitments.none(data.day)
        self._data, self._instance, self._random = data, data.instance(stage), np.random.default_rng(seed)
        self._commitments, self._slots = kept, Slots(day, tours)
        self._wages = Wages.ESTIMATED if stage is Stage.SERVING else Wages.EXACT if commitments else Wages.JOINT
        self._weight = np.where(data.servable, kept.weight, -1)
        self._fixed_starts = self._slots.starts() if kept.keep_starts else [-1] * len(self._slots.types)
        self._lateness = lateness_of(day, self._instance, kept.punctual)
        self._shared = SharedSolution(day.size, len(self._slots.types))
        self._annealer = self.new_annealer()
        self._annealer.load(*self._slots.routes(), commitments is not None)

    @property
    def shareable(self) -> bool:
        """Whether more annealers may join. They may not where a rule makes a move depend on untouched routes."""
        day = self._data.day
        return len(day.leg_order) == 0 and day.max_at_once == FOREVER and self._commitments.max_moves is None

    @property
    def score(self) -> tuple[int, float]:
        """The best schedule's weight served, and its cost."""
        return self._shared.score()

    def new_annealer(self) -> Annealer:
        """A thread's own copy of the schedule, with which it can call `anneal`."""
        data, kept, slots, size = self._data, self._commitments, self._slots, self._data.day.size
        plan = Plan(
            self._instance,
            slots.types,
            self._fixed_starts,
            self._weight.tolist(),
            [-1] * size if kept.home is None else slots.of_tours(kept.home),
            [False] * size if kept.stays is None else kept.stays.tolist(),
            kept.move_cost,
            size if kept.max_moves is None else kept.max_moves,
            self._lateness,
            data.day.max_at_once,
            data.day.busy,
            self._wages,
        )
        seed = int(self._random.integers(2**63))
        annealer = Annealer(self._shared, plan, vars(data.settings), data.typical_trip, data.symmetric, seed)
        for slot, nodes in slots.leading_stops(kept.locked):
            annealer.lock(slot, nodes)
        return annealer

    def fill(self) -> None:
        """Insert the riders who fit as things stand, the heaviest first."""
        trips = self._random.permutation(self._data.day.size)
        trips = trips[np.argsort(-self._weight[trips], kind="stable")]
        self._annealer.fill(list(dict.fromkeys(self._data.day.rider[trips].tolist())))

    def anneal(self, budget: Budget, cooling: Cooling, annealer: Annealer | None = None) -> Iterator[float]:
        """Lower the temperature in slices until the budget is spent. After each, yields the share that is spent."""
        annealer, data, neighbours = annealer or self._annealer, self._data, None
        steps = max(1, int(STEPS_PER_SECOND * min(LONGEST_SLICE, budget.amount / SLICES)))
        acceptance = {
            "prize": cooling.prize * (data.typical_trip + self._commitments.move_cost),
            "part_credit": cooling.part_credit,
            "penalty": cooling.penalty,
            "blink": data.settings.blink,
        }
        while (self._slots.types or data.day.taxis) and not budget.exhausted:
            if neighbours is not data.neighbours:
                neighbours = data.neighbours
                annealer.set_neighbours(neighbours.ravel().tolist(), neighbours.shape[1])
            acceptance["temperature"] = cooling.temperature(budget.spent / budget.amount) * data.typical_trip
            before = annealer.steps
            annealer.run(steps, acceptance, budget.deadline)
            budget.charge((annealer.steps - before) / STEPS_PER_SECOND)
            yield budget.spent / budget.amount

    def tours(self, *, best: bool = True) -> list[Tour]:
        """The best schedule so far; or else the current one, which may serve some riders in part."""
        by_slot, in_taxis = self._by_slot(best)
        return [*(tour for tour in by_slot if tour.nodes), *in_taxis]

    def runs(self) -> list[Tour]:
        """The best schedule, in which tour i is what became of the given tour i, perhaps with no stops left."""
        return self._slots.in_given_order(*self._by_slot(best=True))

    def _by_slot(self, best: bool) -> tuple[list[Tour], list[Tour]]:
        routes, in_taxis = self._shared.routes(best)
        by_slot = zip(self._slots.types, routes, self._fixed_starts, strict=True)
        vans = [Tour(vehicle, nodes, breaks, max(start, fixed)) for vehicle, (nodes, breaks, start), fixed in by_slot]
        return vans, list(map(self._data.day.in_taxi, in_taxis))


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
    return max(filled(Stage.SERVING), filled(Stage.COST), key=lambda found: merit(day, found))


def within_fleet_limits(day: Day, tours: Sequence[Tour]) -> Sequence[Tour]:
    """Tours that each keep their own rules, repaired if need be for `max_at_once` and for the on-time target."""
    if times_vary(day) or (day.max_at_once < FOREVER and not keeps_rules(day, tours)):
        return insert_leftovers(day, tours)
    return tours


def good_plans(day: Day, budget: Budget, count: int, seed: int = 0) -> list[list[Tour]]:
    """Up to `count` different good schedules, sampled from the second half of one cooling. The last is the best."""
    data = SearchData(day)
    search = Search(data, seed=seed)
    search.fill()
    plans: list[list[Tour]] = []
    for spent in search.anneal(budget, data.settings.serving()):
        if len(plans) < min(count - 1, (spent - 0.5) * 2 * count):
            plans.append(Search(data, search.tours(best=False)).tours())
    return [*plans, search.tours()]
