"""Pricing on a graph of states with exact completion bounds: the best route, or an upper bound on its value.

A route's value is the dual values of its trips, less its cost and what the side rows charge it. Its reduced cost is the
dual value of its vehicle type less that. An upper bound on the value of any route is called a ceiling.
"""

import copy
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats, Ints, Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.heuristic_pricing import LABEL_STEP, SPACE_STEP
from jrtjax.solver.columns.shifts import halved, start_ranges
from jrtjax.solver.columns.side_rows import Duals, Row, at_once_rows, charges_of
from jrtjax.solver.model.arcs import possible_trips
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.model.objective import Objective, flat_fares
from pricing.labeling.completion_bound import CompletionBound
from pricing.labeling.graph_builder import full_graph
from pricing.labeling.near_best import near_best
from pricing.labeling.pricer import Pricer
from pricing.labeling.state_graph import StateGraph
from pricing.labeling.state_space import StateSpace

# These keep the graph and the completion bound to under 2 GB, and each thread's labels to 0.1 GB.
MAX_STATES = 3_400_000
MAX_GAINS = 40_000_000
MAX_LABELS = 3_000_000

_MAX_THREADS = 4
_STATES_PER_SECOND = 100_000
_GAINS_PER_STATE = 500
_STEPS_PER_LABEL = 20
_SEARCH_SECONDS = 1.5
# Labels extended in each time bucket, by the search before a full one and by a search for columns alone.
_FIRST_WIDTH, _WIDTH = 30, 100
# The most that one range of starts gives.
_ROUTES = 5
# How far short of the best path a move may be and still be picked, and for how many passes a pick counts.
_MOST_LOSS, _MEMORY = 0.6, 5
# On a large graph, moves are picked for times this many seconds apart.
_LARGE_GRAPH, _SPACING = 200_000, 240
_ROUNDING = 1e-9
_PASS_SECONDS = 3e-4


@dataclass(frozen=True, eq=False)
class Priced:
    """By vehicle type: the value of the best route found, and a ceiling that no route on this graph passes."""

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
        self._day, self._possible, self._arcs, self._threads = day, possible_trips(day), len(arcs), threads
        self._instance = instance_of(day, objective)
        self._paid, self._random = [rates.paid > 0 for rates in objective.rates], np.random.default_rng(0)
        moments = [row.terms[1] for row in at_once_rows(day)]
        self._ranges = {
            vehicle: ranges
            for vehicle, kind in enumerate(day.fleet)
            if kind.count and len(ranges := start_ranges(day, kind, self._paid[vehicle], moments))
        }
        # By vehicle type and range of starts: the reward for a shift's end. Copies share them.
        self._rewards: dict[int, Floats] = {}
        space = StateSpace(self._instance, arcs.tail, arcs.head)
        self._use(full_graph(space, int(min(MAX_STATES, 1000 + _STATES_PER_SECOND * budget.left)), budget.deadline))
        budget.charge(space.steps * SPACE_STEP)

    def __len__(self) -> int:
        return 0 if self.graph is None else len(self.graph)

    def _use(self, graph: StateGraph | None) -> None:
        self.graph = graph
        self._bound = None if graph is None else CompletionBound(graph)
        self._pricers = [] if graph is None else [Pricer(graph) for _ in range(min(self._threads, _MAX_THREADS))]
        # By move: the passes since it was picked.
        self._age = np.full(0 if graph is None else graph.move_count, _MEMORY, dtype=np.int8)

    def on(self, graph: StateGraph) -> "ExactPricing":
        """The same pricing on another graph of the same arcs. Its ceilings hold for that graph alone."""
        other = copy.copy(self)
        other._use(graph)
        return other

    def picked_graph(self) -> StateGraph:
        """The graph of the moves that the last few rounds have picked."""
        assert self.graph is not None
        return self.graph.subgraph(np.flatnonzero(self._age < _MEMORY))

    def reward_ends(self, duals: Duals, budget: Budget, rows: Sequence[Row] = ()) -> None:
        """Reward each shift's end with what its start gains on this graph, here and in all related pricings.

        Then no route does much better by taking another shift's end, and one completion bound is tight for every shift.
        """
        for vehicle in self._ranges:
            self._find_rewards(duals, rows, vehicle, budget)

    def price(
        self, duals: Duals, budget: Budget, rows: Sequence[Row] = (), *, tolerance: float = 0.0, pick: int = 0
    ) -> Priced:
        """The best routes whose value is above their vehicle type's dual value, and the ceilings.

        Ranges of shift starts are split until their ceilings are within `tolerance` of the best route. About `pick`
        moves near the best routes are noted for `picked_graph`.
        """
        types = len(self._day.fleet)
        priced = Priced([], duals.vehicles[:types].copy(), np.full(types, np.inf if self.graph is None else 0.0))
        self._age = np.minimum(_MEMORY, self._age + (pick > 0))
        for vehicle, ranges in self._ranges.items() if self.graph is not None else ():
            began = budget.spent
            self._pass_backward(duals, rows, vehicle, budget, pick, exact=True)
            # The completion bound alone is a near ceiling, so on a large graph the search must not take much longer.
            part = budget.part(max(_SEARCH_SECONDS, (budget.spent - began) / 3)) if pick else budget
            priced.ceilings[vehicle] = self._price_shifts(vehicle, ranges, priced, part, tolerance)
        return priced

    def columns(self, duals: Duals, budget: Budget, rows: Sequence[Row] = ()) -> list[Tour]:
        """Routes with a negative reduced cost, by a narrow search. Finding none proves nothing."""
        types = len(self._day.fleet)
        priced = Priced([], duals.vehicles[:types].copy(), np.full(types, np.inf))
        for vehicle, ranges in self._ranges.items():
            self._pass_backward(duals, rows, vehicle, budget, 0, exact=False)
            self._search(vehicle, self._sampled(vehicle, ranges), _WIDTH, priced, budget)
        return priced.tours

    def _sampled(self, vehicle: int, ranges: Ints) -> Ints:
        """Every other range of a fine grid, in turn. A single start stands for it unless later ones save pay."""
        if (ranges[:, 0] == ranges[:, 1]).all():
            return ranges
        ranges, step = ranges[self._random.integers(min(2, len(ranges))) :: 2], self._day.fleet[vehicle].step or 1
        if self._paid[vehicle]:
            return ranges
        starts = ranges[:, 0] + step * self._random.integers((ranges[:, 1] - ranges[:, 0]) // step + 1)
        return np.column_stack([starts, starts]).astype(np.int32)

    def _pass_backward(
        self, duals: Duals, rows: Sequence[Row], vehicle: int, budget: Budget, pick: int, *, exact: bool
    ) -> None:
        if vehicle not in self._rewards:
            self._find_rewards(duals, rows, vehicle, budget)
        bound = self._updated_bound(duals, rows, vehicle, self._rewards[vehicle], budget, exact=exact)
        if pick and bound.complete:
            before, spacing = bound.steps, _SPACING if len(self) > _LARGE_GRAPH else 0
            self._age[near_best(bound, pick // len(self._ranges), _MOST_LOSS, spacing)] = 0
            budget.charge((bound.steps - before) * LABEL_STEP)

    def _find_rewards(self, duals: Duals, rows: Sequence[Row], vehicle: int, budget: Budget) -> None:
        starts = self._ranges[vehicle][:, 0].tolist()
        self._rewards[vehicle] = np.zeros(len(starts))
        if len(starts) > 1:
            bound = self._updated_bound(duals, rows, vehicle, self._rewards[vehicle], budget, exact=False)
            self._rewards[vehicle] = np.maximum(0.0, [bound.from_depot(start) for start in starts])

    def _updated_bound(
        self, duals: Duals, rows: Sequence[Row], vehicle: int, rewards: Floats, budget: Budget, *, exact: bool
    ) -> CompletionBound:
        bound, ranges = self._bound, self._ranges[vehicle]
        assert bound is not None
        prizes = np.where(self._possible, duals.trips, -1.0)
        charges = charges_of(self._instance, self._arcs, rows, duals.rows, vehicle)
        ends = ranges[:, 1] + self._day.fleet[vehicle].max_duration
        cap = min(MAX_GAINS, 10_000 + _GAINS_PER_STATE * len(self))
        bound.update(prizes, charges, vehicle, ranges[0, 0], ends, rewards, cap, budget.deadline, exact)
        budget.charge(_PASS_SECONDS + bound.steps * LABEL_STEP)
        return bound

    def _price_shifts(self, vehicle: int, ranges: Ints, priced: Priced, budget: Budget, tolerance: float) -> float:
        """Returns their ceiling. A narrow search goes first, since a good route prunes the full one."""
        ceilings, proven = self._search(vehicle, ranges, _FIRST_WIDTH, priced, budget), 0.0
        while True:
            doubtful = ceilings > priced.best[vehicle] + tolerance + _ROUNDING
            proven = max(proven, ceilings[~doubtful].max(initial=0.0))
            ranges, ceilings = ranges[doubtful], ceilings[doubtful]
            if len(ranges) == 0 or budget.exhausted:
                return max(proven, ceilings.max(initial=0.0))
            ceilings = np.minimum(ceilings, self._search(vehicle, ranges, 0, priced, budget))
            wide = ranges[:, 0] < ranges[:, 1]
            proven = max(proven, ceilings[~wide].max(initial=0.0))
            ranges, ceilings = halved(ranges[wide], self._day.fleet[vehicle]), np.repeat(ceilings[wide], 2)

    def _search(self, vehicle: int, ranges: Ints, width: int, priced: Priced, budget: Budget) -> Floats:
        """Each range's ceiling. The threads take ranges in turn, and what they find goes into `priced`."""
        threads, floor, bound = 1 if width else len(self._pricers), priced.best[vehicle], self._bound
        assert bound is not None
        # The kernel does not see a counted budget. Most labels fall to the busiest quarter of the shifts.
        affordable = budget.left / (_STEPS_PER_LABEL * LABEL_STEP * max(1, len(ranges) // 4))
        labels = int(min(MAX_LABELS, 10_000 + affordable)) if budget.counted else MAX_LABELS

        def search(thread: int) -> tuple[list[tuple[int, tuple[int, ...], tuple[int, ...], int]], float, Floats]:
            own = ranges[thread::threads]
            return self._pricers[thread].exact(bound, vehicle, own, floor, width, labels, _ROUTES, budget.deadline)

        with ThreadPoolExecutor(threads) as pool:
            results = list(pool.map(search, range(threads))) if threads > 1 else [search(0)]
        ceilings = np.empty(len(ranges))
        for thread, (routes, best, own_ceilings) in enumerate(results):
            priced.tours.extend(Tour(*route) for route in routes)
            priced.best[vehicle] = max(priced.best[vehicle], best)
            ceilings[thread::threads] = own_ceilings
            budget.charge(self._pricers[thread].steps * LABEL_STEP)
        return ceilings
