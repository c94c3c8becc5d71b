"""Completed trips with their actual times, from any table. A faulty row is set aside with its cause."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from jrtjax.files.bookings.values import Codes
from jrtjax.files.tables.cells import cell_text, header_key, is_blank, parse_decimal, parse_flag
from jrtjax.files.tables.table import find_table
from jrtjax.files.tables.times import TimeReader
from jrtjax.files.text import read_bytes
from jrtjax.problem.bookings import COORDINATE_COLUMNS, headers_in
from jrtjax.problem.clock import DAY, HOUR
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import HORIZON, MAX_BOOKINGS_BYTES, MAX_ROWS
from jrtjax.problem.messages import refuse, shown
from jrtjax.problem.screening.locations import misplaced
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Place

_TIMES = tuple(f"{stop}_{moment}" for stop in ("pickup", "dropoff") for moment in ("actual", "arrived", "departed"))
_OPENINGS = ("pickup_earliest", "dropoff_earliest")
COLUMNS = ("date", "trip_id", *COORDINATE_COLUMNS, *_TIMES, *_OPENINGS, "vehicle", "shared", "wheelchairs", "mobility")
_OTHER_HEADERS = {"vehicle": ("vehicle_id", "run", "run_id", "route", "route_id")}
_WHEELED = re.compile(r"chair|scooter|\bw/?c\b", re.IGNORECASE)


class Call(NamedTuple):
    """A vehicle's stop for one trip. A time is None where it was not recorded. `opens` is the start of its window."""

    place: Place
    arrived: int | None
    departed: int | None
    opens: int | None


class Record(NamedTuple):
    row: int
    date: str
    trip_id: str
    vehicle: str
    shared: bool
    wheelchair: bool
    pickup: Call
    dropoff: Call


@dataclass
class Records:
    """`dropped` lists, for each cause, the rows that it kept out."""

    name: str
    usable: list[Record] = field(default_factory=list)
    dropped: dict[str, list[int]] = field(default_factory=dict)

    def drop(self, row: int, cause: str) -> None:
        self.dropped.setdefault(cause, []).append(row)


def read_records(path: Path, service: Service, headers: Mapping[str, str], *, to_predict: bool = False) -> Records:
    """`headers` names the file's own header for any of COLUMNS. Trips `to_predict` need no time at the drop-off."""
    form, records = service.bookings, Records(str(path))
    wanted = {name: (name, *headers_in(form.columns.get(name, "")), *_OTHER_HEADERS.get(name, ())) for name in COLUMNS}
    wanted |= {name: (header,) for name, header in headers.items()}
    keys = {header_key(header) for own in wanted.values() for header in own}
    content = read_bytes(path, MAX_BOOKINGS_BYTES)
    table = find_table(content, str(path), lambda row: len(keys & set(map(header_key, row))), encoding=form.encoding)
    found = list(map(header_key, table.header))
    columns = {
        name: found.index(key) for name in COLUMNS for key in map(header_key, wanted[name][::-1]) if key in found
    }
    _require_columns(str(path), columns, found, headers, to_predict)
    rows = []
    for number, cells in table.rows:
        require(number <= MAX_ROWS, f"{path} has over {MAX_ROWS:,} rows")
        texts = {name: cell_text(cells[at]) for name, at in columns.items() if at < len(cells)}
        if any(texts.values()):
            rows.append(
                (number, {name: text for name, text in texts.items() if name == "trip_id" or not is_blank(text)})
            )
    stated = (row[name] for _, row in rows for name in (*_TIMES, *_OPENINGS) if name in row)
    times, codes = TimeReader(stated, (row.get("date", "") for _, row in rows), form), Codes(form)
    read, seen = [], set()
    for number, row in rows:
        try:
            record = _record(number, row, times, codes)
            require(to_predict or record[1:] not in seen, "repeats an earlier row")
        except InputError as error:
            records.drop(number, str(error))
            continue
        seen.add(record[1:])
        read.append(record)
    astray = misplaced([call.place for record in read for call in (record.pickup, record.dropoff)], service)
    for record in read:
        if record.pickup.place in astray or record.dropoff.place in astray:
            records.drop(record.row, "a stop is too far from the depot")
        else:
            records.usable.append(record)
    return records


def _require_columns(
    source: str, columns: Mapping[str, int], found: list[str], headers: Mapping[str, str], to_predict: bool
) -> None:
    faults = [f"no column is headed {shown(header)}" for name, header in headers.items() if name not in columns]
    needed = [*COORDINATE_COLUMNS, *(["trip_id"] if to_predict else [])]
    needed += [] if "pickup_departed" in columns else ["pickup_actual"]
    needed += [] if to_predict or "dropoff_arrived" in columns else ["dropoff_actual"]
    faults += [f"the column {name} is missing" for name in needed if name not in columns and name not in headers]
    faults += [f"two columns are headed {name}" for name, at in columns.items() if found.count(found[at]) > 1]
    refuse(source, faults, "Give a header of your own as --column NAME=HEADER.")


def _record(number: int, row: Mapping[str, str], reader: TimeReader, codes: Codes) -> Record:
    date, times = _times(row, reader)
    # `pickup_actual` is when the vehicle leaves and `dropoff_actual` when it arrives, unless that has its own column.
    arrived = times.get("pickup_arrived", times.get("pickup_actual") if "pickup_departed" in times else None)
    departed = times.get("pickup_departed", times.get("pickup_actual"))
    pickup = Call(_place(row, "pickup"), arrived, departed, times.get("pickup_earliest"))
    arrived = times.get("dropoff_arrived", times.get("dropoff_actual"))
    departed = times.get("dropoff_departed", times.get("dropoff_actual") if "dropoff_arrived" in times else None)
    dropoff = Call(_place(row, "dropoff"), arrived, departed, times.get("dropoff_earliest"))
    try:
        shared = "shared" in row and parse_flag(row["shared"])
        wheelchair = "wheelchairs" in row and codes.parse("wheelchairs", row["wheelchairs"], parse_decimal) > 0
    except InputError:
        raise InputError("shared or wheelchairs cannot be read") from None
    aid = row.get("mobility", "")
    wheelchair = wheelchair or bool(_WHEELED.search(codes.parse("mobility", aid, str) if aid else ""))
    return Record(number, date, row.get("trip_id", ""), row.get("vehicle", ""), shared, wheelchair, pickup, dropoff)


def _place(row: Mapping[str, str], stop: str) -> Place:
    try:
        lat, lon = (parse_decimal(row.get(f"{stop}_{axis}", "")) for axis in ("lat", "lon"))
    except InputError:
        raise InputError("a coordinate is missing or is not a number") from None
    require((lat or lon) and abs(lat) <= 90 and abs(lon) <= 180, "a stop is at zero, or off the globe")
    return Place(lat, lon)


def _times(row: Mapping[str, str], reader: TimeReader) -> tuple[str, dict[str, int]]:
    """The trip's date, and its times in seconds after that date's midnight."""
    moments = {}
    for name in *_TIMES, *_OPENINGS:
        try:
            if name in row:
                moments[name] = reader.moment(row[name])
        except InputError as error:
            raise InputError(f"{name} {error}") from None
    require(not moments.keys().isdisjoint(_TIMES), "no actual time was recorded")
    first, times = next(iter(moments.values())), {}
    for name, (date, seconds) in moments.items():
        if date and first.date:
            seconds += (date - first.date).days * DAY
        elif first.seconds - seconds > DAY - 6 * HOUR:
            # The trip ran past midnight.
            seconds += DAY
        require(abs(seconds) <= HORIZON, f"{name} lies days away")
        times[name] = seconds
    return row.get("date") or str(first.date or ""), times
