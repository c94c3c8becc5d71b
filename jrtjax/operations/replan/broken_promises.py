"""The promises to riders that a new plan does not keep."""

from collections.abc import Iterable
from dataclasses import replace

from jrtjax.operations.replan.changes import Change
from jrtjax.operations.replan.request import ReplanRequest
from jrtjax.problem.checker.route import Journey
from jrtjax.problem.schedule import Route, Schedule, vehicle_type_of

_PROMISES = ("window", "ride")


def broken_promises(request: ReplanRequest, new: Schedule, changes: Iterable[Change]) -> tuple[str, ...]:
    """Trips dropped, and windows and ride limits that will be missed. What has already happened does not count."""
    booked = {trip.trip_id: trip for trip in request.trips}
    made = {progress.route.vehicle: progress.made for progress in request.progress}

    def missed(route: Route) -> list[str]:
        journey = Journey(
            booked, request.service, request.travel, vehicle_type_of(route, request.service.vehicle_types)
        )
        return [fault.message for fault in journey.faults(route) if fault.rule in _PROMISES]

    broken = [str(change) for change in changes if change.kind == "dropped"]
    for route in new.routes:
        if faults := missed(route):
            past = missed(replace(route, stops=made.get(route.vehicle, ())))
            broken += [f"vehicle {route.vehicle}: {fault}" for fault in faults if fault not in past]
    return tuple(broken)
