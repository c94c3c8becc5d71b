"""From the LP's fractional routes to whole ones.

First the arcs and riders that the LP favours are rewarded more and more, while pricing goes on: all the vehicles
settle together, and none is left with what the others did not want. Then routes are fixed, with a look ahead.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns import ColumnGeneration
from jrtjax.solver.master import Master, trips_of


@dataclass
class K:
    first: float = 0.02
    last: float = 0.3
    power: float = 1.0
    riders: float = 3.0
    memory: float = 0.5
    base: float = 0.5
    penalty: float = 0.3
    share: float = 0.85
    rounds: int = 400
    whole: float = 0.7
    look: int = 1
    look_trips: int = 160
    fix_rounds: int = 4
    grow: float = 0.0
    trace = None


def dive(root: ColumnGeneration, budget: Budget, fixed: Sequence[Tour] = (), *, near: Sequence[Tour] = (), k=K()) -> list[Tour]:
    """The fixed tours and more, paced to fill the budget. `root` is left as it was.

    No trip is on two of them, but riders may be partly served: `insert_leftovers` makes a schedule of them.
    With `near`, the dive starts part of the way down, drawn to those tours' arcs.
    """
    generation = root.fork()
    generation.fix(fixed)
    _reinforce(generation, budget.part(k.share * budget.left), near, k)
    generation.fix(_disjoint(generation, k.whole))
    generation.pull.update(generation.pool, 0, 0, 0)
    _fix_in_turn(generation, budget, k)
    return list(generation.fixed)


def _reinforce(generation: ColumnGeneration, budget: Budget, near: Sequence[Tour], k) -> None:
    riders = generation.riders
    generation.pull.anchor(generation.pool)
    for done in range(k.rounds):
        if budget.exhausted or generation.finished:
            return
        progress = max(done / k.rounds, budget.spent / budget.amount)
        strength = k.first + (k.last - k.first) * progress**k.power
        generation.pull.update(generation.pool, strength, k.memory, k.base)
        riders = k.memory * riders + (1 - k.memory) * generation.riders
        generation.price(budget)
        generation.solve(budget, penalty=k.penalty + k.grow * progress, worth=generation.worth * (1 + k.riders * strength * (riders - 0.5)))
        if k.trace is not None:
            x = generation.pool.shares()
            k.trace.append((generation.worth @ generation.riders, x @ x / generation.vehicles_left.sum()))


def _fix_in_turn(generation: ColumnGeneration, budget: Budget, k) -> None:
    """Fix one route at a time, or as many as it takes to finish within the budget, and price again after each."""
    while not generation.finished:
        before = budget.spent
        generation.run(budget, k.fix_rounds)
        generation.solve(budget, updates=4)
        steps_left = budget.left / max(budget.spent - before, 1e-9)
        count = math.ceil(generation.vehicles_left.sum() / max(1.0, 2 * steps_left))
        few = count == 1 and k.look > 1 and generation.is_open.sum() <= k.look_trips
        chosen = (few and _look_ahead(generation, budget, k)) or _disjoint(generation, 0)[:count]
        if not chosen:
            return
        generation.fix(chosen)


def _disjoint(generation: ColumnGeneration, least_share: float) -> list[Tour]:
    """The tours with the largest shares, as far as they have vehicles and no trip in common."""
    solution, left = generation.solution(), generation.vehicles_left.copy()
    taken: set[int] = set()
    chosen = []
    for tour, share in zip(solution.tours, solution.shares, strict=True):
        if share > least_share and left[tour.vehicle] and taken.isdisjoint(tour.nodes):
            chosen.append(tour)
            taken.update(tour.nodes)
            left[tour.vehicle] -= 1
    return chosen


def _look_ahead(generation: ColumnGeneration, budget: Budget, k) -> list[Tour]:
    """Of the largest columns, the one whose fixing lowers the exact LP least. Empty if HiGHS gives no answer."""
    master = Master(generation.day)
    master.add(generation.best_columns(50 + 4 * int(np.sum(generation.is_open))))
    master.fix(generation.fixed)
    solution = master.solve(budget)
    if solution is None:
        return []
    best, chosen = -math.inf, []
    for tour in solution.tours[: k.look]:
        master.fix([*generation.fixed, tour])
        after = master.solve(budget)
        if after is not None and after.value > best:
            best, chosen = after.value, [tour]
        if best > solution.value - 1e-6:
            break
    return chosen
