"""Branch, cut and price: lowers the bound on trips below the LP's value, one whole trip at a time.

To prove that no schedule serves some target, the tree is grown depth first until each leaf's Lagrangian bound is below
it. Then the target drops by one, and the same tree grows further. A leaf's bound rests on exact pricing alone, so the
master need not be solved exactly.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jrtjax.problem.day import Floats, Tour
from jrtjax.solver.bounds.branching import Branch, Split, splits
from jrtjax.solver.bounds.certificate import Certificate, lagrangian_bound, rounded_down
from jrtjax.solver.bounds.cuts import violated_cuts
from jrtjax.solver.bounds.relaxation import Relaxation
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.dive import whole_tours
from jrtjax.solver.columns.shifts import limits_overlap
from jrtjax.solver.columns.side_rows import Duals, Kind, Row
from pricing.labeling.charges import MAX_CUTS

# A node is split if the master's value is within so many trips of the target: its bound would not get below in time.
_MARGIN = 0.12
# Of the successive exact rounds at one node.
_PENALTIES = (0.1, 0.05, 0.03, 0.02, 0.02, 0.02)
_CUTS_A_ROUND, _CUT_ROUNDS, _IDLE_DUAL = 60, 10, 1e-3
# The root takes further cuts while two rounds of them lower the master's value by so many trips.
_CUT_GAIN = 0.08
# Strong branching: splits tried of each kind, and the steps of the master that judge each side.
_CANDIDATES, _TRIAL_PENALTY, _TRIAL_UPDATES, _TRIAL_SWEEPS = 3, 0.3, 3, 80
# A node with nothing to split is given up after so many visits.
_MAX_VISITS = 4


@dataclass(frozen=True, eq=False)
class _Node:
    """The schedules that keep `rows` and `rider_limits`. None serves more than `bound`. The rest is a warm start."""

    bound: float
    rows: tuple[Row, ...]
    rider_limits: Floats
    duals: Duals
    columns: Sequence[Tour]
    visits: int = 0

    def child(self, branch: Branch) -> "_Node":
        limits = self.rider_limits.copy()
        for rider, served in branch.riders:
            limits[:, rider] = served
        duals = self.duals._replace(rows=np.append(self.duals.rows, np.zeros(len(branch.rows))))
        return _Node(self.bound, self.rows + branch.rows, limits, duals, self.columns)


class Tree:
    """Goes on from a relaxation whose root has had an exact round. Its bounds go into the certificate."""

    def __init__(
        self,
        relaxation: Relaxation,
        certificate: Certificate,
        on_bound: Callable[[int], None],
        on_tours: Callable[[Sequence[Tour]], None],
    ) -> None:
        self._relaxation, self._generation, self._certificate = relaxation, relaxation.generation, certificate
        self._on_bound, self._on_tours = on_bound, on_tours

    def grow(self, budget: Budget, reached: int) -> None:
        """Until the budget ends, the bound is down to `reached`, or the relaxation has a whole solution at it."""
        free = not limits_overlap(self._generation.day)
        self._cut_root(budget, reached)
        leaves = [self._snapshot(self._certificate.unrounded)]
        while (target := self._certificate.bound) > reached and self._relaxation.affordable(budget):
            index = max(index for index, leaf in enumerate(leaves) if rounded_down(leaf.bound) >= target)
            node = self._solved(leaves.pop(index), target, budget)
            if rounded_down(node.bound) < target or budget.exhausted:
                leaves.append(node)
            elif split := self._best_split(node, budget):
                leaves += [node.child(branch) for branch in split]
            elif node.visits < _MAX_VISITS and self._generation.value < target - _MARGIN:
                leaves.append(node)
            else:
                self._on_tours([tour._replace(start=-1) if free else tour for tour in whole_tours(self._generation)])
                return
            self._certificate.add_for_own_fleet(max(leaf.bound for leaf in leaves))
            self._on_bound(self._certificate.bound)

    def _cut_root(self, budget: Budget, reached: int) -> None:
        values = [np.inf, np.inf]
        for _ in range(_CUT_ROUNDS):
            values.append(self._generation.value)
            done = self._certificate.bound <= reached or values[-3] - values[-1] < _CUT_GAIN
            if done or not (self._relaxation.affordable(budget) and self._add_cuts(budget)):
                return
            pricing = self._relaxation.price(self._relaxation.fine_duals(budget, _PENALTIES[1]), budget)
            self._certificate.add(pricing.duals.trips, pricing.ceilings, pricing.offset)
            self._on_bound(self._certificate.bound)

    def _add_cuts(self, budget: Budget) -> bool:
        """Replace the cuts that have no dual value by violated ones. Returns whether there were any."""
        generation = self._generation
        kept = np.array([row.kind != Kind.CUT for row in generation.rows], dtype=bool)
        kept |= generation.row_duals > _IDLE_DUAL
        rows = [row for row, keep in zip(generation.rows, kept, strict=True) if keep]
        room = min(_CUTS_A_ROUND, MAX_CUTS - sum(row.kind == Kind.CUT for row in rows))
        cuts = violated_cuts(generation.day, generation.solution(), rows, room, budget)
        generation.restrict([*rows, *cuts], np.append(generation.row_duals[kept], np.zeros(len(cuts))))
        return bool(cuts)

    def _solved(self, node: _Node, target: int, budget: Budget) -> _Node:
        """Price until the node's bound is below the target, or the master's value shows that it will not be."""
        generation, bound = self._generation, node.bound
        self._enter(node)
        generation.add(node.columns)
        for done, penalty in enumerate(_PENALTIES):
            pricing = self._relaxation.price(self._relaxation.fine_duals(budget, penalty), budget)
            bound = min(bound, lagrangian_bound(generation.day, *pricing, generation.rider_limits))
            if rounded_down(bound) < target or budget.exhausted:
                break
            # Cuts are worth one try, and only where they may save a split.
            above = generation.value - (target - _MARGIN)
            if above > 0 and (done or above > _MARGIN or not self._add_cuts(budget)):
                break
        return replace(self._snapshot(bound), visits=node.visits + 1)

    def _best_split(self, node: _Node, budget: Budget) -> Split | None:
        """Strong branching on the columns at hand, scored by the product of the two sides' losses."""
        generation, value = self._generation, self._generation.value
        candidates = splits(
            generation.day, self._relaxation.arcs, generation.solution(), generation.riders, _CANDIDATES
        )

        def loss(branch: Branch) -> float:
            self._enter(node.child(branch))
            generation.solve(budget, penalty=_TRIAL_PENALTY, updates=_TRIAL_UPDATES, sweeps=_TRIAL_SWEEPS)
            return max(0.01, value - generation.value)

        return max(candidates, key=lambda split: loss(split[0]) * loss(split[1]), default=None)

    def _enter(self, node: _Node) -> None:
        self._generation.trip_duals, self._generation.vehicle_duals = node.duals.trips, node.duals.vehicles
        self._generation.restrict(node.rows, node.duals.rows, node.rider_limits)

    def _snapshot(self, bound: float) -> _Node:
        generation = self._generation
        return _Node(bound, generation.rows, generation.rider_limits, generation.duals, generation.solution().tours)
