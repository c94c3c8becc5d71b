"""How an agency's table of bookings is to be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from jrtjax.problem.clock import MINUTE

COORDINATE_COLUMNS = ("pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon")
WINDOW_COLUMNS = ("pickup_earliest", "pickup_latest", "dropoff_earliest", "dropoff_latest")
REQUEST_COLUMNS = ("pickup_time", "appointment_time")
COUNT_COLUMNS = ("seats", "wheelchairs", "companions")
MINUTE_COLUMNS = ("boarding_minutes", "alighting_minutes", "max_ride_minutes")
CODED_COLUMNS = (*COUNT_COLUMNS, *MINUTE_COLUMNS, "must_serve")
COLUMNS = (
    *("trip_id", "rider_id", "date", *COORDINATE_COLUMNS, "pickup_place", "dropoff_place"),
    *(*WINDOW_COLUMNS, *REQUEST_COLUMNS, *CODED_COLUMNS),
)

DATE_ORDERS = ("month-first", "day-first")
BARE_TIMES = ("hhmm", "hours", "minutes", "seconds", "excel")


@dataclass(frozen=True, slots=True)
class WindowPolicy:
    """Seconds around a requested pickup and before an appointment, and the delay allowed beyond a direct ride."""

    pickup_before: int = 15 * MINUTE
    pickup_after: int = 15 * MINUTE
    appointment_earliest: int = 30 * MINUTE
    appointment_latest: int = 0
    detour: int = 15 * MINUTE


@dataclass(frozen=True)
class BookingFormat:
    """`columns` gives the agency's header for each column of ours; `codes`, what the words in a column stand for."""

    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict, hash=False)
    windows: WindowPolicy | None = None
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    bare_times: str | None = None
    time_zone: str | None = None
    max_km_from_depot: float = 200.0
