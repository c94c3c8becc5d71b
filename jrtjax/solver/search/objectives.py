"""What each stage of the search minimises, in the unit of its temperatures: seconds of driving, or their worth."""

from dataclasses import replace

import numpy as np

from jrtjax.problem.day import Day
from jrtjax.solver.model.objective import Objective, Rates, TypicalCosts, flat_fares, objective_of, typical_trip
from jrtjax.solver.search.settings import Stage

# In typical trips. While serving, a taxi is a last resort; and no fare may outweigh a trip.
_SERVING_FARE, _DEAREST_FARE = 3, 1000
# Where a van's time is nearly free, routes wander. It is then charged this share of what else a trip costs.
_LEAST_TIME_SHARE = 0.25
_TIE_BREAK = 1e-5


def objective_for(day: Day, stage: Stage, shift_weight: float = 0.0) -> Objective:
    """Serving ignores the true costs. Less driving makes room within a shift, and a shorter shift at its ends."""
    seconds, objective = typical_trip(day), objective_of(day)
    if stage is Stage.SERVING:
        rates = (Rates(paid=shift_weight, driving=1),) * len(day.fleet)
        return replace(flat_fares(day, _SERVING_FARE * (1 + shift_weight) * seconds), rates=rates)
    if not day.service.priced:
        return objective
    typical = TypicalCosts.of(day, objective)
    extra = time_surcharge(day) if stage is Stage.SURCHARGED else 0
    objective = objective.plus(driving=extra / seconds).times(seconds / (typical.van + extra or typical.fare or 1))
    fare = np.where(np.isfinite(day.fare), np.minimum(objective.fare, _DEAREST_FARE * seconds), np.inf)
    return replace(objective, fare=fare).plus(_TIE_BREAK, _TIE_BREAK if stage is Stage.COST else 0)


def time_surcharge(day: Day) -> float:
    """What the surcharged stage adds to the cost of a typical trip's time."""
    typical = TypicalCosts.of(day, objective_of(day))
    return max(0.0, _LEAST_TIME_SHARE * (max(typical.van, typical.fare) or 1) - typical.time)
