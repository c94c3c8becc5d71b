"""The LP over all routes: cheap rounds of column generation improve the dual values, and an exact round prices them.

Each exact round also picks the moves near its best routes, and the cheap rounds that follow price only those.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Arcs, Day, Floats
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.exact_pricing import ExactPricing
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.columns.heuristic_pricing import Effort
from jrtjax.solver.columns.side_rows import Duals

# Up to this size, limits on rides and idling are priced exactly.
_EXACT_RIDE_TRIPS = 30
_WIDE_BEAM = Effort(beam_width=20, pickups=100, cells=10, width=8, rounds_per_graph=8)
_ON_PICKED_MOVES = Effort(cells=16, width=6)
_FINE_ROUNDS, _SWEEPS = 8, 80
# Moves that an exact round picks, for each trip and for each state of the graph.
_PICKS_A_TRIP, _PICKS_A_STATE = 12, 0.04
# An exact round may take so much longer than the last. The first takes this share of the time to list the states.
_OVERRUN, _FIRST_ROUND = 1.2, 0.8


def relaxed(day: Day) -> Day:
    """Every trip counts one. Limits on rides and idling stay only in the windows and arcs that they have narrowed."""
    day = replace(day, must_serve=np.zeros_like(day.must_serve), priority=np.zeros_like(day.priority))
    if day.size <= _EXACT_RIDE_TRIPS:
        return day
    return replace(day, max_ride=np.full_like(day.max_ride, FOREVER), max_idle=FOREVER)


def usable_arcs(day: Day, arcs: Arcs) -> Arcs:
    """Without the arcs that would put another stop between two legs for which the van waits."""
    legs = np.flatnonzero(day.waits)
    only_to, only_from = np.full((2, 2 * day.size), -1)
    only_to[day.size + legs], only_from[day.next_leg[legs]] = day.next_leg[legs], day.size + legs
    allowed_to, allowed_from = only_to[arcs.tail], only_from[arcs.head]
    usable = ((allowed_to < 0) | (allowed_to == arcs.head)) & ((allowed_from < 0) | (allowed_from == arcs.tail))
    return replace(arcs.subset(usable), complete=arcs.complete)


class Pricing(NamedTuple):
    """No route's value passes its vehicle type's ceiling at these dual values. `offset` is the side rows' part."""

    duals: Duals
    ceilings: Floats
    offset: float


class Relaxation:
    """`tolerance` is by how much one vehicle's ceiling may be left above its best route."""

    def __init__(self, generation: ColumnGeneration, arcs: Arcs, budget: Budget, threads: int, tolerance: float):
        began, self.generation, self._tolerance = budget.spent, generation, tolerance
        self._full = ExactPricing(generation.day, arcs, budget, threads, generation.objective)
        self.arcs, self.rounds, self.round_seconds = arcs, 0, _FIRST_ROUND * (budget.spent - began)

    def affordable(self, budget: Budget) -> bool:
        """Whether the states could be listed, and the budget holds one more exact round."""
        return self._full.graph is not None and budget.left > (_OVERRUN * self.round_seconds if self.rounds else 0)

    def rough_duals(self, budget: Budget, penalty: float, rounds: int) -> Duals:
        """Better dual values, by the rounded estimate, which knows no cuts. A lower `penalty` takes shorter steps."""
        generation, spare = self.generation, budget.left - _OVERRUN * self.round_seconds
        part = budget.part(max(spare if spare < 2 * self.round_seconds else spare / 2, budget.left / 10))
        generation.effort = _ON_PICKED_MOVES if self.rounds else _WIDE_BEAM
        if self.rounds:
            generation.use_graph(self._full.picked_graph())
        duals = self._steady_duals(lambda _: generation.price(part), rounds, penalty, part)
        if generation.graph is not None:
            self._full.on(generation.graph).reward_ends(duals, budget, generation.rows)
        return duals

    def fine_duals(self, budget: Budget, penalty: float) -> Duals:
        """Better dual values, by exact pricing on the picked moves. It follows an exact round."""
        generation, pricing = self.generation, self._full.on(self._full.picked_graph())

        def price(done: int) -> None:
            if done % (_FINE_ROUNDS // 2) == 0:
                pricing.reward_ends(generation.duals, budget, generation.rows)
            generation.add(pricing.columns(generation.duals, budget, generation.rows))

        generation.drop_poor_columns()
        generation.solve(budget, penalty=penalty, sweeps=_SWEEPS)
        duals = self._steady_duals(price, _FINE_ROUNDS, penalty, budget)
        pricing.reward_ends(duals, budget, generation.rows)
        return duals

    def price(self, duals: Duals, budget: Budget) -> Pricing:
        """An exact round, on all feasible arcs."""
        generation, began = self.generation, budget.spent
        pick = int(_PICKS_A_TRIP * generation.day.size + _PICKS_A_STATE * len(self._full))
        if budget.left < (1 + _OVERRUN) * self.round_seconds:
            pick = 0  # No round can follow this one.
        priced = self._full.price(duals, budget, generation.rows, tolerance=self._tolerance, pick=pick)
        generation.add(priced.tours)
        self.rounds, self.round_seconds = self.rounds + 1, budget.spent - began
        return Pricing(duals, priced.ceilings, float(duals.rows @ [row.limit for row in generation.rows]))

    def _steady_duals(self, price: Callable[[int], object], rounds: int, penalty: float, budget: Budget) -> Duals:
        """The mean of the later rounds' dual values, which proves more than any one of them."""
        generation, history = self.generation, [self.generation.duals]
        while len(history) <= rounds and not (budget.exhausted or generation.finished):
            price(len(history) - 1)
            generation.solve(budget, penalty=penalty, sweeps=_SWEEPS)
            history.append(generation.duals)
        return Duals(*(np.mean(values, axis=0) for values in zip(*history[len(history) // 2 :], strict=True)))
