"""A trip with its rider, and where its ride is."""

from typing import Literal

from pydantic import BaseModel

from jrtjax.operations.workday import TAXI, Booking
from jrtjax.problem.clock import format_clock
from jrtjax.problem.schedule import StopKind
from jrtjax.problem.trips import Place, Trip
from jrtjax.problem.will_call import CONTINUED
from jrtjax.server.web.views.moment import Moment

Status = Literal[
    "unplanned", "unserved", "awaiting_call", "scheduled", "aboard", "done", "no_show", "cancelled", "waiting_list"
]


class Rider(BaseModel):
    """`name` is the rider's id, or else the trip's, where no name is known."""

    trip_id: str
    rider_id: str
    name: str
    phone: str


class EndView(BaseModel):
    """`time` is the planned or reported start of service."""

    place: Place
    label: str
    earliest: str
    latest: str
    time: str | None
    expected: str | None


class TripView(Rider):
    """`reason` says why it has no `run`. `seats` includes those of its `companions`."""

    pickup: EndView
    dropoff: EndView
    seats: int
    wheelchairs: int
    companions: int
    needs: tuple[str, ...]
    printed: dict[str, str]
    later_legs: list[str]
    run: str | None
    promised: bool
    locked: bool
    awaits_call: bool
    status: Status
    reason: str
    whereabouts: str


def rider_of(moment: Moment, trip: Trip) -> dict[str, str]:
    """The fields of `Rider`."""
    return {"trip_id": trip.trip_id, "rider_id": trip.rider_id, **moment.desk.contact_of(trip)._asdict()}


def label_of(place: Place) -> str:
    return place.key or f"{place.lat:.5f}, {place.lon:.5f}"


def trip_views(moment: Moment, bookings: list[Booking]) -> list[TripView]:
    def described(booking: Booking) -> TripView:
        name, legs = booking.trip.trip_id, moment.legs.get(booking.trip.rider_id, [])
        if booking.transfer:
            # Its description follows another trip.
            return _trip_view(moment, booking, legs)
        run = moment.run_sources.get(moment.workday.carriers.get(name, TAXI))
        sources = booking, legs, run, moment.desk.contact_of(booking.trip)
        return moment.part("trip", name, sources, lambda: _trip_view(moment, booking, legs))

    return list(map(described, bookings))


def _trip_view(moment: Moment, booking: Booking, legs: list[Trip]) -> TripView:
    trip, status, reason = booking.trip, _status(moment, booking), _reason(booking)
    return TripView(
        **rider_of(moment, trip),
        pickup=_end(moment, trip, "pickup"),
        dropoff=_end(moment, trip, "dropoff"),
        seats=trip.seats_taken,
        wheelchairs=trip.wheelchairs,
        companions=trip.companions,
        needs=trip.needs,
        printed=dict(trip.printed),
        later_legs=[leg.trip_id for leg in legs if _order(moment, leg) > _order(moment, trip)],
        run=moment.workday.carriers.get(trip.trip_id),
        promised=booking.status in ("promised", "no_show"),
        locked=bool(booking.lock),
        awaits_call=booking.awaits_call,
        status=status,
        reason=reason,
        whereabouts=_whereabouts(moment, trip, status, reason),
    )


def _order(moment: Moment, trip: Trip) -> tuple[bool, int]:
    return moment.workday.state.bookings[trip.trip_id].awaits_call, trip.pickup_window.earliest


def _end(moment: Moment, trip: Trip, kind: StopKind) -> EndView:
    window, place, stop = getattr(trip, f"{kind}_window"), getattr(trip, kind), moment.stop(trip.trip_id, kind)
    return EndView(
        place=place,
        label=label_of(place),
        earliest=format_clock(window.earliest),
        latest=format_clock(window.latest),
        time=format_clock(stop.time) if stop else None,
        expected=format_clock(moment.expected(stop)) if stop else None,
    )


def _status(moment: Moment, booking: Booking) -> Status:
    name = booking.trip.trip_id
    if booking.status == "no_show" or booking.status == "cancelled" or booking.status == "waiting_list":
        return booking.status
    if booking.awaits_call:
        return "awaiting_call"
    if name not in moment.workday.carriers:
        return "unplanned" if booking.status == "unplanned" else "unserved"
    pickup, dropoff = moment.stop(name, "pickup"), moment.stop(name, "dropoff")
    if dropoff and moment.is_made(dropoff):
        return "done"
    return "aboard" if pickup and moment.is_made(pickup) else "scheduled"


def _reason(booking: Booking) -> str:
    return booking.unserved.reason if booking.unserved else booking.reason


def _rest_of_ride(moment: Moment, trip: Trip) -> Booking | None:
    """Where a breakdown cut the trip short."""
    bookings = moment.workday.state.bookings
    return bookings.get(trip.trip_id + CONTINUED) if bookings[trip.trip_id].transfer else None


def _whereabouts(moment: Moment, trip: Trip, status: Status, reason: str) -> str:
    """The answer to "where is my ride?"."""
    run, because = moment.workday.carriers.get(trip.trip_id), f": {reason}." if reason else "."
    if run == TAXI:
        opens, closes = (moment.spoken(time) for time in (trip.pickup_window.earliest, trip.pickup_window.latest))
        return f"Goes by taxi, with a pickup from {opens} to {closes}."
    stop = moment.stop(trip.trip_id, "pickup" if status == "scheduled" else "dropoff")
    if stop is None:
        return {
            "unplanned": "Not planned yet.",
            "unserved": f"Has no ride{because}",
            "awaiting_call": "A will-call: it gets a time when the rider rings.",
            "no_show": "Marked as a no-show.",
            "cancelled": f"Cancelled{because}",
            "waiting_list": "On the waiting list.",
        }[status]
    time = moment.spoken(moment.expected(stop))
    if status == "done" and (rest := _rest_of_ride(moment, trip)):
        return f"Run {run} broke down. {_whereabouts(moment, rest.trip, _status(moment, rest), _reason(rest))}"
    if status == "done":
        return f"Dropped off by run {run} at {time}{'' if moment.is_reported(stop) else ', going by the plan'}."
    if status == "aboard":
        return f"Aboard run {run}, and expected to arrive at {time}."
    return f"Run {run} is expected at the pickup at {time}."
