"""A caller's request: refused if it repeats a trip that the rider has, and recorded as a denial if there is no room."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, cast

from jrtjax.operations import events
from jrtjax.operations.negotiation.ranges import moved, ranges_of, round_shifts
from jrtjax.operations.workday import Booking, Workday
from jrtjax.problem.clock import MINUTE, shown_clock
from jrtjax.problem.geography.travel import great_circle_km
from jrtjax.problem.schedule import Offer
from jrtjax.problem.trips import Place, Trip
from jrtjax.server.days.open_day import Committed, OpenDay
from jrtjax.server.days.refusals import offer_fields
from jrtjax.server.errors import Refused

# Two trips of one rider are the same if both ends are this close, and their pickup windows overlap or nearly do.
SAME_PLACE_KM, SAME_TIME = 0.1, 15 * MINUTE
OPTIONS_SECONDS, MOST_OPTIONS = 0.5, 4
# These refusals say nothing about the room in the schedule.
_NO_DENIAL = ("too_late", "unplanned", "begun")


def booked(
    day: OpenDay, request: events.Book, author: str, arrived: float, *, allow_duplicate: bool, **options: Any
) -> Committed:
    day.require_bookable()
    with day.turn(arrived=arrived) as workday:
        if not allow_duplicate:
            require_new(workday, (*request.trips, *request.will_call))
        try:
            outcome = day.tried(request, author, **options)
        except Refused as refusal:
            if (cause := str(refusal.details["cause"])) not in _NO_DENIAL:
                if not any(denial.trips == request.trips for denial in workday.state.denials.values()):
                    day.record(day.tried(events.Deny(request.trips, str(refusal), cause), author), undoable=False)
                refusal.details["denied"] = True
            raise
        return day.record(outcome)


def options(day: OpenDay, request: events.Book, author: str, **more: Any) -> tuple[list[dict[str, Any]], str | None]:
    """The time that booking would choose and the nearest others that fit, or else its refusal. It does not queue."""
    try:
        booked_then = day.tried(request, author, seconds=OPTIONS_SECONDS, **more).workday
    except Refused as refusal:
        return cast(list[dict[str, Any]], refusal.details["offers"]), str(refusal)
    shifts = [booked_then.trip(t.trip_id).pickup_window.latest - t.pickup_window.latest for t in request.trips]
    asked = {trip.trip_id: trip for trip in request.trips}
    found = [dict(zip(asked, shifts, strict=True))]
    for other in round_shifts(ranges_of(day.current.workday, request)):
        if other not in found and len(found) < MOST_OPTIONS:
            with suppress(Refused):
                day.tried(replace(moved(request, other), flexible_minutes=0), author, seconds=0)
                found.append(other)
    return [offer_fields(Offer(tuple(moves.items()), ()), asked) for moves in found], None


def require_new(workday: Workday, trips: Sequence[Trip]) -> None:
    """A trip whose id the day knows is a request sent again, which `apply` answers."""
    bookings = workday.state.bookings
    riders = {trip.rider_id for trip in trips if trip.rider_id}
    held = [one for one in bookings.values() if one.trip.rider_id in riders and one.active]
    for trip in (trip for trip in trips if not any(one.trip.trip_id == trip.trip_id for one in held)):
        if same := next((one for one in held if _is_same(one, trip)), None):
            opens = shown_clock(same.trip.pickup_window.earliest, workday.service.clock_hours)
            when = "as a will-call" if same.awaits_call else f"with a pickup from {opens}"
            message = f"{workday.name_of(same.trip)} has this trip already, {when}."
            raise Refused(message, cause="duplicate", trip_id=same.trip.trip_id, offers=[])


def _is_same(booking: Booking, trip: Trip) -> bool:
    old, first, second = booking.trip, booking.trip.pickup_window, trip.pickup_window
    gap = max(first.earliest, second.earliest) - min(first.latest, second.latest)
    return gap <= SAME_TIME and _near(old.pickup, trip.pickup) and _near(old.dropoff, trip.dropoff)


def _near(one: Place, other: Place) -> bool:
    return great_circle_km(one, other) <= SAME_PLACE_KM if one.located and other.located else one.key == other.key
