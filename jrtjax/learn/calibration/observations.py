"""From completed trips to what they show: the durations of single drives and of single stops."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from jrtjax.files.calibration.records import Call, Record, Records
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.geography.travel import great_circle_km
from jrtjax.problem.trips import Place

_SHORTEST_KM, _SHORTEST_DRIVE, _LONGEST_RIDE, _FASTEST_KMH = 0.1, 20, 4 * HOUR, 130
_LONGEST_DWELL = 30 * MINUTE


class TimedDrive(NamedTuple):
    """From one stop straight to the next. `row` is that of the trip at whose stop it ends."""

    row: int
    date: str
    origin: Place
    destination: Place
    leaving: int
    seconds: int


class TimedDwell(NamedTuple):
    wheelchair: bool
    seconds: float


def timed_drives(records: Records) -> list[TimedDrive]:
    """A shared ride gives the drives between its stops. What cannot be used is added to `records.dropped`."""
    by_vehicle: dict[object, list[Record]] = defaultdict(list)
    for record in records.usable:
        if cause := _impossible(record):
            records.drop(record.row, cause)
        elif record.shared and not record.vehicle:
            records.drop(record.row, "the ride was shared, and no vehicle is named to find its other stops")
        else:
            by_vehicle[(record.date, record.vehicle) if record.vehicle else record.row].append(record)
    drives = []
    for drive in (drive for own in by_vehicle.values() for drive in _drives_with_riders(own)):
        km = great_circle_km(drive.origin, drive.destination)
        if km < _SHORTEST_KM or drive.seconds < _SHORTEST_DRIVE:
            # Riders who board together make no drive, and are no fault.
            if drive.origin != drive.destination or drive.seconds > _LONGEST_DWELL:
                records.drop(drive.row, "the drive is too short to time")
        elif km > _FASTEST_KMH * drive.seconds / HOUR:
            records.drop(drive.row, f"the drive is faster than {_FASTEST_KMH} km/h")
        else:
            drives.append(drive)
    return drives


def timed_dwells(records: Records) -> list[TimedDwell]:
    """Waiting for a window to open is left out. Riders who share one stop's times share its length."""
    stops = [
        (record, call, call.departed - max(call.arrived, call.opens or 0))
        for record in records.usable
        for call in (record.pickup, record.dropoff)
        if call.arrived is not None and call.departed is not None and not _impossible(record)
    ]
    keys = [(record.date, record.vehicle or record.row, call.arrived, call.departed) for record, call, _ in stops]
    together = Counter(keys)
    return [
        TimedDwell(record.wheelchair, seconds / together[key])
        for (record, _, seconds), key in zip(stops, keys, strict=True)
        if 0 <= seconds <= _LONGEST_DWELL
    ]


def _impossible(record: Record) -> str:
    """Why the trip's times cannot be used, or nothing."""
    left, arrived = record.pickup.departed, record.dropoff.arrived
    if left is None or arrived is None:
        return "an actual time is missing"
    if arrived < left:
        return "the drop-off is before the pickup"
    return f"the ride lasts over {_LONGEST_RIDE // HOUR} hours" if arrived - left > _LONGEST_RIDE else ""


def _drives_with_riders(records: Sequence[Record]) -> Iterator[TimedDrive]:
    """Of one vehicle's day. An empty vehicle may wait or take a break on its way, so those drives say nothing."""
    calls: list[tuple[int, int, Call, Record]] = []
    for record in records:
        calls.append((record.pickup.departed or 0, 1, record.pickup, record))
        calls.append((record.dropoff.arrived or 0, -1, record.dropoff, record))
    aboard = 0
    for (_, change, call, _), (_, _, following, record) in pairwise(sorted(calls, key=lambda own: own[:2])):
        aboard += change
        if aboard > 0 and call.departed is not None and following.arrived is not None:
            seconds = following.arrived - call.departed
            yield TimedDrive(record.row, record.date, call.place, following.place, call.departed, seconds)
