"""Heuristic pricing: a narrow search on a small graph of states that recent dual values favour. It proves nothing."""

from dataclasses import dataclass

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.shifts import sampled_starts
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.model.objective import Objective
from pricing.labeling.beam_search import beam_search
from pricing.labeling.charges import Charges
from pricing.labeling.completion_estimate import CompletionEstimate
from pricing.labeling.graph_builder import link
from pricing.labeling.pricer import Pricer
from pricing.labeling.state_graph import StateGraph
from pricing.labeling.state_space import StateSpace
from pricing.master.pool import Pool
from pricing.master.rounding_bonus import RoundingBonus

# Nominal seconds of one counted step of each kernel.
SPACE_STEP = 1.4e-8
ESTIMATE_STEP = 4.0e-8
LABEL_STEP = 2.5e-8

_MAX_STATES = 600_000
_MAX_CELLS = 3_000_000
_LEAST_PROFIT = 1e-4
# In trips: how far from profit a column may be and keep its states, and how far an estimate may be out.
_MEMORY, _LEEWAY = 0.1, 0.05
_ROUTES_PER_SHIFT = 4


@dataclass(frozen=True)
class Effort:
    """How much a round of pricing looks at."""

    beam_width: int = 4  # States kept for each stop and slice of its window.
    pickups: int = 30  # Arcs from each stop to pickups.
    cells: float = 12  # Ticks in the mean state's window.
    width: int = 4  # Labels extended in each time bucket.
    rounds_per_graph: int = 8


class HeuristicPricing:
    """Owns the scratch memory for one set of arcs, so it is for one thread at a time."""

    def __init__(self, day: Day, arcs: Arcs, random: np.random.Generator, objective: Objective) -> None:
        self.instance = instance_of(day, objective)
        self.space = StateSpace(self.instance, arcs.tail, arcs.head)
        self.graph: StateGraph | None = None  # The one in use.
        self.searches = True  # Otherwise the graph stays as it is.
        self._day, self._random, self._rates = day, random, objective.rates
        self._kernels: tuple[CompletionEstimate, Pricer] | None = None

    def refresh(
        self, pool: Pool, prizes: Floats, rounding: RoundingBonus, rate: float, effort: Effort, budget: Budget
    ) -> None:
        """Make a new graph and estimate. `rate` is the worth of a vehicle's second."""
        self._kernels = None
        if self.searches:
            self.graph = self._searched_graph(pool, prizes, rounding, rate, effort, budget)
        if (graph := self.graph) is not None and not budget.exhausted:
            # Each estimate rounds differently, so that no route is misjudged in every round.
            estimate = CompletionEstimate(
                graph, min(effort.cells, _MAX_CELLS / len(graph)), self._random.uniform(-0.15, 0.25)
            )
            budget.charge(estimate.steps * SPACE_STEP)
            self._kernels = estimate, Pricer(graph)

    def price(
        self,
        pool: Pool,
        prizes: Floats,
        rounding: RoundingBonus,
        charges: Charges,
        vehicle: int,
        floor: float,
        effort: Effort,
        budget: Budget,
    ) -> int:
        """Add one vehicle type's routes that are worth more than `floor`. Returns how many were new."""
        starts = sampled_starts(
            self._day, self._day.fleet[vehicle], self._random.random(), self._rates[vehicle].paid > 0
        )
        if self._kernels is None or not starts:
            return 0
        estimate, pricer = self._kernels
        estimate.update(prizes, rounding, charges, vehicle, starts.start, starts.step, len(starts))
        routes = pricer.heuristic(
            estimate, starts, floor + _LEAST_PROFIT, _LEEWAY, effort.width, _ROUTES_PER_SHIFT, budget.deadline
        )
        budget.charge(estimate.steps * ESTIMATE_STEP + pricer.steps * LABEL_STEP)
        return pool.add(routes)

    def _searched_graph(
        self, pool: Pool, prizes: Floats, rounding: RoundingBonus, rate: float, effort: Effort, budget: Budget
    ) -> StateGraph | None:
        """The states of the pool's good columns, and those that a beam search finds."""
        self.space.clear()
        pool.mark_states(_MEMORY)
        beam_search(self.space, prizes, rounding, rate, effort.beam_width, effort.pickups, budget.deadline)
        graph = link(self.space, _MAX_STATES, budget.deadline)
        budget.charge(self.space.steps * SPACE_STEP)
        self.space.steps = 0
        return graph
