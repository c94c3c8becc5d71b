"""The proven bound: column generation finds good duals, and exact pricing on all arcs turns them into a proof."""

import math
from collections.abc import Callable, Iterator, Sequence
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
from jrtjax.solver.model.timetable import by_van, served

_FINE = Effort(beam_width=12, pickups=60, cells=14, width=8, rounds_per_graph=3)
_ON_KNOWN_STATES = Effort(cells=16, width=6)
COARSE_ROUNDS = 32
_FINE_ROUNDS = 32
_OVERRUN = 1.2
# The share of the last round's duals in the next's. Their errors are unlike, so the mean proves more than either.
_SMOOTHING = 0.4
# The duals take shorter steps after each proof, down to the last of these.
_PENALTIES = (0.2, 0.1, 0.05, 0.02, 0.01)
_MAX_PROOFS = 30
# Up to this size, limits on rides and idling are priced exactly.
_EXACT_RIDE_TRIPS = 30


def prove(
    day: Day,
    budget: Budget,
    tours: Sequence[Tour] = (),
    *,
    arcs: Arcs | None = None,
    threads: int = 1,
    least_gain: float = 0.0,
    on_bound: Callable[[int], None] = lambda bound: None,
) -> Certificate:
    """Bound the whole, unreduced day. Returns when the budget ends, or as soon as the LP can prove nothing lower.

    `tours` is a valid schedule, to start from and to stop at. `arcs` saves finding the feasible arcs again.
    Exact rounds are tried only if the LP promises to take the share `least_gain` off the bound.
    """
    if day.size > COMPLETE_TRIPS or budget.exhausted:
        return Certificate(day)
    arcs = arcs if arcs is not None and arcs.complete else feasible_arcs(day)
    certificate = Certificate(day, arcs)
    on_bound(certificate.bound)
    if certificate.bound <= served(tours):
        return certificate
    generation = ColumnGeneration(relaxed(day), arcs)
    generation.add(tours)
    generation.run(budget.part(budget.left / 3), COARSE_ROUNDS)
    reached = max(served(tours), _pool_value(generation, budget.part(budget.left / 4), certificate.bound))
    if certificate.bound <= reached or (least_gain and generation.value > (1 - least_gain) * certificate.bound):
        return certificate
    for pricing, duals in rounds_of_proof(generation, arcs, budget, threads):
        known = by_van(day, generation.solution().tours)
        priced = pricing.price(duals, budget, 0.2 / max(1, day.vehicles), known, generation.graph)
        certificate.add(duals, priced.ceilings)
        on_bound(certificate.bound)
        generation.add(priced.tours)
        reached = max(reached, _pool_value(generation, budget, certificate.bound))
        if certificate.bound <= reached:
            break
    return certificate


def relaxed(day: Day) -> Day:
    """Every trip counts one. Limits on rides and idling stay only in the windows and arcs that they have narrowed."""
    day = replace(day, must_serve=np.zeros_like(day.must_serve))
    if day.size <= _EXACT_RIDE_TRIPS:
        return day
    return replace(day, max_ride=np.full_like(day.max_ride, FOREVER), max_idle=FOREVER)


def rounds_of_proof(
    generation: ColumnGeneration, arcs: Arcs, budget: Budget, threads: int
) -> Iterator[tuple[ExactPricing, Floats]]:
    """Ever better duals, each with the pricing that turns them into a proof. None if the states cannot be listed."""
    began = budget.spent
    pricing = ExactPricing(generation.day, arcs, budget, threads, generation.objective)
    if pricing.graph is None:
        return
    generation.effort, exact_seconds, duals = _FINE, 0.6 * (budget.spent - began), generation.trip_duals
    for proof in range(_MAX_PROOFS):
        # Time is kept for the exact round. The first takes over half as long as listing the states did.
        spare = budget.left - _OVERRUN * exact_seconds
        if proof and spare <= 0:
            return
        penalty = _PENALTIES[min(proof, len(_PENALTIES) - 1)]
        steady = _steady_duals(generation, budget.part(max(spare / 2, budget.left / 10)), penalty)
        duals = _SMOOTHING * duals + (1 - _SMOOTHING) * steady if proof else steady
        began = budget.spent
        yield pricing, duals
        exact_seconds = budget.spent - began
        generation.use_graph(pricing.promising_graph())
        generation.effort = _ON_KNOWN_STATES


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
