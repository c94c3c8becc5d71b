"""Cheap pricing: a narrow search on a small graph of the states that recent duals favour. It proves nothing."""

from dataclasses import dataclass

import numpy as np

from jrtjax.problem.day import Arcs, Day, Floats
from jrtjax.solver.budget import Budget
from jrtjax.solver.prepare import instance_of
from jrtjax.solver.shifts import sampled_starts
from pricing.explore import link
from pricing.guide import Guide
from pricing.pool import Pool
from pricing.pricer import Pricer
from pricing.pull import Pull
from pricing.scout import scout
from pricing.space import Space
from pricing.states import StateGraph

# Nominal seconds of one counted step of each kernel.
SPACE_STEP = 1.4e-8
GUIDE_STEP = 4.0e-8
LABEL_STEP = 2.5e-8

_MAX_STATES = 600_000
_MAX_CELLS = 3_000_000
_LEAST_PROFIT = 1e-4
# In trips: how far from profit a column may be and keep its states, and how far a guide may be out.
_MEMORY, _LEEWAY = 0.1, 0.05
_ROUTES_PER_SHIFT = 4


@dataclass(frozen=True)
class Effort:
    """How much a round of pricing looks at."""

    scout_width: int = 4  # States scouted for each stop and slice of its window.
    pickups: int = 30  # Arcs from each stop to pickups.
    cells: float = 12  # Ticks in the mean state's window.
    width: int = 4  # Labels extended in each time bucket.
    rounds_per_graph: int = 8


class GuidedPricing:
    """Owns the scratch memory for one set of arcs, so it is for one thread at a time."""

    def __init__(self, day: Day, arcs: Arcs, random: np.random.Generator) -> None:
        self.space = Space(instance_of(day), arcs.tail, arcs.head)
        self.graph: StateGraph | None = None  # If set, it is priced in place of scouted graphs.
        self._day, self._random = day, random
        self._kernels: tuple[Guide, Pricer] | None = None

    def refresh(self, pool: Pool, prizes: Floats, pull: Pull, rate: float, effort: Effort, budget: Budget) -> None:
        """Make a new graph and guide. `rate` is the worth of a vehicle's second."""
        self._kernels = None
        graph = self._scouted(pool, prizes, pull, rate, effort, budget) if self.graph is None else self.graph
        if graph is not None and not budget.exhausted:
            # Each guide rounds differently, so that the duals cannot settle on routes that one of them misjudges.
            guide = Guide(graph, min(effort.cells, _MAX_CELLS / len(graph)), self._random.uniform(-0.15, 0.25))
            budget.charge(guide.steps * SPACE_STEP)
            self._kernels = guide, Pricer(graph)

    def price(
        self, pool: Pool, prizes: Floats, pull: Pull, vehicle: int, floor: float, effort: Effort, budget: Budget
    ) -> int:
        """Add one vehicle type's routes that are worth more than `floor`. Returns how many were new."""
        starts = sampled_starts(self._day, self._day.fleet[vehicle], self._random.random())
        if self._kernels is None or not starts:
            return 0
        guide, pricer = self._kernels
        guide.update(prizes, pull, vehicle, starts.start, starts.step, len(starts))
        routes = pricer.guided(
            guide, starts, floor + _LEAST_PROFIT, _LEEWAY, effort.width, _ROUTES_PER_SHIFT, budget.halt
        )
        budget.charge(guide.steps * GUIDE_STEP + pricer.steps * LABEL_STEP)
        return pool.add(routes)

    def _scouted(
        self, pool: Pool, prizes: Floats, pull: Pull, rate: float, effort: Effort, budget: Budget
    ) -> StateGraph | None:
        """The states of the pool's good columns, and those that a scout finds."""
        self.space.clear()
        pool.teach(_MEMORY)
        scout(self.space, prizes, pull, rate, effort.scout_width, effort.pickups, budget.halt)
        graph = link(self.space, _MAX_STATES, budget.halt)
        budget.charge(self.space.steps * SPACE_STEP)
        self.space.steps = 0
        return graph
