"""A caller's trips: promised together, or refused with the nearest times that fit."""

from collections.abc import Sequence
from dataclasses import replace

from jrtjax.operations.reasons import explain_unserved
from jrtjax.problem.checker.schedule import CANCELLED
from jrtjax.problem.clock import format_clock
from jrtjax.problem.messages import shown
from jrtjax.problem.schedule import Offer, Unserved
from jrtjax.problem.trips import Trip, Trips
from jrtjax.server.errors import BadInput, Refused
from jrtjax.server.scheduling.dispatch import replanned
from jrtjax.server.scheduling.fitting import Fitting, Patience
from jrtjax.server.scheduling.locks import Locked
from jrtjax.server.scheduling.workday import Workday
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.prepare import prepare_day


def already_taken(workday: Workday, request: Sequence[Trip]) -> bool:
    """An id that is served or promised may come again only as the same trip. A waiting trip's may have new times."""
    booked, promised = workday.booked, workday.state.promised
    settled = promised | workday.carriers.keys()
    for row, trip in enumerate(request, 1):
        if trip.trip_id in settled and replace(booked[trip.trip_id], printed=trip.printed) != trip:
            cause = f"{shown(trip.trip_id)} is booked already, with other details; cancel it first, or use another id"
            raise BadInput(cause, faults=[{"row": row, "field": "trip_id", "cause": cause}])
    return all(trip.trip_id in promised for trip in request)


def booked(workday: Workday, request: Trips, patience: Patience, seed: int) -> Workday:
    """The day with the request promised, and everybody who was served still served."""
    names = {trip.trip_id for trip in (*request, *request.will_call)}
    asked = with_request(workday, request).changed(promised=workday.state.promised | names)
    legs = tied_to(asked, {trip.trip_id for trip in request})
    wanted = workday.carriers.keys() | legs
    if workday.state.now is None:
        fitting = Fitting(asked, wanted, seed)
        if fitting.make_room(patience):
            return fitting.result()
        raise _refusal(asked, _explained(asked, wanted), legs)
    proposal, _ = replanned(asked, seconds=patience())
    if wanted <= proposal.carriers.keys():
        return proposal
    raise _refusal(asked, proposal.state.schedule.unserved, legs)


def with_request(workday: Workday, request: Trips) -> Workday:
    """The day's bookings with these among them, in the place of any that have their ids. None is scheduled yet."""
    trips, schedule, known = workday.state.trips, workday.state.schedule, workday.booked
    names = {trip.trip_id for trip in (*request, *request.will_call, *request.skipped)}

    def joined(old: Sequence[Trip], new: Sequence[Trip]) -> tuple[Trip, ...]:
        # A caller's row lacks the columns that the export gave for the manifests.
        kept = (replace(t, printed=t.printed or known.get(t.trip_id, t).printed) for t in new)
        return (*(trip for trip in old if trip.trip_id not in names), *kept)

    trips = replace(
        trips,
        items=joined(trips.items, request.items),
        will_call=joined(trips.will_call, request.will_call),
        skipped=(*(entry for entry in trips.skipped if entry.trip_id not in names), *request.skipped),
        left_out=tuple(name for name in dict.fromkeys(trips.left_out + request.left_out) if name not in names),
    )
    schedule = replace(schedule, unserved=tuple(entry for entry in schedule.unserved if entry.trip_id not in names))
    timed = names - {trip.trip_id for trip in request.will_call}
    return workday.changed(schedule=schedule).with_trips(trips).asked_for(timed)


def tied_to(workday: Workday, names: set[str]) -> set[str]:
    """These trips, and the waiting ones of their riders where a rider is served whole or not at all."""
    if not workday.agency.rules.all_or_nothing:
        return names
    trips = workday.state.trips
    riders = {trip.rider_id for trip in trips if trip.trip_id in names and trip.rider_id}
    called_off = {entry.trip_id for entry in workday.state.schedule.unserved if entry.cause in (CANCELLED, "no_show")}
    return names | {trip.trip_id for trip in trips if trip.rider_id in riders} - called_off - workday.carriers.keys()


def _explained(asked: Workday, wanted: set[str]) -> Sequence[Unserved]:
    """Other waiting riders are left out, since their offers would keep the caller waiting."""
    locked = Locked(asked)
    trips = Trips(tuple(trip for trip in locked.trips if trip.trip_id in wanted))
    day = prepare_day(trips, locked.service, asked.travel)
    return explain_unserved(day, locked.schedule.routes, Budget(1, counted=True))


def _refusal(asked: Workday, unserved: Sequence[Unserved], legs: set[str]) -> Refused:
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
