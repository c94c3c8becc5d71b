"""Why the calendar does not allow a trip: no service that day, the hour, or a stop outside the service area."""

import datetime
from collections.abc import Iterable

from jrtjax.problem.clock import parse_clock
from jrtjax.problem.trips import Trip, Window
from jrtjax.server.calendar.record import Calendar, Span
from jrtjax.server.errors import Refused


def refusal_of(calendar: Calendar, date: datetime.date, trips: Iterable[Trip]) -> Refused | None:
    """A stop is within the hours if any part of its window is. A will-call trip's windows span the day."""
    rules, special = calendar.rules_on(date), calendar.special(date)
    day = f"{date:%A} {date}" + (f" ({special.name})" if special and special.name else "")
    if rules.closed:
        return Refused(f"There is no service on {day}.", cause="closed", offers=[])
    for trip in trips:
        for stop, place, window in (
            ("pickup", trip.pickup, trip.pickup_window),
            ("drop-off", trip.dropoff, trip.dropoff_window),
        ):
            if not calendar.covers(place):
                where = place.key or f"{place.lat:.5f}, {place.lon:.5f}"
                reason = f"The {stop} at {where} is outside the service area."
                return Refused(reason, cause="outside_area", trip_id=trip.trip_id, offers=[])
            if rules.hours and not any(_overlap(window, span) for span in rules.hours):
                hours = " and ".join(f"{span.start} to {span.end}" for span in rules.hours)
                reason = f"The {stop} is outside the service hours, which on {day} are {hours}."
                return Refused(reason, cause="outside_hours", trip_id=trip.trip_id, offers=[])
    return None


def _overlap(window: Window, span: Span) -> bool:
    return window.earliest <= parse_clock(span.end) and parse_clock(span.start) <= window.latest
