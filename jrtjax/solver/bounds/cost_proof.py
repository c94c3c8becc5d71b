"""The proven cost: as the proof of trips served, with routes and taxis that cost."""

from collections.abc import Callable, Sequence

from jrtjax.problem.day import Arcs, Day, Tour
from jrtjax.solver.bounds.cost_certificate import CostCertificate
from jrtjax.solver.bounds.proof import COARSE_ROUNDS, relaxed, rounds_of_proof
from jrtjax.solver.budget import Budget
from jrtjax.solver.columns.costing import Costing
from jrtjax.solver.columns.generation import ColumnGeneration
from jrtjax.solver.model.timetable import cost_of, served

# The share of the LP's value that the ceilings may leave open, and the share by which duals are first lowered. At
# lower duals fewer routes come near a profit, so pricing is far quicker, and idle vans take nothing off the bound.
_TOLERANCE, _FIRST_DISCOUNT, _LAST_DISCOUNT = 0.003, 0.03, 0.002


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
    costing = Costing.of(day, trips)
    generation = ColumnGeneration(relaxed(day), arcs, costing=costing)
    generation.add(tours)
    generation.run(budget.part(budget.left / 3), 4 * COARSE_ROUNDS)
    tolerance, discount = _TOLERANCE * cost / costing.unit / max(1, min(day.vehicles, day.size)), _FIRST_DISCOUNT
    for pricing, duals in rounds_of_proof(generation, arcs, budget, threads):
        prices = duals * (1 - discount)
        priced = pricing.price(prices, budget, tolerance, sample=generation.graph)
        certificate.add(prices * costing.unit, priced.ceilings * costing.unit)
        on_proof()
        generation.add(priced.tours)
        reached = min(cost, generation.cost * costing.unit)
        if discount == _LAST_DISCOUNT and certificate.at(trips) >= reached * (1 - 2 * _TOLERANCE):
            return
        discount = max(_LAST_DISCOUNT, discount / 2)
