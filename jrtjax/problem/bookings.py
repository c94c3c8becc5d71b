"""How an agency's table of bookings is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from jrtjax.problem.clock import MINUTE
from jrtjax.problem.fields import added

COORDINATE_COLUMNS = ("pickup_lat", "pickup_lon", "dropoff_lat", "dropoff_lon")
STOP_PARTS = ("lat", "lon", "place", "address", "city", "postcode")
STOP_COLUMNS = tuple(f"{stop}_{part}" for stop in ("pickup", "dropoff") for part in STOP_PARTS)
WINDOW_COLUMNS = ("pickup_earliest", "pickup_latest", "dropoff_earliest", "dropoff_latest")
REQUEST_COLUMNS = ("pickup_time", "appointment_time")
TIME_COLUMNS = (*WINDOW_COLUMNS, *REQUEST_COLUMNS)
COUNT_COLUMNS = ("seats", "wheelchairs", "stretchers", "companions", "companion_wheelchairs", "total_passengers")
MOBILITY_COLUMNS = ("mobility", "companion_mobility")
MINUTE_COLUMNS = ("boarding_minutes", "alighting_minutes", "max_ride_minutes")
RULE_FLAGS = ("ride_alone", "same_vehicle", "vehicle_waits", "no_taxi")
RULE_COLUMNS = ("needs", "group", *RULE_FLAGS)
FLAG_COLUMNS = ("must_serve", *RULE_FLAGS, "will_call", "cancelled", "round_trip")
# The columns whose codes each stand for one of a few meanings.
CHOICES = {
    **dict.fromkeys(MOBILITY_COLUMNS, ("seat", "wheelchair", "stretcher", "companion", "aid")),
    "status": ("live", "left out", "will call"),
    "time_kind": ("pickup", "appointment"),
    "stop_kind": ("pickup", "dropoff", "other"),
}
CODED_COLUMNS = (*COUNT_COLUMNS, *MINUTE_COLUMNS, *CHOICES, "needs", "group", *FLAG_COLUMNS)
COLUMNS = ("trip_id", "rider_id", "date", *STOP_COLUMNS, *TIME_COLUMNS, "time", "return_time", *CODED_COLUMNS)
# Exports use these headers in many senses, so they are read only where the service file speaks of them.
NAMED_ONLY_COLUMNS = (*CHOICES, "total_passengers", "time", "return_time", "cancelled", "round_trip")
# The columns that several headers may feed, and what joins their cells.
LIST_COLUMNS = {
    **dict.fromkeys(("trip_id", "rider_id"), "-"),
    **dict.fromkeys(("pickup_place", "pickup_address", "dropoff_place", "dropoff_address"), " "),
    **dict.fromkeys((*COUNT_COLUMNS, *MOBILITY_COLUMNS, "needs"), " + "),
}

DURATION_UNITS = {"minutes": MINUTE, "seconds": 1}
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

    columns: Mapping[str, str | tuple[str, ...]] = field(default_factory=dict, hash=False)
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict, hash=False)
    windows: WindowPolicy | None = None
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    bare_times: str | None = None
    time_zone: str | None = None
    max_km_from_depot: float = 200.0
    bare_durations: str = "minutes"
    # What a cell holds in place of no value, and a time's cell in place of "will call".
    none_marks: tuple[str, ...] = ()
    will_call_marks: tuple[str, ...] = ()
    # The headers of the columns for the manifests.
    printed: tuple[str, ...] = ()
    # The headers of unmapped columns that the agency has confirmed to hold no mobility aid.
    ignored: tuple[str, ...] = added(())


def headers_in(mapped: str | Sequence[str]) -> tuple[str, ...]:
    """The one header, or the several, that feed a column. None for a column that is switched off."""
    return tuple(filter(None, [mapped] if isinstance(mapped, str) else mapped))
