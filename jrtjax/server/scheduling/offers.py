"""What a caller hears who cannot be promised: why, and the nearest times that fit."""

from collections.abc import Sequence

from jrtjax.operations.explain.reasons import explain_unserved
from jrtjax.problem.clock import format_clock
from jrtjax.problem.schedule import Offer, Unserved
from jrtjax.problem.trips import Trip, Trips
from jrtjax.server.errors import Refused
from jrtjax.server.scheduling.locks import Locked
from jrtjax.server.scheduling.workday import Workday
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.prepare import prepare_day


def explained(asked: Workday, wanted: set[str]) -> Sequence[Unserved]:
    """Other waiting riders are left out, since their offers would keep the caller waiting."""
    locked = Locked(asked)
    trips = Trips(tuple(trip for trip in locked.trips if trip.trip_id in wanted))
    day = prepare_day(trips, locked.service, asked.travel)
    return explain_unserved(day, locked.schedule.routes, Budget(1, counted=True), locked.schedule.overflow)


def refusal_of(asked: Workday, unserved: Sequence[Unserved], legs: set[str]) -> Refused:
    entries = [entry for entry in unserved if entry.trip_id in legs]
    entry = next((entry for entry in entries if entry.cause != "other_trip"), None)
    entry = entry or Unserved("", "it could be served only by breaking a promise to another rider", "no_room")
    offers = [_offer(offer, asked.booked) for offer in entry.offers]
    return Refused(f"{entry.trip_id or 'Refused'}: {entry.reason}", cause=entry.cause, offers=offers)


def _offer(offer: Offer, trips: dict[str, Trip]) -> dict[str, object]:
    """As in schedule.json, and with the windows to put in the caller's rows."""
    return {
        "moves": [{"trip_id": name, "seconds": int(seconds)} for name, seconds in offer.moves],
        "stops": [{"trip_id": s.trip_id, "kind": s.kind, "time": format_clock(s.time)} for _, s in offer.stops],
        "windows": [_moved_windows(trips[name], seconds) for name, seconds in offer.moves],
    }


def _moved_windows(trip: Trip, seconds: int) -> dict[str, str]:
    return {"trip_id": trip.trip_id} | {
        f"{stop}_{end}": format_clock(max(0, getattr(window, end) + seconds))
        for stop, window in (("pickup", trip.pickup_window), ("dropoff", trip.dropoff_window))
        for end in ("earliest", "latest")
    }
