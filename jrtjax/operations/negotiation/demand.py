"""The past day whose bookings stand in for those that are still to come."""

import contextlib
import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace

from jrtjax.operations.workday import Workday
from jrtjax.problem.trips import Trip

RECENT_WEEKS = 8


def typical_day(history: Mapping[str, Sequence[Trip]], date: datetime.date) -> Sequence[Trip]:
    """Of the latest days on the same weekday, or of all if there are none: the one that the median trip lies on.

    That is a busy day where light and busy ones are mixed, and only a busy day runs short of room.
    """
    alike = {}
    for label, trips in history.items():
        with contextlib.suppress(ValueError):
            if (past := datetime.date.fromisoformat(label)).weekday() == date.weekday() and trips:
                alike[past] = trips
    days = sorted([alike[past] for past in sorted(alike)[-RECENT_WEEKS:]] or history.values(), key=len)
    left = sum(map(len, days)) / 2
    for trips in days:
        if (left := left - len(trips)) <= 0:
            return trips
    return ()


def trips_asked(workday: Workday) -> list[Trip]:
    """A day's demand: its trips in the order of booking, and then those that were denied and not booked after all."""
    booked = workday.state.bookings
    denied = {trip.trip_id: trip for denial in workday.state.denials.values() for trip in denial.trips}
    return [*(one.trip for one in booked.values() if one.due), *(denied[name] for name in denied if name not in booked)]


def placeholders(trips: Sequence[Trip]) -> list[Trip]:
    """The trips as anonymous demand, under ids that no booking can have."""
    return [
        replace(trip, trip_id=f"\0{number}", rider_id="", printed=(), same_vehicle=False, vehicle_waits=False)
        for number, trip in enumerate(trips)
    ]
