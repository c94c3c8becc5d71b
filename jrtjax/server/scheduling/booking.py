"""A caller's trips: promised together, or refused with the nearest times that fit."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from jrtjax.problem.checker.schedule import CANCELLED
from jrtjax.problem.messages import shown
from jrtjax.problem.trips import Trip, Trips
from jrtjax.server.errors import BadInput, Refused
from jrtjax.server.scheduling.dispatch import replanned
from jrtjax.server.scheduling.fitting import Fitting, Patience
from jrtjax.server.scheduling.offers import explained, refusal_of
from jrtjax.server.scheduling.workday import Workday


def trips_of(request: Trips) -> tuple[Trip, ...]:
    return (*request, *request.will_call)


def already_taken(workday: Workday, request: Trips) -> bool:
    """An id that is served or promised may come again only as the same trip. A waiting trip's may have new times."""
    booked = workday.booked
    promised = workday.state.promised - workday.broken_promises
    settled = promised | workday.carriers.keys()
    for row, trip in enumerate(trips_of(request), 1):
        if trip.trip_id in settled and replace(booked[trip.trip_id], printed=trip.printed) != trip:
            cause = f"{shown(trip.trip_id)} is booked already, with other details; cancel it first, or use another id"
            raise BadInput(cause, faults=[{"row": row, "field": "trip_id", "cause": cause}])
    return all(trip.trip_id in promised for trip in trips_of(request))


def booked(
    workday: Workday, requests: Sequence[Trips], patience: Patience, seed: int
) -> tuple[Workday, list[Refused | None]]:
    """The day with the requests that fit promised, and each other one's refusal. All who were served still are.

    The requests share no trip and no rider. A day that is under way takes only one.
    """
    asked, served = _promising(workday, requests), workday.carriers.keys()
    unchanged = workday.changed(asked=asked.state.asked)
    legs = [tied_to(asked, {trip.trip_id for trip in request}) for request in requests]
    if workday.state.now is not None:
        (own,), new = legs, replanned(asked, patience()).workday
        if new.carriers.keys() >= served | own:
            return new, [None]
        return unchanged, [refusal_of(asked, new.state.schedule.unserved, own)]
    fitting = Fitting(asked, served, seed)
    refused = _not_admitted(fitting, legs, patience)
    if not refused:
        return fitting.result(), [None] * len(requests)
    taken = [request for request, own in zip(requests, legs, strict=True) if own not in refused]
    found = fitting.result() if taken else asked
    unserved = explained(found, set(found.carriers).union(*refused))
    refusals = [refusal_of(asked, unserved, own) if own in refused else None for own in legs]
    if not taken:
        return unchanged, refusals
    return Fitting(_promising(unchanged, taken).following(found), found.carriers).result(), refusals


def _promising(workday: Workday, requests: Sequence[Trips]) -> Workday:
    for request in requests:
        promised = workday.state.promised.union(trip.trip_id for trip in trips_of(request))
        workday = with_request(workday, request).changed(promised=promised)
    return workday


def _not_admitted(fitting: Fitting, legs: Sequence[set[str]], patience: Patience) -> list[set[str]]:
    """Those who fit as things stand come first. The others have equal shares of the time that is left."""
    waiting, refused = [own for own in legs if not fitting.admit(own, lambda: 0.0)], []
    for number, own in enumerate(waiting, 1):
        kept_back = max(0.0, patience()) * (1 - 1 / (len(waiting) - number + 1))
        if not fitting.admit(own, partial(_less, patience, kept_back)):
            refused.append(own)
    return refused


def _less(patience: Patience, seconds: float) -> float:
    return patience() - seconds


def with_request(workday: Workday, request: Trips) -> Workday:
    """The day's bookings with these among them, in the place of any that have their ids. None is scheduled yet."""
    trips, schedule, known = workday.state.trips, workday.state.schedule, workday.booked
    names = {trip.trip_id for trip in trips_of(request)}.union(request.left_out, (e.trip_id for e in request.skipped))

    def joined(old: Sequence[Trip], new: Sequence[Trip]) -> tuple[Trip, ...]:
        # A caller's row lacks the columns that the export gave for the manifests.
        kept = (replace(t, printed=t.printed or known.get(t.trip_id, t).printed) for t in new)
        return (*(trip for trip in old if trip.trip_id not in names), *kept)

    trips = replace(
        trips,
        items=joined(trips.items, request.items),
        will_call=joined(trips.will_call, request.will_call),
        skipped=(*(entry for entry in trips.skipped if entry.trip_id not in names), *request.skipped),
        left_out=(*(name for name in trips.left_out if name not in names), *request.left_out),
    )
    schedule = replace(schedule, unserved=tuple(entry for entry in schedule.unserved if entry.trip_id not in names))
    timed = [trip.trip_id for trip in request] + [entry.trip_id for entry in request.skipped]
    return workday.changed(schedule=schedule).with_trips(trips).asked_for(timed)


def tied_to(workday: Workday, names: set[str]) -> set[str]:
    """These trips, and the waiting ones of their riders where a rider is served whole or not at all."""
    if not workday.agency.rules.all_or_nothing:
        return names
    trips = workday.state.trips
    riders = {trip.rider_id for trip in trips if trip.trip_id in names and trip.rider_id}
    called_off = {entry.trip_id for entry in workday.state.schedule.unserved if entry.cause in (CANCELLED, "no_show")}
    return names | ({trip.trip_id for trip in trips if trip.rider_id in riders} - called_off - workday.carriers.keys())
