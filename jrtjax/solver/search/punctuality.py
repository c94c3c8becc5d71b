"""The service's on-time target under random delays, as the limits that the search keeps."""

from jrtjax.problem.day import Day
from pricing.model.instance import Instance
from pricing.search.lateness import Lateness

# The search uses this share of the late stops that the target allows. The rest covers the error of its forecasts.
USED_SHARE = 0.95
# No stop's chance of being late may pass this, or with a lax target this multiple of the mean chance allowed. A few
# hundred days then seldom show any stop late on a fifth of them.
STOP_LIMIT, STOP_MULTIPLE = 0.15, 3


def times_vary(day: Day) -> bool:
    delays = day.service.delays
    return delays is not None and (delays.drive > 0 or delays.dwell > 0)


def lateness_of(day: Day, instance: Instance, limited: bool = True) -> Lateness | None:
    """None where times do not vary. Unless `limited`, any lateness is allowed, at its price."""
    delays = day.service.delays
    if delays is None or not times_vary(day):
        return None
    # Lateness is judged by the windows as booked, which the day's own arrays have narrowed.
    windows = [*(trip.pickup_window for trip in day.trips), *(trip.dropoff_window for trip in day.trips)]
    opens, closes = [window.earliest for window in windows], [window.latest for window in windows]
    allowance = USED_SHARE * (1 - delays.on_time) if limited else 1
    limit = max(STOP_LIMIT, STOP_MULTIPLE * allowance)
    return Lateness(instance, delays.drive, delays.dwell, opens, closes, allowance, limit)
