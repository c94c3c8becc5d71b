"""The proven bound: column generation finds good duals, and exact pricing on all arcs turns them into a proof."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Arcs, Day, Floats, Tour
from jrtjax.solver.bounds.certificate import Certificate
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.exact_pricing import ExactPricing
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.columns.heuristic_pricing import Effort
from jrtjax.solver.columns.master import Master
from jrtjax.solver.model.arcs import COMPLETE_TRIPS, feasible_arcs
from jrtjax.solver.model.timetable import served

_FINE = Effort(beam_width=12, pickups=60, cells=18, width=8, rounds_per_graph=3)
_COARSE_ROUNDS = 64
_FINE_ROUNDS = 20
# The duals take shorter steps after each proof, down to the last of these.
_PENALTIES = (0.2, 0.1, 0.05, 0.02, 0.01)
# A graph of at most so many states is priced whole in the cheap rounds too.
_WHOLE_GRAPH_STATES = 120_000
_MAX_PROOFS = 30
# Up to this size, ride limits are priced exactly.
_EXACT_RIDE_TRIPS = 30


def prove(
    day: Day,
    budget: Budget,
    tours: Sequence[Tour] = (),
    *,
    arcs: Arcs | None = None,
    threads: int = 1,
    on_bound: Callable[[int], None] = lambda bound: None,
) -> Certificate:
    """Bound the whole, unreduced day. Returns when the budget ends, or as soon as the LP can prove nothing lower.

    `tours` is a valid schedule, to start from and to stop at. `arcs` saves finding the feasible arcs again.
    """
    if day.size > COMPLETE_TRIPS or budget.exhausted:
        return Certificate(day)
    arcs = arcs if arcs is not None and arcs.complete else feasible_arcs(day)
    certificate = Certificate(day, arcs)
    on_bound(certificate.bound)
    if certificate.bound <= served(tours):
        return certificate
    relaxed = _relaxed(day)
    generation = ColumnGeneration(relaxed, arcs)
    generation.add(tours)
    generation.run(budget.part(budget.left / 3), _COARSE_ROUNDS)
    reached = max(served(tours), _pool_value(generation, budget.part(budget.left / 4), certificate.bound))
    if certificate.bound <= reached:
        return certificate
    pricing = ExactPricing(relaxed, arcs, budget, threads)
    if pricing.graph is None:
        return certificate
    generation.effort = _FINE
    if len(pricing.graph) <= _WHOLE_GRAPH_STATES:
        generation.use_graph(pricing.graph)
    for proof in range(_MAX_PROOFS):
        duals = _steady_duals(generation, budget.part(budget.left / 3), _PENALTIES[min(proof, len(_PENALTIES) - 1)])
        priced = pricing.price(duals, budget, 0.2 / max(1, day.vehicles), generation.solution().tours)
        certificate.add(duals, priced.ceilings)
        on_bound(certificate.bound)
        generation.add(priced.tours)
        reached = max(reached, _pool_value(generation, budget, certificate.bound))
        if budget.exhausted or certificate.bound <= reached:
            break
    return certificate


def _relaxed(day: Day) -> Day:
    """Every trip counts one. Ride limits stay only in the windows and arcs that they have narrowed."""
    max_ride = day.max_ride if day.size <= _EXACT_RIDE_TRIPS else np.full_like(day.max_ride, FOREVER)
    return replace(day, must_serve=np.zeros_like(day.must_serve), max_ride=max_ride)


def _steady_duals(generation: ColumnGeneration, budget: Budget, penalty: float) -> Floats:
    """Price finely with small steps. The mean of the later duals proves more than any one of them."""
    history = [generation.trip_duals]
    while len(history) <= _FINE_ROUNDS and not (budget.exhausted or generation.finished):
        generation.price(budget)
        generation.solve(budget, penalty=penalty)
        history.append(generation.trip_duals)
    return np.mean(history[len(history) // 2 :], axis=0)


def _pool_value(generation: ColumnGeneration, budget: Budget, bound: int) -> int:
    """A value that the LP is known to reach, so that no bound from it is lower. Worked out only when near `bound`."""
    if generation.value < bound - 0.3 or budget.exhausted:
        return 0
    master = Master(generation.day)
    master.add(generation.best_columns(50 + 4 * generation.day.size))
    solution = master.solve(budget)
    return 0 if solution is None else math.floor(solution.value + 1e-6)
