"""The proven bound on trips: column generation finds good dual values, and exact pricing turns them into a proof."""

import math
from collections.abc import Callable, Sequence

from jrtjax.problem.day import Arcs, Day, Tour
from jrtjax.solver.bounds.certificate import Certificate
from jrtjax.solver.bounds.relaxation import Relaxation, relaxed, usable_arcs
from jrtjax.solver.bounds.tree import Tree
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.model.arcs import COMPLETE_TRIPS, feasible_arcs
from jrtjax.solver.model.timetable import served

# Rounds of column generation between exact rounds: the least, and for each trip.
_ROUNDS, _ROUNDS_A_TRIP = 16, 0.05
# The share of the last exact round's dual values in the next's. Their errors differ, so the mean proves more.
_SMOOTHING = 0.3
# The dual values take shorter steps after each exact round, down to the last of these.
PENALTIES = (0.15, 0.1, 0.05, 0.03, 0.02)
# In trips: the LP counts as solved once the bound is so near its value, and the tree then takes over.
_NEAR, _NEAR_A_TRIP, _MAX_ROUNDS = 0.8, 0.002, 12
# The tree is begun only with time for so many exact rounds, since its own take several times as long.
_TREE_ROUNDS = 40
# Where the LP serves everyone, only a deep tree proves anything, so it takes this many seconds a trip to try.
_PLATEAU_SECONDS = 0.3
_TINY_DAY = 30


def prove(
    day: Day,
    budget: Budget,
    tours: Sequence[Tour] = (),
    *,
    arcs: Arcs | None = None,
    threads: int = 1,
    least_gain: float = 0.0,
    on_bound: Callable[[int], None] = lambda bound: None,
    on_tours: Callable[[Sequence[Tour]], None] = lambda tours: None,
) -> Certificate:
    """Bound the whole, unreduced day. Returns when the budget ends, or when nothing lower can be proven.

    `tours` is a valid schedule, to start from and to stop at. `arcs` saves finding the feasible arcs again.
    Exact rounds are tried only if the LP promises to take the share `least_gain` off the bound.
    `on_tours` hears of a whole solution of the relaxation, which may break the rules that are relaxed.
    """
    if day.size > COMPLETE_TRIPS or budget.exhausted:
        return Certificate(day)
    arcs = usable_arcs(day, arcs if arcs is not None and arcs.complete else feasible_arcs(day))
    certificate = Certificate(day, arcs)
    on_bound(certificate.bound)
    if certificate.bound <= served(tours):
        return certificate
    generation = ColumnGeneration(relaxed(day), arcs, timed=True)
    generation.add(tours)
    generation.run(budget.share(1 / 3), 2 * rounds_for(day))
    if least_gain and generation.value > (1 - least_gain) * certificate.bound:
        return certificate
    if generation.value > certificate.bound - 0.1 and budget.left < _PLATEAU_SECONDS * (day.size - _TINY_DAY):
        return certificate
    relaxation = Relaxation(generation, arcs, budget, threads, 0.05 / max(1, day.vehicles))
    _solve_root(relaxation, certificate, budget, served(tours), on_bound)
    if relaxation.rounds and budget.left > _TREE_ROUNDS * relaxation.round_seconds:
        Tree(relaxation, certificate, on_bound, on_tours).grow(budget, served(tours))
    else:
        _polish_root(relaxation, certificate, budget, served(tours), on_bound)
    return certificate


def rounds_for(day: Day) -> int:
    return _ROUNDS + int(_ROUNDS_A_TRIP * day.size)


def _solve_root(
    relaxation: Relaxation, certificate: Certificate, budget: Budget, reached: int, on_bound: Callable[[int], None]
) -> None:
    generation, duals = relaxation.generation, None
    while relaxation.affordable(budget) and relaxation.rounds < _MAX_ROUNDS:
        penalty = PENALTIES[min(relaxation.rounds, len(PENALTIES) - 1)]
        better = relaxation.rough_duals(budget, penalty, rounds_for(generation.day))
        duals = better if duals is None else better.blended(duals, _SMOOTHING)
        certificate.add(duals.trips, *relaxation.price(duals, budget)[1:])
        on_bound(certificate.bound)
        near = certificate.unrounded <= generation.value + _NEAR + _NEAR_A_TRIP * generation.day.size
        if near or certificate.bound <= reached:
            return


def _polish_root(
    relaxation: Relaxation, certificate: Certificate, budget: Budget, reached: int, on_bound: Callable[[int], None]
) -> None:
    """Go on while the bound is a whole trip above the LP's value."""
    generation = relaxation.generation
    while relaxation.affordable(budget) and relaxation.rounds < 2 * _MAX_ROUNDS:
        if certificate.bound <= max(reached, math.floor(generation.value + 0.1)):
            return
        duals = relaxation.fine_duals(budget, PENALTIES[-1])
        certificate.add(duals.trips, *relaxation.price(duals, budget)[1:])
        on_bound(certificate.bound)
