"""The proven bound on cost: as the proof of trips served, with routes and taxis that cost, and with no tree."""

from collections.abc import Callable, Sequence

import numpy as np

from jrtjax.problem.day import Arcs, Day, Tour
from jrtjax.solver.bounds.cost_certificate import CostCertificate
from jrtjax.solver.bounds.proof import PENALTIES, rounds_for
from jrtjax.solver.bounds.relaxation import Relaxation, relaxed, usable_arcs
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.costing import Costing
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.model.timetable import by_van, cost_of, served

# The share of the LP's value that the ceilings may leave open.
_TOLERANCE = 0.003
# The share by which dual values are lowered, at first and at last. At lower ones fewer routes come near a negative
# reduced cost, so pricing is far quicker, and idle vans take nothing off the bound.
_FIRST_DISCOUNT, _LAST_DISCOUNT = 0.045, 0.002
# The error of the dual values falls to about this share of itself from one exact round to the next.
_PROGRESS = 0.6
_SMOOTHING, _MAX_ROUNDS = 0.3, 30


def prove_cost(
    day: Day,
    budget: Budget,
    tours: Sequence[Tour],
    arcs: Arcs,
    certificate: CostCertificate,
    *,
    threads: int = 1,
    on_proof: Callable[[], None] = lambda: None,
) -> None:
    """Add proofs for as many trips as `tours` serve, until the budget ends or the LP can prove little more."""
    trips, cost = served(tours), cost_of(day, tours)
    if not arcs.complete or budget.exhausted or certificate.at(trips) >= cost * (1 - _TOLERANCE):
        return
    costing, arcs = Costing.of(day, trips), usable_arcs(day, arcs)
    generation = ColumnGeneration(relaxed(day), arcs, costing=costing)
    generation.add(tours)
    generation.run(budget.share(0.2), 128)
    tolerance = _TOLERANCE * cost / costing.unit / max(1, min(day.vehicles, day.size))
    relaxation, duals, discount = Relaxation(generation, arcs, budget, threads, tolerance), None, _FIRST_DISCOUNT
    while relaxation.affordable(budget) and relaxation.rounds < _MAX_ROUNDS:
        better = relaxation.rough_duals(budget, PENALTIES[min(relaxation.rounds, len(PENALTIES) - 1)], rounds_for(day))
        duals = better if duals is None else better.blended(duals, _SMOOTHING)
        lowered = duals._replace(trips=duals.trips * (1 - discount))
        _, ceilings, offset = relaxation.price(lowered, budget)
        certificate.add(lowered.trips * costing.unit, ceilings * costing.unit, offset * costing.unit)
        on_proof()
        reached = min(cost, generation.cost * costing.unit)
        if relaxation.rounds > 3 and certificate.at(trips) >= reached * (1 - 2 * _TOLERANCE):
            return
        # The discount that would have brought the ceilings down to the vehicles' dual values, by a route's mean cost.
        excess = (
            float(np.max(ceilings - duals.vehicles[: day.taxi], initial=0)) * len(by_van(day, tours)) / max(cost, 1e-9)
        )
        discount = min(_FIRST_DISCOUNT, max(_LAST_DISCOUNT, _PROGRESS * (discount + excess * costing.unit)))
