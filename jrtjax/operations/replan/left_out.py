"""Why a re-planned day leaves each of its unserved trips out."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from jrtjax.operations.explain.offers import OfferFinder, served_legs
from jrtjax.operations.explain.reasons import Explainer, offered, waiting_riders
from jrtjax.operations.replan.request import ReplanRequest
from jrtjax.problem.checker.schedule import CANCELLED, NO_SHOW
from jrtjax.problem.clock import format_clock
from jrtjax.problem.day import Day
from jrtjax.problem.schedule import Route, Unserved
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import servable
from jrtjax.solver.model.start import trip_numbers

_CALLED_OFF = {CANCELLED: "it was cancelled", NO_SHOW: "the rider did not show"}


def called_off(request: ReplanRequest) -> list[Unserved]:
    return [Unserved(name, _CALLED_OFF[cause], cause) for name, cause in request.called_off.items()]


def left_out(
    request: ReplanRequest,
    whole: Day,
    rest: Day,
    ahead: Sequence[Route],
    routes: Sequence[Route],
    overflow: Collection[str],
    budget: Budget,
) -> Iterator[Unserved]:
    """`ahead` are the routes of the `rest` of the day, and `routes` those of the `whole`."""
    riders = waiting_riders(rest, ahead, overflow)
    if not riders:
        return
    served = served_legs(request.trips, request.service.rules, routes)
    finder = OfferFinder(rest, ahead, served, request.now, whole.taxis - len(overflow))
    explainer, numbers = Explainer(whole, len(overflow)), trip_numbers(whole)
    still = servable(rest) | np.isfinite(rest.fare)
    for legs in riders:
        names = [rest.trips[leg].trip_id for leg in legs]
        in_whole = [numbers[name] for name in names]
        if certain := explainer.ruled_out(in_whole):
            yield from certain
            continue
        offers = None if budget.exhausted else finder.offers(legs)
        missed = [name for name, leg in zip(names, legs, strict=True) if not still[leg]]
        if not missed:
            yield from explainer.no_room(in_whole, offers)
            continue
        for name in names:
            what = "it" if name in missed else f"the rider's other trip, {missed[0]},"
            reason = f"no vehicle that is available at {format_clock(request.now)} can still serve {what} in its window"
            yield Unserved(name, reason + offered(offers), "too_late" if name in missed else "other_trip", offers or ())
