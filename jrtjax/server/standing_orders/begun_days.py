"""Bringing a day that has begun into line with one standing order."""

from jrtjax.operations.events import Cancel, Event
from jrtjax.operations.workday import Booking, Workday
from jrtjax.server.standing_orders.itinerary import Itinerary, key_of, leg_of

# The reason on a trip that its order withdrew, which tells it from one that its rider cancelled.
WITHDRAWN = "The standing order changed"


def events_towards(
    workday: Workday, own: dict[str, Booking], itinerary: Itinerary | None, usual_run: str, for_this_day: bool
) -> list[Event]:
    """The events that turn an order's `own` bookings into this itinerary, or into nothing.

    A leg that the rider has cancelled stays cancelled when the order changes, unless the change is `for_this_day`.
    """
    live = [name for name, booking in own.items() if booking.status == "promised"]
    closed = [name for name, booking in own.items() if name not in live and booking.reason != WITHDRAWN]
    legs = itinerary.legs if itinerary else ()
    cancelled = set(closed if for_this_day else map(leg_of, closed))
    skipped = [trip for trip in legs if (trip.trip_id if for_this_day else leg_of(trip.trip_id)) in cancelled]
    due = {trip.trip_id for trip in legs if trip not in skipped}
    if due == set(live):
        return []
    events: list[Event] = [Cancel(name, WITHDRAWN) for name in live]
    if itinerary and due:
        run = next((workday.carriers[name] for name in sorted(live) if name in workday.carriers), usual_run)
        events.append(itinerary.booking(run, skipped))
    return events


def bookings_by_order(workday: Workday) -> dict[str, dict[str, Booking]]:
    """By the order's id, then by trip id. Cancelled trips are among them."""
    found: dict[str, dict[str, Booking]] = {}
    for name, booking in workday.state.bookings.items():
        if booking.standing_order:
            found.setdefault(booking.standing_order, {})[name] = booking
    return found


def key_held(own: dict[str, Booking]) -> str:
    return next((key_of(name) for name, booking in own.items() if booking.status == "promised"), "")
