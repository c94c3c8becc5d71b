"""A refusal of the live-day model as the desk's answer, with its offers in the form that a caller can book."""

from collections.abc import Mapping, Sequence
from typing import Any

from jrtjax.operations import events
from jrtjax.operations.refusal import Refusal
from jrtjax.operations.workday import Workday
from jrtjax.problem.clock import format_clock
from jrtjax.problem.schedule import Offer
from jrtjax.problem.trips import Trip
from jrtjax.server.errors import BadInput, DeskError, NotFound, Refused


def error_for(refusal: Refusal, workday: Workday, happened: Sequence[events.Event]) -> DeskError:
    asked = [trip for event in happened for trip in trips_in(event)]
    if refusal.cause == "not_found":
        return NotFound(refusal.reason)
    if refusal.cause == "conflict":
        row = next((row for row, trip in enumerate(asked, 1) if trip.trip_id == refusal.trip_id), None)
        return BadInput(refusal.reason, faults=[{"row": row, "field": "trip_id", "cause": refusal.reason}])
    trips = {name: booking.trip for name, booking in workday.state.bookings.items()} | {t.trip_id: t for t in asked}
    return Refused(
        refusal.reason,
        cause=refusal.cause,
        rule=refusal.cause,
        trip_id=refusal.trip_id,
        forcible=refusal.forcible,
        consequences=list(refusal.consequences),
        offers=[offer_fields(offer, trips) for offer in refusal.offers],
    )


def trips_in(event: events.Event) -> tuple[Trip, ...]:
    """Those that a caller asks for."""
    if isinstance(event, events.Book | events.Wait):
        return (*event.trips, *event.will_call)
    return (event.trip,) if isinstance(event, events.Edit) else ()


def windows_of(trip: Trip, shift: int = 0) -> dict[str, Any]:
    """As fields of a row in the clean form, moved by so many seconds."""
    return {"trip_id": trip.trip_id} | {
        f"{stop}_{end}": format_clock(max(0, getattr(window, end) + shift))
        for stop, window in (("pickup", trip.pickup_window), ("dropoff", trip.dropoff_window))
        for end in ("earliest", "latest")
    }


def offer_fields(offer: Offer, trips: Mapping[str, Trip]) -> dict[str, object]:
    """As in schedule.json, and with the windows to put in the caller's rows."""
    return {
        "moves": [{"trip_id": name, "seconds": int(seconds)} for name, seconds in offer.moves],
        "stops": [{"trip_id": s.trip_id, "kind": s.kind, "time": format_clock(s.time)} for _, s in offer.stops],
        "windows": [windows_of(trips[name], seconds) for name, seconds in offer.moves],
    }
