"""Matching an agency's headers to our columns."""

from collections.abc import Collection
from typing import NamedTuple

from jrtjax.files.bookings.faults import Fault, refuse_faults
from jrtjax.files.tables.cells import header_key
from jrtjax.files.tables.table import Likeness, Table
from jrtjax.problem.bookings import (
    COLUMNS,
    COORDINATE_COLUMNS,
    NAMED_ONLY_COLUMNS,
    REQUEST_COLUMNS,
    RULE_COLUMNS,
    TIME_COLUMNS,
    WINDOW_COLUMNS,
    BookingFormat,
    headers_in,
)
from jrtjax.problem.messages import nearest, shown

ADVICE = "`jrtjax init FILE` proposes a service file whose [columns] maps your headers to ours."


class Positions(NamedTuple):
    """Where the headers of each column in use stand, and those to print."""

    columns: dict[str, tuple[int, ...]]
    printed: tuple[int, ...]

    def all(self) -> set[int]:
        return {position for own in self.columns.values() for position in own}


def header_likeness(form: BookingFormat) -> Likeness:
    wanted = {header_key(name) for name in COLUMNS} | _mapped(form)
    return lambda cells: len(wanted.intersection(map(header_key, cells)))


def column_positions(table: Table, form: BookingFormat) -> Positions:
    """Find the headers of each of our columns, or raise all the header's faults. A column mapped to "" is unused."""
    found: dict[str, list[int]] = {}
    for position, header in enumerate(table.header):
        found.setdefault(header_key(header), []).append(position)
    faults = []

    def find(header: str, column: str, key: str, fall_back: bool = False) -> list[int]:
        named = [position for position, text in enumerate(table.header) if text == header]
        matches = named or found.get(header_key(header) or column, [])
        matches = matches or (found.get(header_key(column), []) if fall_back else [])
        if len(matches) > 1:
            faults.append(Fault(None, column, f"{len(matches)} columns are headed {shown(header)}"))
        elif not matches and key:
            cause = f"no column is headed {shown(header)}, which {key} names{_hint(header, table)}"
            faults.append(Fault(None, column, cause))
        return matches[:1]

    columns = {}
    for column in COLUMNS:
        headers = headers_in(form.columns.get(column, column if _goes_by_own_name(column, form) else ""))
        key = f"columns.{column}" if column in form.columns else ""
        if own := tuple(at for header in headers for at in find(header, column, key, fall_back=len(headers) == 1)):
            columns[column] = own
    printed = tuple(at for header in form.printed for at in find(header, "printed", "bookings.printed"))
    # A mapped column that was not found has its fault already.
    stated = {*columns, *(column for column, header in form.columns.items() if header or column == "trip_id")}
    for column in missing_columns(stated, by_policy=form.windows is not None):
        faults.append(Fault(None, column, f"the column {column} is missing{_hint(column, table)}"))
    refuse_faults(table.name, faults, [fault.cause for fault in faults], ADVICE)
    return Positions(columns, printed)


def missing_columns(present: Collection[str], by_policy: bool) -> list[str]:
    """The needed columns that are absent. A stop needs coordinates or words; with a window policy, one time will do."""
    needed = ["trip_id"]
    for stop in "pickup", "dropoff":
        point = f"{stop}_lat", f"{stop}_lon"
        in_words = f"{stop}_address" in present or f"{stop}_place" in present
        needed += point if not in_words or any(column in present for column in point) else ()
    timed = any(column in present for column in (*TIME_COLUMNS, "time", "will_call"))
    needed += WINDOW_COLUMNS if not by_policy else () if timed else REQUEST_COLUMNS[:1]
    needed += ["time_kind"] if "time" in present else []
    return [column for column in needed if column not in present]


def _mapped(form: BookingFormat) -> set[str]:
    return {header_key(header) for headers in form.columns.values() for header in headers_in(headers)} - {""}


def _goes_by_own_name(column: str, form: BookingFormat) -> bool:
    if column in NAMED_ONLY_COLUMNS:
        return column in form.codes or (column == "time" and "time_kind" in form.codes)
    return column not in RULE_COLUMNS or header_key(column) not in _mapped(form)


def _hint(wanted: str, table: Table) -> str:
    """Only a near miss is named, since the other headers may be private."""
    ours = set(map(header_key, COLUMNS))
    headers = {key: header for header in table.header[:500] if (key := header_key(header)) not in ours}
    guess = nearest(header_key(wanted), headers, likeness=0.85)
    if guess:
        return f"; is it {shown(headers[guess])}?"
    if wanted in COORDINATE_COLUMNS:
        return f"; a stop with no coordinates needs {wanted.split('_')[0]}_address instead"
    return "; [windows] can make it from a pickup_time or an appointment_time" if wanted in WINDOW_COLUMNS else ""
