"""Bookings whose rules contradict each other, so that no number of vehicles and no choice of times would keep them."""

from collections.abc import Iterator, Sequence

from jrtjax.problem.messages import shown
from jrtjax.problem.service import VehicleType
from jrtjax.problem.trips import Trip, linked_legs


def contradictions(trips: Sequence[Trip], fleet: Sequence[VehicleType]) -> Iterator[str]:
    """A message for each contradiction. A need that no vehicle meets is not one: that trip is left unserved."""
    with_needs = [trip for trip in trips if trip.needs]
    runs = {kind.name.casefold(): kind for kind in fleet if kind.named_run}
    for trip in with_needs:
        yield from _lock_faults(trip, runs)
    for legs in _chains(trips) if with_needs else ():
        takers = [{kind.name for kind in fleet if kind.may_take(leg)} for leg in legs]
        if all(takers) and not set.intersection(*takers):
            each = " and ".join(f"{shown(leg.trip_id)} needs {', '.join(leg.needs)}" for leg in legs if leg.needs)
            link = "vehicle_waits" if legs[0].vehicle_waits else "same_vehicle"
            yield f"{link} keeps rider {shown(legs[0].rider_id)} with one vehicle, but {each}, and no vehicle has all"


def _lock_faults(trip: Trip, runs: dict[str, VehicleType]) -> Iterator[str]:
    locks = [runs[name] for name in dict.fromkeys(map(str.casefold, trip.needs)) if name in runs]
    if len(locks) > 1:
        yield f"the needs of trip {shown(trip.trip_id)} lock it to runs {' and '.join(shown(r.name) for r in locks)}"
    elif locks and (lacking := locks[0].lacks(trip)):
        locked = f"the needs of trip {shown(trip.trip_id)} lock it to run {shown(locks[0].name)}"
        yield f"{locked}, which lacks the rest: {', '.join(lacking)}"


def _chains(trips: Sequence[Trip]) -> list[list[Trip]]:
    """Legs in a row that stay with one vehicle."""
    ending_with: dict[int, list[Trip]] = {}
    for leg, later in linked_legs(trips):
        ending_with[later] = [*ending_with.pop(leg, [trips[leg]]), trips[later]]
    return list(ending_with.values())
