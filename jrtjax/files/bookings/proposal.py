"""What a table of bookings suggests about the service file that it needs."""

import contextlib
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from jrtjax.files.bookings.columns import missing_columns
from jrtjax.files.bookings.days import Calendar
from jrtjax.files.bookings.guess_columns import count_codes, guess_columns, party_codes
from jrtjax.files.bookings.rows import open_bookings, read_sheet
from jrtjax.files.tables.cells import cell_text, is_blank, parse_decimal
from jrtjax.files.tables.dates import AMBIGUOUS
from jrtjax.files.tables.table import Table
from jrtjax.files.tables.times import BARE, IN_UTC
from jrtjax.problem.bookings import COLUMNS, COUNT_COLUMNS, BookingFormat, WindowPolicy
from jrtjax.problem.errors import InputError
from jrtjax.problem.limits import HORIZON, MAX_ROWS
from jrtjax.problem.locations import middle_of
from jrtjax.problem.trips import Place

_MOST_CODES = 40
_KEY_FOR = {AMBIGUOUS: "date_order", BARE: "bare_times", IN_UTC: "time_zone"}


@dataclass
class Proposal:
    """`missing` are needed columns that no header suggests; `unsettled`, the keys of [bookings] that the times need."""

    columns: dict[str, str]
    sheet: str | None = None
    codes: dict[str, dict[str, int]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    unsettled: list[str] = field(default_factory=list)
    middle: Place | None = None
    times: tuple[int, int] | None = None
    days: dict[str, int] = field(default_factory=dict)


def propose(source: Any, sheet: str | None = None) -> Proposal:
    table = open_bookings(source, BookingFormat(sheet=sheet), lambda cells: len(guess_columns(cells)))
    positions = guess_columns(table.header)
    # Only the guessed columns are kept, and so only they can reach the proposal.
    rows = [
        (number, {column: cell_text(cells[at]) for column, at in positions.items() if at < len(cells)})
        for number, cells in islice(table.rows, MAX_ROWS)
        if cells and not (table.is_text and len(cells) != len(table.header))
    ]
    proposal = Proposal({column: table.header[at] for column, at in positions.items()}, sheet)
    _read_codes(proposal, [cells for _, cells in rows])
    proposal.middle = _middle([cells for _, cells in rows])
    proposal.missing = missing_columns(proposal.columns, by_policy=True)
    if set(proposal.missing) <= {"trip_id"}:
        used = [column for column in COLUMNS if column in positions]
        clean = ((number, [cells.get(column, "") for column in used]) for number, cells in rows)
        _read_times(proposal, Table(table.name, used, clean, is_text=False))
    return proposal


def _read_codes(proposal: Proposal, rows: list[dict[str, str]]) -> None:
    """A column of words that are not understood is left unused."""

    def values(column: str) -> list[str]:
        return sorted({text for cells in rows if not is_blank(text := cells.get(column, ""))} - {headers[column]})

    headers = dict(proposal.columns)
    for column in (column for column in COUNT_COLUMNS if column in headers and column != "total_passengers"):
        if (codes := count_codes(values(column))) is None:
            del proposal.columns[column]
        elif codes:
            proposal.codes[column] = codes
    party = proposal.columns.pop("party", None)
    if party and 0 < len(values("party")) <= _MOST_CODES and (meanings := party_codes(values("party"))):
        for column in (column for column in meanings if column not in proposal.columns):
            proposal.columns[column], proposal.codes[column] = party, meanings[column]


def _middle(rows: list[dict[str, str]]) -> Place | None:
    places = []
    for cells in rows:
        with contextlib.suppress(InputError):
            lat, lon = (parse_decimal(cells.get(column, "")) for column in ("pickup_lat", "pickup_lon"))
            places += [Place(lat, lon)] if 0 < abs(lat) <= 90 and 0 < abs(lon) <= 180 else []
    return middle_of(places) if places else None


def _read_times(proposal: Proposal, table: Table) -> None:
    form = BookingFormat(windows=WindowPolicy())
    sheet = read_sheet(table, replace(form, columns={} if "trip_id" in table.header else {"trip_id": ""}))
    calendar = Calendar(sheet, form, None)
    seconds, causes = [], set()
    for text in {row.cells[column] for row in sheet.rows for column in row.time_columns}:
        try:
            seconds.append(calendar.times.moment(text).seconds)
        except InputError as error:
            causes.add(str(error))
    proposal.unsettled = [key for cause, key in _KEY_FOR.items() if cause in causes]
    proposal.times = (min(seconds), min(max(seconds), HORIZON // 2)) if seconds else None
    proposal.days = {day.label: len(day.rows) for day in calendar.days.values()}
