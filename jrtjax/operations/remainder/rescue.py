"""Serving a trip against the rules: late, in overtime, by an extra van or by taxi, whichever harms least."""

from collections.abc import Iterator

from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.remainder.fleet import runs_for
from jrtjax.operations.remainder.forcing import forced_onto
from jrtjax.operations.workday import Run
from jrtjax.problem.clock import FOREVER, HOUR, MINUTE
from jrtjax.problem.costs import Overflow
from jrtjax.problem.schedule import Route

# In seconds of one rider's lateness: a van beyond the fleet, a taxi beyond the limit, and one with no contract.
EXTRA_VAN_HARM, EXTRA_TAXI_HARM, UNCONTRACTED_TAXI_HARM = 2 * HOUR, 45 * MINUTE, 6 * HOUR
_RUNS_TRIED = 16


def rescue(draft: Draft, trip_id: str) -> None:
    """The trip stays unserved only if no vehicle type and no taxi can hold its party, or its lock rules them out."""
    booking, terms = draft.day.state.bookings[trip_id], draft.day.service.overflow
    # Only a rider who is out is sent by a taxi that the service has no contract for.
    taxis = terms or (trip_id not in draft.required and Overflow())
    by_taxi = taxis and not booking.lock and taxis.takes(booking.trip)
    least: float = (EXTRA_TAXI_HARM if terms else UNCONTRACTED_TAXI_HARM) if by_taxi else FOREVER
    options = list(_options(draft, trip_id))
    tracker, best = draft.tracker(*(run for run, _ in options), others=[trip_id]), None
    for run, harm in options:
        found = forced_onto(tracker, run, trip_id, least - harm)
        if found and found.allowed and found.harm + harm < least:
            least, best = found.harm + harm, found.run
    if best:
        draft.set_runs([best])
    elif by_taxi:
        draft.send_by_taxi([trip_id])


def _options(draft: Draft, trip_id: str) -> Iterator[tuple[Run, int]]:
    """Runs to try, each with the harm of using it at all."""
    day, lock = draft.day, draft.day.state.bookings[trip_id].lock
    for name in [lock] if lock else runs_for(day, draft.now, [trip_id], _RUNS_TRIED):
        beyond_the_vans = not day.run(name).scheduled and day.service.max_at_once is not None
        yield day.run(name), EXTRA_VAN_HARM if beyond_the_vans and not lock else 0
    extra = next(name for name in day.free_names() if name not in day.all_spares)
    for kind in () if lock else day.fleet_service.vehicle_types:
        if kind not in day.spares.values():
            yield Run(Route(0, 0, (), extra, kind.name)), EXTRA_VAN_HARM
