"""The agency's date and time. A service day's times are wall-clock times, with hours past 24 after its midnight."""

import datetime
from collections.abc import Callable
from zoneinfo import ZoneInfo

from jrtjax.problem.clock import DAY, HOUR, MINUTE
from jrtjax.problem.service import Service

Clock = Callable[[], datetime.datetime]


def system_clock() -> datetime.datetime:
    return datetime.datetime.now(datetime.UTC)


def local(moment: datetime.datetime, service: Service | None) -> datetime.datetime:
    """In `bookings.time_zone`, or else in the host's zone."""
    zone = service and service.bookings.time_zone
    return moment.astimezone(ZoneInfo(zone) if zone else None)


def seconds_into(date: datetime.date, moment: datetime.datetime, service: Service) -> int:
    """What the agency's wall clock shows, counted from the start of `date`. Negative before that day.

    Riders and drivers go by the wall clock, so 09:00 is 9 hours on a day that gains or loses an hour too.
    """
    wall = local(moment, service)
    return (wall.date() - date).days * DAY + wall.hour * HOUR + wall.minute * MINUTE + wall.second


def is_over(date: datetime.date, moment: datetime.datetime, service: Service) -> bool:
    """A day ends at midnight, or with its service if that is later."""
    return seconds_into(date, moment, service) >= max(DAY, *(kind.latest_end for kind in service.vehicle_types))
