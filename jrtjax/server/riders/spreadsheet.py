"""Riders' records from a table in any format that bookings can come in."""

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from jrtjax.files.bookings.faults import Fault
from jrtjax.files.bookings.party import usual_meaning
from jrtjax.files.bookings.rows import Upload
from jrtjax.files.bookings.values import code, parse_degrees, parse_duration, parse_id, parts_of
from jrtjax.files.tables.cells import cell_text, header_key, is_blank, parse_flag, why_unreadable
from jrtjax.files.tables.dates import evident_order, possible_dates, split_date
from jrtjax.files.tables.table import Table, find_table
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.messages import shown
from jrtjax.server.riders.columns import field_of, positions_of
from jrtjax.server.riders.record import MobilityAid, Rider, SavedPlace

MOST_RIDERS = 100_000
HOME = "Home"
# Stands in for the id of a rider who is new and has none.
NO_ID = "?"
_AID_ORDER: tuple[MobilityAid, ...] = "stretcher", "wheelchair", "scooter", "walker", "cane", "none"
_TOTALS = re.compile(r"(grand )?totals?:?", re.IGNORECASE)
_FOOTER = re.compile(r"(grand )?totals?\b|page [0-9]|(printed|generated|exported)\b|end of report|# ", re.IGNORECASE)
_Cells = dict[str, str]


@dataclass(frozen=True)
class Reading:
    """How to read the table. `columns` maps a header to a field, or to "" to ignore it; others are recognised."""

    columns: Mapping[str, str] = field(default_factory=dict)
    mobility_codes: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class RiderTable:
    """`columns` has each header's field, or "". A fault with no row forbids the whole import."""

    columns: dict[str, str]
    riders: list[Rider]
    faults: list[Fault]


def read_riders(upload: Upload, reading: Reading, stored: Sequence[Rider]) -> RiderTable:
    """A row updates the stored record with its id or, in a table without ids, its name and phone.

    An empty cell leaves the stored value, so that an incomplete export never takes a wheelchair away.
    """

    def likeness(headers: list[str]) -> int:
        return len({reading.columns.get(header) or field_of(header) for header in headers} - {""})

    table = find_table(upload.content, upload.name, likeness, sheet=reading.sheet)
    require(table.header, f"{upload.name} has no header row with columns such as Name and Phone")
    positions, faults = positions_of(table.header, reading.columns)
    rows = _rows(table, positions, reading.columns, faults)
    columns = dict.fromkeys(filter(None, table.header), "") | {table.header[at]: name for name, at in positions.items()}
    if not positions.keys() & {"name", "last_name"}:
        return RiderTable(columns, [], [*faults, Fault(None, "name", "no column holds the riders' names")])

    def identity(rider_id: str, name: str, phone: str) -> str:
        return rider_id if "rider_id" in positions else f"{header_key(name)} {header_key(phone)}"

    known = {identity(rider.rider_id, rider.name, rider.phone): rider for rider in stored}
    parsers, riders, first_row = _parsers(rows, reading), [], dict[str, int]()
    for number, cells in rows.items():
        values, count = {}, len(faults)
        for name, text in cells.items():
            try:
                require(not why_unreadable(text), why_unreadable(text))
                values[name] = parsers.get(name, str)(text)
            except InputError as error:
                faults.append(
                    Fault(number, name, f"column {shown(table.header[positions[name]])}: {shown(text)} {error}")
                )
        name = cells.get("name") or " ".join(filter(None, (cells.get("first_name"), cells.get("last_name"))))
        key = identity(cells.get("rider_id", ""), name, cells.get("phone", ""))
        if not key:
            faults.append(Fault(number, "rider_id", "the rider's id is missing"))
        elif first_row.setdefault(key, number) != number:
            faults.append(Fault(number, "rider_id", f"this rider is on row {first_row[key]} too"))
        elif len(faults) == count:
            try:
                riders.append(_rider(values | ({"name": name} if name else {}), known.get(key)))
            except ValidationError as error:
                faults += [_fault(number, entry["loc"], entry["msg"]) for entry in error.errors()]
    return RiderTable(columns, riders, sorted(faults, key=lambda fault: fault.row or 0))


def _rows(table: Table, positions: dict[str, int], chosen: Mapping[str, str], faults: list[Fault]) -> dict[int, _Cells]:
    """The cells of each row that holds a rider. Adds to `faults` slipped rows, and unread columns about wheelchairs."""
    rows: dict[int, _Cells] = {}
    unread = {at for at, header in enumerate(table.header) if at not in positions.values() and header not in chosen}
    for number, raw in table.rows:
        require(number <= 11 * MOST_RIDERS and len(rows) < MOST_RIDERS, f"{table.name} has over {MOST_RIDERS:,} rows")
        texts = list(map(cell_text, raw))
        filled = [text for text in texts if text]
        if (
            not filled
            or texts == table.header
            or _TOTALS.fullmatch(filled[0])
            or (len(filled) <= 2 and _FOOTER.match(filled[0]))
        ):
            continue
        if table.is_text and any(texts[len(table.header) :]):
            faults.append(Fault(number, "", "has more cells than the header; look for a stray separator or quote"))
            continue
        for at in [at for at in unread if at < len(texts) and _suggests_wheelchair(table.header[at], texts[at])]:
            unread.remove(at)
            cause = f"column {shown(table.header[at])} may say who has a wheelchair; choose its field, or ignore it"
            faults.append(Fault(None, "mobility_aid", cause))
        cells = {name: texts[at] for name, at in positions.items() if at < len(texts)}
        rows[number] = {name: text for name, text in cells.items() if _is_value(name, text)}
    return rows


def _is_value(name: str, text: str) -> bool:
    """Na is a surname, and "none" as a mobility aid replaces the stored one."""
    if name in ("rider_id", "name", "first_name", "last_name") or (name == "mobility_aid" and text.lower() == "none"):
        return bool(text)
    return not is_blank(text)


def _suggests_wheelchair(header: str, text: str) -> bool:
    if re.search("wheel|chair|mobility|scooter|stretcher|lift|^wc", header_key(header)):
        with suppress(InputError):
            return parse_flag(text)
        return not is_blank(text)
    # SC is a scooter, but more often South Carolina.
    return any(usual_meaning(part) in ("wheelchair", "stretcher") for part in parts_of(text[:200]) if part != "SC")


def _parsers(rows: dict[int, _Cells], reading: Reading) -> dict[str, Callable[[str], object]]:
    dates = (cells.get(name, "") for cells in rows.values() for name in ("eligible_from", "eligible_until"))
    order = reading.date_order or evident_order(filter(None, (split_date(text)[0] for text in dates)))
    codes = {code(word): meaning for word, meaning in reading.mobility_codes.items()}
    return {
        "rider_id": parse_id,
        "mobility_aid": lambda text: _mobility(text, codes),
        **dict.fromkeys(("wheelchair", "attendant"), parse_flag),
        "needs": parts_of,
        "boarding_minutes": lambda text: parse_duration(text, MINUTE) / MINUTE,
        **dict.fromkeys(("eligible_from", "eligible_until"), lambda text: _date(text, order)),
        **dict.fromkeys(("lat", "lon"), parse_degrees),
    }


def _date(text: str, order: str | None) -> datetime.date:
    if re.fullmatch("[2-7][0-9]{4}", text):
        # A spreadsheet's serial number of a date from 1954 on, in a cell that has lost its format.
        return datetime.date(1899, 12, 30) + datetime.timedelta(days=int(text))
    written = split_date(text)[0]
    dates = possible_dates(written, order) if written else ()
    require(dates, "is not a date")
    require(len(dates) == 1, "is ambiguous; say whether the month or the day comes first")
    return dates[0]


def _mobility(text: str, codes: Mapping[str, str]) -> dict[str, object]:
    """The aid that takes most room among those listed, and an attendant if one is listed too."""
    aids, fields = {"none"}, dict[str, object]()
    for part in [text] if code(text) in codes else parts_of(text):
        meaning, word = codes.get(code(part)) or usual_meaning(part), header_key(part)
        require(meaning, f"is not a known mobility aid; write one of {', '.join(_AID_ORDER)}")
        if meaning == "companion":
            fields["attendant"] = True
        elif meaning == "wheelchair":
            aids.add("scooter" if "scooter" in word or word == "sc" else "wheelchair")
        elif meaning == "stretcher":
            aids.add("stretcher")
        elif re.search("walker|frame|rollator", word):
            aids.add("walker")
        elif re.search("cane|stick|crutch", word):
            aids.add("cane")
    return fields | {"mobility_aid": next(aid for aid in _AID_ORDER if aid in aids)}


def _rider(values: dict[str, Any], stored: Rider | None) -> Rider:
    fields = (stored.model_dump() if stored else {"rider_id": NO_ID}) | values | values.get("mobility_aid", {})
    if values.get("wheelchair") and fields.get("mobility_aid") not in ("scooter", "stretcher"):
        fields["mobility_aid"] = "wheelchair"
    address = ", ".join(values[name] for name in ("address", "city", "postcode") if name in values)
    if values.keys() & {"address", "lat", "lon"}:
        home = SavedPlace(label=HOME, address=address, lat=values.get("lat"), lon=values.get("lon"))
        old = stored.place(HOME) if stored else None
        if old and old.address == address and home.lat is None:
            home = old
        fields["places"] = [home, *(place for place in (stored.places if stored else ()) if place is not old)]
    return Rider.model_validate({name: value for name, value in fields.items() if name in Rider.model_fields})


def _fault(row: int, location: Sequence[int | str], message: str) -> Fault:
    name = str(location[0]) if location else ""
    cause = "the value is missing" if message == "Field required" else message.removeprefix("Value error, ")
    return Fault(row, name, f"{name.replace('_', ' ')}: {cause}" if name else cause)
