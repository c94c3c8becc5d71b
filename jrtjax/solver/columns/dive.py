"""A diving heuristic (Sadykov et al. 2019): from the LP's fractional routes to whole ones.

First the arcs and riders that the LP favours are rewarded more and more, while pricing goes on: all the routes
become whole together, and none is left with what the others did not want. Then routes are fixed, with a look ahead.
"""

import math

from jrtjax.problem.day import Tour
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.columns.heuristic_pricing import Effort
from jrtjax.solver.columns.master import Master
from jrtjax.solver.columns.side_rows import keeps_at_once
from jrtjax.solver.model.timetable import by_van

_ROUNDING_SHARE = 0.9
_FEWEST_ROUNDS, _ROUNDS_A_TRIP = 400, 4
# The bonus tells the beam search where to look, and more rounds then pay better than a wider beam.
_ROUNDING_EFFORT = Effort(beam_width=2, pickups=12)
# What an arc with a whole flow is worth more than one with none, in trips, at the start and at the end.
_FIRST_BONUS, _LAST_BONUS = 0.01, 0.25
_RIDER_BONUS = 3.0
_MEMORY = 0.5
_WHOLE_SHARE = 0.7
_ROUNDS_AFTER_FIXING = 4
_CANDIDATES = 6
_TAXI_UPDATES = 20
# Above this many open trips, a look ahead costs more than the rounds that it would replace.
_LOOK_AHEAD_TRIPS = 130


def dive(root: ColumnGeneration, budget: Budget) -> list[Tour]:
    """Whole tours, paced to the budget. `root` keeps its columns and duals.

    No trip is on two of them, but riders may be partly served: `insert_leftovers` makes a schedule of them.
    """
    generation = root.fork()
    _round(generation, budget.part(_ROUNDING_SHARE * budget.left))
    generation.fix(_largest(generation, _WHOLE_SHARE))
    generation.rounding.update(generation.pool, 0, 0)
    _fix_in_turn(generation, budget)
    if not generation.finished:
        generation.solve(budget, updates=2)
        generation.fix(_largest(generation, overlap=0.4))
    return [*generation.fixed, *_taxis(generation, budget)]


def whole_tours(generation: ColumnGeneration) -> list[Tour]:
    """The vans' tours of a master whose solution is whole, with each trip once."""
    return _largest(generation, overlap=1)


def _taxis(generation: ColumnGeneration, budget: Budget) -> list[Tour]:
    """Of the trips that the vans have left, those that the LP sends by taxi."""
    if not generation.day.taxis:
        return []
    generation.vans_left[:] = 0
    generation.fix(())
    generation.solve(budget, updates=_TAXI_UPDATES)
    return [tour for tour in generation.solution().tours if tour.vehicle == generation.day.taxi]


def _round(generation: ColumnGeneration, budget: Budget) -> None:
    """The bonus stays weak for long, since a strong one freezes the routes as they are."""
    riders, effort = generation.riders, generation.effort
    rounds = max(_FEWEST_ROUNDS, _ROUNDS_A_TRIP * generation.day.size)
    generation.effort = _ROUNDING_EFFORT
    generation.rounding.update(generation.pool, 0, 0)
    for done in range(rounds):
        if budget.exhausted or generation.finished:
            break
        progress = max(done / rounds, budget.spent / budget.amount)
        strength = _FIRST_BONUS + (_LAST_BONUS - _FIRST_BONUS) * progress**2
        generation.rounding.update(generation.pool, strength, _MEMORY)
        riders = _MEMORY * riders + (1 - _MEMORY) * generation.riders
        generation.price(budget)
        worth = generation.worth * (1 + _RIDER_BONUS * strength * (riders - 0.5))
        generation.solve(budget, worth=worth)
    generation.effort = effort


def _fix_in_turn(generation: ColumnGeneration, budget: Budget) -> None:
    """Fix one route at a time, or as many as it takes to finish within the budget, and price again after each."""
    before = budget.spent
    while not (generation.finished or budget.exhausted):
        generation.run(budget, _ROUNDS_AFTER_FIXING)
        generation.solve(budget, updates=4)
        steps_left = budget.left / max(budget.spent - before, 1e-9)
        before, vehicles = budget.spent, int(generation.vans_left.sum())
        chosen = []
        if not generation.costing and steps_left >= vehicles and generation.is_open.sum() <= _LOOK_AHEAD_TRIPS:
            chosen = _look_ahead(generation, budget)
        # Steps get cheaper as trips leave, so about twice as many will fit.
        chosen = chosen or _largest(generation)[: math.ceil(vehicles / max(1.0, 2 * steps_left))]
        if not chosen:
            return
        generation.fix(chosen)


def _largest(generation: ColumnGeneration, least_share: float = 0.0, overlap: float = 0.0) -> list[Tour]:
    """The vans' tours with the largest shares, as far as there are vehicles.

    A tour may lose the share `overlap` of its stops to those before it.
    """
    solution, left = generation.solution(), generation.vehicles_left.copy()
    taken: set[int] = set()
    chosen: list[Tour] = []
    for tour, share in zip(solution.tours, solution.shares, strict=True):
        if share <= least_share or tour.vehicle == generation.day.taxi or not left[tour.vehicle]:
            continue
        nodes = tuple(node for node in tour.nodes if node not in taken)
        if not nodes or len(nodes) < (1 - overlap) * len(tour.nodes):
            continue
        if keeps_at_once(generation.day, [*generation.fixed, *chosen, rest := tour._replace(nodes=nodes)]):
            chosen.append(rest)
            taken.update(nodes)
            left[tour.vehicle] -= 1
    return chosen


def _look_ahead(generation: ColumnGeneration, budget: Budget) -> list[Tour]:
    """Of the largest columns, the one whose fixing lowers the exact LP least. Empty if HiGHS gives no answer."""
    master = Master(generation.day)
    master.add(generation.best_columns(50 + 3 * int(generation.is_open.sum())))
    master.fix(generation.fixed)
    solution = master.solve(budget)
    if solution is None:
        return []
    best, chosen = -math.inf, []
    for tour in by_van(generation.day, solution.tours)[:_CANDIDATES]:
        master.fix([*generation.fixed, tour])
        after = master.solve(budget) if keeps_at_once(generation.day, [*generation.fixed, tour]) else None
        if after is not None and after.value > best:
            best, chosen = after.value, [tour]
        if best > solution.value - 1e-6:
            break
    return chosen
