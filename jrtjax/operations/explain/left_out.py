"""Why a live day leaves trips out, and the other times at which they would fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jrtjax.operations.commitments import between_legs
from jrtjax.operations.explain.offers import OfferFinder, ServedLeg
from jrtjax.operations.explain.reasons import Explainer, listed, offered, waiting_riders
from jrtjax.operations.known_times import restricted
from jrtjax.operations.progress.driving import with_items
from jrtjax.operations.remainder.day import Remainder
from jrtjax.operations.workday import TAXI
from jrtjax.problem.clock import format_clock
from jrtjax.problem.day import Day
from jrtjax.problem.schedule import Unserved
from jrtjax.problem.trips import Trips
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import servable
from jrtjax.solver.model.prepare import prepare_day

# Offers are found for at least so many riders, however late it is.
_FIRST_RIDERS = 3


def left_out(rest: Remainder, trip_ids: Sequence[str], budget: Budget, together: bool = False) -> tuple[Unserved, ...]:
    """An entry for each of the remainder's unserved trips. With `together`, all of them are offered times as one."""
    workday, day = rest.workday, _tied(rest, together)
    routes = [
        replace(with_items(at.run.route, [*at.aboard, *at.ahead]), vehicle_type=kind.name)
        for at, kind in zip(rest.vehicles, day.fleet, strict=True)
        if kind.count
    ]
    finder = OfferFinder(day, routes, _served_legs(rest), rest.now, day.taxis)
    in_taxis = sum(run == TAXI for run in workday.carriers.values())
    explainer, still = Explainer(_whole_day(rest), in_taxis), servable(day) | np.isfinite(day.fare)
    entries: list[Unserved] = []
    for number, legs in enumerate(waiting_riders(day, routes, ())):
        if certain := explainer.ruled_out(legs):
            entries += certain
            continue
        offers = finder.offers(legs) if number < _FIRST_RIDERS or not budget.exhausted else None
        missed = [
            day.trips[leg].trip_id for leg in legs if not still[leg] and _is_overtaken(rest, day.trips[leg].trip_id)
        ]
        if not missed:
            entries += explainer.no_room(legs, offers)
        for name in (day.trips[leg].trip_id for leg in legs if missed):
            what = "it" if name in missed else f"the rider's other trip, {missed[0]},"
            reason = f"no vehicle that is available at {format_clock(rest.now)} can still serve {what} in its window"
            cause = "too_late" if name in missed else "other_trip"
            entries.append(Unserved(name, reason + offered(offers), cause, offers or ()))
    return listed(Trips(tuple(map(workday.trip, trip_ids))), entries)


def _is_overtaken(rest: Remainder, trip_id: str) -> bool:
    """Whether the clock can be to blame. Before any shift may start, a trip that no vehicle can reach lacks room."""
    opens = min(kind.earliest_start for kind in rest.workday.service.vehicle_types)
    closes = between_legs(rest.workday, trip_id, lambda *_: True)[1]
    return rest.now > opens and closes >= rest.workday.trip(trip_id).dropoff_window.earliest


def _tied(rest: Remainder, together: bool) -> Day:
    day = rest.day
    if not together and not rest.workday.service.rules.all_or_nothing:
        return day
    keys = ["" if together else trip.rider_id or f"trip {trip.trip_id}" for trip in day.trips]
    return replace(day, rider=np.unique(keys, return_inverse=True)[1].astype(np.int32))


def _whole_day(rest: Remainder) -> Day:
    """The same trips as they were booked, with the whole fleet and no clock."""
    service, driving = rest.workday.fleet_service, rest.tracker.driving
    trips = Trips(tuple(driving.trips[trip.trip_id] for trip in rest.day.trips))
    places = {place for trip in trips for place in (trip.pickup, trip.dropoff)}
    places.update(place for kind in service.vehicle_types for place in (kind.depot, kind.last_depot))
    return prepare_day(trips, replace(service, rules=rest.day.service.rules), restricted(driving.travel, places))


def _served_legs(rest: Remainder) -> dict[str, list[ServedLeg]]:
    workday, served = rest.workday, dict[str, list[ServedLeg]]()
    for trip in rest.day.trips:
        if trip.rider_id and trip.rider_id not in served:
            times = (
                (leg, workday.time_of(leg.trip_id, "pickup"), workday.time_of(leg.trip_id, "dropoff"))
                for leg in workday.legs(trip.trip_id)
            )
            alighting = workday.service.rules.alighting
            served[trip.rider_id] = [
                ServedLeg(leg, a, b + alighting(leg)) for leg, a, b in times if a is not None and b is not None
            ]
    return served
