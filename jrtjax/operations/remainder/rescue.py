"""Serving a trip against the rules: late, in overtime, by an extra van or by taxi, whichever harms least."""

from collections import Counter
from collections.abc import Iterator, Sequence

from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.remainder.fleet import runs_for
from jrtjax.operations.remainder.forcing import forced_onto, harm_of
from jrtjax.operations.workday import TAXI, Run, Workday
from jrtjax.problem.clock import FOREVER, HOUR, MINUTE
from jrtjax.problem.costs import Overflow
from jrtjax.problem.schedule import Route
from jrtjax.problem.service import VehicleType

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


def total_harm(before: Workday, after: Workday) -> float:
    """Of the rules that the runs break, and of the vans and taxis that have been added beyond the service's limits."""
    terms, kinds = after.service.overflow, after.fleet_service.vehicle_types
    in_use = Counter(run.route.vehicle_type for run in after.state.runs.values() if run.scheduled or run.out_of_service)
    vans = sum(max(0, in_use[kind.name] - kind.count) for kind in kinds)
    taxis = [sum(run == TAXI for run in day.carriers.values()) for day in (before, after)]
    allowed = 0 if terms is None else FOREVER if terms.max_trips is None else terms.max_trips
    taxi_harm = max(0, taxis[1] - max(taxis[0], allowed)) * (EXTRA_TAXI_HARM if terms else UNCONTRACTED_TAXI_HARM)
    return (
        harm_of(fault for run in after.state.runs.values() for fault in run.faults) + vans * EXTRA_VAN_HARM + taxi_harm
    )


def extra_van(day: Workday, trip_ids: Sequence[str]) -> Run:
    """A run beyond the fleet, of the type that could take most of these trips."""

    def suited(kind: VehicleType) -> int:
        trips = (trip for trip in map(day.trip, trip_ids) if kind.has_room(trip.seats_taken, trip.wheelchairs))
        return sum(kind.may_take(trip) and trip.dropoff_window.earliest <= kind.latest_end for trip in trips)

    return _beyond_the_fleet(day, max(day.fleet_service.vehicle_types, key=suited))


def _beyond_the_fleet(day: Workday, kind: VehicleType) -> Run:
    return Run(Route(0, 0, (), next(name for name in day.free_names() if name not in day.all_spares), kind.name))


def _options(draft: Draft, trip_id: str) -> Iterator[tuple[Run, int]]:
    """Runs to try, each with the harm of using it at all."""
    day, lock = draft.day, draft.day.state.bookings[trip_id].lock
    for name in [lock] if lock else runs_for(day, draft.now, [trip_id], _RUNS_TRIED):
        beyond_the_vans = not day.run(name).scheduled and day.service.max_at_once is not None
        yield day.run(name), EXTRA_VAN_HARM if beyond_the_vans and not lock else 0
    for kind in () if lock else day.fleet_service.vehicle_types:
        if kind not in day.spares.values():
            yield _beyond_the_fleet(day, kind), EXTRA_VAN_HARM
