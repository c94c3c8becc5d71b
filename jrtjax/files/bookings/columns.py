"""Matching an agency's headers to our columns."""

from collections.abc import Collection

from jrtjax.files.tables.cells import header_key
from jrtjax.files.tables.table import Likeness, Table
from jrtjax.problem.bookings import COLUMNS, COORDINATE_COLUMNS, REQUEST_COLUMNS, WINDOW_COLUMNS, BookingFormat
from jrtjax.problem.messages import nearest, refuse, shown

ADVICE = "`jrtjax init FILE` proposes a service file whose [columns] maps your headers to ours."


def header_likeness(form: BookingFormat) -> Likeness:
    wanted = {header_key(name) for name in (*COLUMNS, *form.columns.values())} - {""}
    return lambda cells: len(wanted.intersection(map(header_key, cells)))


def column_positions(table: Table, form: BookingFormat) -> dict[str, int]:
    """Where each column that we were asked to use stands. A mapping to "" leaves a column unused."""
    found: dict[str, list[int]] = {}
    for position, header in enumerate(table.header):
        found.setdefault(header_key(header), []).append(position)
    positions, faults = {}, []
    for column in COLUMNS:
        if not (header := form.columns.get(column, column)):
            continue
        named = [position for position, text in enumerate(table.header) if text == header]
        matches = named or found.get(header_key(header) or column) or found.get(header_key(column), [])
        if matches:
            positions[column] = matches[0]
        if len(matches) > 1:
            faults.append(f"{len(matches)} columns are headed {shown(header)}")
        elif not matches and column in form.columns:
            faults.append(f"no column is headed {shown(header)}, which columns.{column} names{_hint(header, table)}")
    # A mapped column that was not found has its fault already.
    stated = {*positions, *(column for column, header in form.columns.items() if header or column == "trip_id")}
    absent = missing_columns(stated, by_policy=form.windows is not None)
    refuse(table.name, [*faults, *(f"the column {name} is missing{_hint(name, table)}" for name in absent)], ADVICE)
    return positions


def missing_columns(present: Collection[str], by_policy: bool) -> list[str]:
    """With a policy for windows, one window or one requested time is enough."""
    timed = any(set(enough) <= set(present) for enough in (WINDOW_COLUMNS[:2], WINDOW_COLUMNS[2:]))
    timed = timed or any(column in present for column in REQUEST_COLUMNS)
    times = WINDOW_COLUMNS if not by_policy else () if timed else REQUEST_COLUMNS[:1]
    return [column for column in ("trip_id", *COORDINATE_COLUMNS, *times) if column not in present]


def _hint(wanted: str, table: Table) -> str:
    """Only a near miss is named, since the other headers are none of our business."""
    ours = set(map(header_key, COLUMNS))
    headers = {key: header for header in table.header[:500] if (key := header_key(header)) not in ours}
    guess = nearest(header_key(wanted), headers, likeness=0.85)
    if guess:
        return f"; is it {shown(headers[guess])}?"
    return "; [windows] can make it from a pickup_time or an appointment_time" if wanted in WINDOW_COLUMNS else ""
