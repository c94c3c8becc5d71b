"""Exact pricing: the best route on given arcs, or a ceiling on its worth where a cap is reached."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import groupby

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
from pricing.labeling.state_space import StateSpace

# These keep the graph, the completion bound and each thread's arena to a few hundred megabytes.
MAX_STATES = 1_200_000
MAX_GAINS = 16_000_000
MAX_LABELS = 4_000_000

_MAX_THREADS = 4
_STATES_PER_SECOND = 40_000
_GAINS_PER_STATE = 200
_STEPS_PER_LABEL = 20
_FIRST_WIDTH = 12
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
        self._max_gains = 0 if graph is None else min(MAX_GAINS, 10_000 + _GAINS_PER_STATE * len(graph))

    def price(self, duals: Floats, budget: Budget, tolerance: float = 0.0, known: Sequence[Tour] = ()) -> Priced:
        """The best routes for these trip duals, of trips that a schedule could serve.

        Ranges of shift starts are split until their ceilings are within `tolerance` of the best route. The best of
        the `known` routes, which must cost nothing, prunes the search. A route is worth its duals less its cost.
        """
        types = len(self._day.fleet)
        priced = Priced([], np.zeros(types), np.full(types, np.inf))
        for tour in known:
            worth = duals[trips_of(self._day, [tour])].sum()
            priced.best[tour.vehicle] = max(priced.best[tour.vehicle], worth)
        if (bound := self._completion_bound) is None:
            return priced
        prizes, rates = np.where(self._possible, duals, -1.0), [(own.paid, own.driving) for own in self._rates]
        for _, alike in groupby(sorted(range(types), key=rates.__getitem__), key=rates.__getitem__):
            vehicles = list(alike)
            bound.update(prizes, vehicles[0], self._max_gains, budget.deadline)
            budget.charge(bound.steps * LABEL_STEP)
            for vehicle in vehicles:
                priced.ceilings[vehicle] = self._price_type(bound, vehicle, priced, budget, tolerance)
        return priced

    def _price_type(
        self, completion_bound: CompletionBound, vehicle: int, priced: Priced, budget: Budget, tolerance: float
    ) -> float:
        """Returns the type's ceiling. A narrow search goes first, since a good route prunes the full one."""
        kind = self._day.fleet[vehicle]
        ranges = start_ranges(self._day, kind, self._rates[vehicle].paid > 0)
        if kind.count == 0 or len(ranges) == 0:
            return 0.0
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
            return self._pricers[thread].exact(completion_bound, vehicle, own, floor, width, labels, budget.deadline)

        with ThreadPoolExecutor(threads) as pool:
            results = list(pool.map(search, range(threads)))
        ceilings = np.empty(len(ranges))
        for thread, (routes, best, own_ceilings) in enumerate(results):
            priced.tours.extend(Tour(*route) for route in routes)
            priced.best[vehicle] = max(priced.best[vehicle], best)
            ceilings[thread::threads] = own_ceilings
            budget.charge(self._pricers[thread].steps * LABEL_STEP)
        return ceilings
