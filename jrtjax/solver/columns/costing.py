"""Operating costs as column generation weighs them against trips."""

from dataclasses import dataclass

from jrtjax.problem.day import Day
from jrtjax.solver.model.objective import Objective, TypicalCosts, operating_costs


@dataclass(frozen=True)
class Costing:
    """Serve so many `trips` at the least cost. Money counts in `unit`s, which keeps the dual values near one."""

    objective: Objective
    unit: float
    trips: int

    @classmethod
    def of(cls, day: Day, trips: int) -> "Costing":
        costs = operating_costs(day)
        typical = TypicalCosts.of(day, costs)
        unit = max(typical.van, min(typical.fare, 4 * typical.van or typical.fare) / 2) or 1.0
        return cls(costs.times(1 / unit), unit, trips)
