"""Exact pricing: the best route on given arcs, or a ceiling on its worth where a cap is reached."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.heuristic_pricing import LABEL_STEP, SPACE_STEP
from jrtjax.solver.columns.master import trips_of
from jrtjax.solver.columns.shifts import halved, start_ranges
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.model.objective import Objective, flat_fares
from pricing.labeling.completion_bound import CompletionBound
from pricing.labeling.graph_builder import full_graph
from pricing.labeling.pricer import Pricer
from pricing.labeling.state_graph import StateGraph
from pricing.labeling.state_space import StateSpace

# These keep the graph and the completion bound to about 2 GB, and each thread's arena to 0.1 GB.
MAX_STATES = 4_000_000
MAX_GAINS = 40_000_000
MAX_LABELS = 4_000_000

_MAX_THREADS = 4
_STATES_PER_SECOND = 55_000
_GAINS_PER_STATE = 200
_STEPS_PER_LABEL = 20
_FIRST_WIDTH = 50
# How far short of the best, in trips, the narrow search follows a label; and for how many rounds its states count.
_LEEWAY, _MEMORY = 1.2, 5
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Priced:
    """By vehicle type: the worth of the best route found, and a ceiling that no route on these arcs passes."""

    tours: list[Tour]
    best: Floats
    ceilings: Floats

    @property
    def exhaustive(self) -> bool:
        return bool(np.all(self.ceilings <= self.best + _ROUNDING))


class ExactPricing:
    """Lists every reachable state once, if `budget` and the cap allow. If not, `graph` is None."""

    def __init__(
        self, day: Day, arcs: Arcs, budget: Budget, threads: int = 1, objective: Objective | None = None
    ) -> None:
        objective = objective or flat_fares(day)
        self._day, self._possible, self._rates = day, possible_trips(day), objective.rates
        space = StateSpace(instance_of(day, objective), arcs.tail, arcs.head)
        graph = full_graph(space, int(min(MAX_STATES, 1000 + _STATES_PER_SECOND * budget.left)), budget.deadline)
        budget.charge(space.steps * SPACE_STEP)
        self.graph = graph
        self._completion_bound = None if graph is None else CompletionBound(graph)
        self._pricers = [] if graph is None else [Pricer(graph) for _ in range(min(threads, _MAX_THREADS))]
        # By state: the rounds since a label reached it.
        self._age = np.full(0 if graph is None else len(graph), _MEMORY, dtype=np.int16)
        self._max_gains = 0 if graph is None else min(MAX_GAINS, 10_000 + _GAINS_PER_STATE * len(graph))

    def price(
        self,
        duals: Floats,
        budget: Budget,
        tolerance: float = 0.0,
        known: Sequence[Tour] = (),
        sample: StateGraph | None = None,
    ) -> Priced:
        """The best routes for these trip duals, of trips that a schedule could serve.

        Ranges of shift starts are split until their ceilings are within `tolerance` of the best route. The best of
        the `known` routes, which must cost nothing, prunes the search. A route is worth its duals less its cost.
        `sample`, a small graph of good states, saves half the work.
        """
        types = len(self._day.fleet)
        priced = Priced([], np.zeros(types), np.full(types, np.inf))
        for tour in known:
            worth = duals[trips_of(self._day, [tour])].sum()
            priced.best[tour.vehicle] = max(priced.best[tour.vehicle], worth)
        if (bound := self._completion_bound) is None:
            return priced
        prizes, bounds = np.where(self._possible, duals, -1.0), [CompletionBound(sample) if sample else bound, bound]
        for vehicle, kind in enumerate(self._day.fleet):
            priced.ceilings[vehicle] = 0.0
            ranges = start_ranges(self._day, kind, self._rates[vehicle].paid > 0)
            if kind.count and len(ranges):
                self._pass_backward(bounds, prizes, vehicle, ranges, budget)
                priced.ceilings[vehicle] = self._price_shifts(bound, vehicle, ranges, priced, budget, tolerance)
        return priced

    def promising_graph(self) -> StateGraph:
        """The states of the routes that came near the best in the last few rounds. Call it once after each."""
        assert self.graph is not None
        self._age = np.where(np.any([pricer.take_reached() for pricer in self._pricers], axis=0), 0, self._age + 1)
        return self.graph.subgraph((self._age < _MEMORY).view(np.uint8))

    def _pass_backward(
        self, bounds: Sequence[CompletionBound], prizes: Floats, vehicle: int, ranges: Ints, budget: Budget
    ) -> None:
        """Update each bound in turn. A shift's end is rewarded with what its start gained in the pass before.

        Then no route does much better by taking another shift's end, and the bound is tight for every shift at once.
        """
        starts, ends = ranges[:, 0].tolist(), ranges[:, 1] + self._day.fleet[vehicle].max_duration
        rewards = np.zeros(len(ranges))
        for bound in bounds if len(ranges) > 1 else bounds[-1:]:
            bound.update(prizes, vehicle, starts[0], ends, rewards, self._max_gains, budget.deadline)
            budget.charge(bound.steps * LABEL_STEP)
            rewards = np.maximum(0.0, [bound.from_depot(start) for start in starts])

    def _price_shifts(
        self,
        completion_bound: CompletionBound,
        vehicle: int,
        ranges: Ints,
        priced: Priced,
        budget: Budget,
        tolerance: float,
    ) -> float:
        """Returns their ceiling. A narrow search goes first, since a good route prunes the full one."""
        kind = self._day.fleet[vehicle]
        ceilings = self._search(completion_bound, vehicle, ranges, _FIRST_WIDTH, priced, budget)
        settled = 0.0
        while True:
            doubtful = ceilings > priced.best[vehicle] + tolerance + _ROUNDING
            settled = max(settled, ceilings[~doubtful].max(initial=0.0))
            ranges, ceilings = ranges[doubtful], ceilings[doubtful]
            if len(ranges) == 0 or budget.exhausted:
                return max(settled, ceilings.max(initial=0.0))
            ceilings = np.minimum(ceilings, self._search(completion_bound, vehicle, ranges, 0, priced, budget))
            wide = ranges[:, 0] < ranges[:, 1]
            settled = max(settled, ceilings[~wide].max(initial=0.0))
            ranges, ceilings = halved(ranges[wide], kind), np.repeat(ceilings[wide], 2)

    def _search(
        self, completion_bound: CompletionBound, vehicle: int, ranges: Ints, width: int, priced: Priced, budget: Budget
    ) -> Floats:
        """Each range's ceiling. The threads take ranges in turn, and what they find goes into `priced`."""
        threads, floor = len(self._pricers), priced.best[vehicle]
        # The kernel does not see a counted budget. Most labels fall to the busiest quarter of the shifts.
        affordable = budget.left / (_STEPS_PER_LABEL * LABEL_STEP * max(1, len(ranges) // 4))
        labels = int(min(MAX_LABELS, 10_000 + affordable)) if budget.counted else MAX_LABELS

        def search(thread: int) -> tuple[list[tuple[int, tuple[int, ...], tuple[int, ...]]], float, Floats]:
            own = ranges[thread::threads]
            return self._pricers[thread].exact(
                completion_bound, vehicle, own, floor, _LEEWAY if width else 0, width, labels, budget.deadline
            )

        with ThreadPoolExecutor(threads) as pool:
            results = list(pool.map(search, range(threads)))
        ceilings = np.empty(len(ranges))
        for thread, (routes, best, own_ceilings) in enumerate(results):
            priced.tours.extend(Tour(*route) for route in routes)
            priced.best[vehicle] = max(priced.best[vehicle], best)
            ceilings[thread::threads] = own_ceilings
            budget.charge(self._pricers[thread].steps * LABEL_STEP)
        return ceilings
