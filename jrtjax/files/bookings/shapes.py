"""From the rows of an export, in whatever shape, to one row for each trip."""

from collections.abc import Callable, Hashable, Iterable, Iterator

from jrtjax.files.bookings.faults import Fault
from jrtjax.files.bookings.row import Row, cell_fault
from jrtjax.files.bookings.values import Codes, Marks, is_set
from jrtjax.files.tables.cells import parse_flag
from jrtjax.files.tables.dates import split_date
from jrtjax.problem.bookings import REQUEST_COLUMNS, STOP_PARTS, TIME_COLUMNS, BookingFormat
from jrtjax.problem.errors import InputError

RETURN_SUFFIX = "-return"
WILL_CALL_WORDS = ("will call", "will-call", "w/c", "wc", "on call", "call when ready")
_OF_THE_DROPOFF = ("dropoff_", "appointment_time", "alighting_minutes")
_OF_THE_PICKUP = ("pickup_", "boarding_minutes")
_OF_THE_WAY_OUT = (*TIME_COLUMNS, "same_vehicle", "vehicle_waits")
_SWAPPED = {
    f"{stop}_{part}": f"{other}_{part}"
    for stop, other in (("pickup", "dropoff"), ("dropoff", "pickup"))
    for part in STOP_PARTS
}


class Shapes:
    def __init__(self, form: BookingFormat, headers: dict[str, str]) -> None:
        self._headers, self._codes = headers, Codes(form)
        self._will_call = Marks((*WILL_CALL_WORDS, *form.will_call_marks))
        self._marked = TIME_COLUMNS if form.will_call_marks else (*REQUEST_COLUMNS, "pickup_earliest")

    def trips(self, rows: Iterable[Row]) -> Iterator[Row]:
        used = self._headers.keys()
        if used & {"status", "cancelled"}:
            rows = map(self._with_status, rows)
        if "time" in used:
            rows = map(self._with_time_placed, rows)
        if "stop_kind" in used:
            rows = self._paired(rows)
        if used & {"return_time", "round_trip"}:
            rows = (leg for row in rows for leg in self._legs(row))
        return map(self._with_will_call, rows)

    def _choice(self, row: Row, column: str) -> tuple[Row, str | None]:
        try:
            return row, self._codes.choice(column, row.cells.get(column, ""))
        except InputError as error:
            return self._faulted(row, column, str(error)), None

    def _faulted(self, row: Row, column: str, cause: str) -> Row:
        if any(fault.column == column for fault in row.faults):
            return row
        return row._replace(faults=(*row.faults, cell_fault(row, self._headers, column, cause)))

    def _with_status(self, row: Row) -> Row:
        status: str | None = "live"
        if "status" in self._headers:
            row, status = self._choice(row, "status")
        cancelled = self._codes.parse("cancelled", row.cells.get("cancelled", "no"), is_set)
        if any(fault.column == "status" for fault in row.faults):
            status = None
        if status == "will call":
            row.cells["will_call"] = "yes"
        return row._replace(left_out=True) if (cancelled or status == "left out") and not row.spoilt else row

    def _with_time_placed(self, row: Row) -> Row:
        """The row's one time becomes its pickup time or its appointment."""
        if "time" not in row.cells:
            return row
        row, kind = self._choice(row, "time_kind")
        column = "appointment_time" if kind == "appointment" else "pickup_time"
        if column in row.cells:
            return row
        row.cells[column] = row.cells.pop("time")
        return row._replace(sources={column: "time"})

    def _paired(self, rows: Iterable[Row]) -> list[Row]:
        """A trip's two stops need not be near each other in the file, nor, past midnight, on one date."""
        trips, stops = [], []
        for row in rows:
            row, kind = self._choice(row, "stop_kind")
            if kind in ("pickup", "dropoff") and "trip_id" in row.cells and not row.spoilt:
                stops.append((kind, row))
            elif kind != "other" or row.spoilt:
                trips.append(row)
        stops = _match_stops(stops, lambda row: (row.cells["trip_id"], _date_of(row), row.left_out), trips)
        for kind, row in _match_stops(stops, lambda row: row.cells["trip_id"], trips):
            lacking = "drop-off" if kind == "pickup" else "pickup"
            fault = Fault(row.number, "stop_kind", f"has no row for its {lacking}")
            trips.append(row._replace(faults=(*row.faults, fault)))
        return sorted(trips, key=lambda row: row.number)

    def _legs(self, row: Row) -> list[Row]:
        """A round trip's row as the way out and the way back. Only the way back can be a will-call."""
        cells = row.cells
        try:
            flag = cells.get("round_trip")
            returns = self._codes.parse("round_trip", flag, parse_flag) if flag else "return_time" in cells
        except InputError as error:
            return [self._faulted(row, "round_trip", str(error))]
        if row.spoilt or not (returns or (not flag and self._awaits_call(row) and row.time_columns)):
            return [row]
        name = cells.get("trip_id") or f"row {row.number}"
        out = {"rider_id": f"of trip {name}", **cells}
        out.pop("will_call", None)
        back = {_SWAPPED.get(column, column): text for column, text in cells.items() if column not in _OF_THE_WAY_OUT}
        back |= {"rider_id": out["rider_id"], "trip_id": name + RETURN_SUFFIX}
        back |= {"pickup_time": cells["return_time"]} if "return_time" in cells else {"will_call": "yes"}
        sources = {**_SWAPPED, "pickup_time": "return_time"}
        return [
            row._replace(cells=out),
            row._replace(cells=back, sources=sources, dated_by=row.first_time, returns=True),
        ]

    def _awaits_call(self, row: Row) -> bool:
        """A row that has a time, and yet is marked will-call, is a round trip whose return has no time."""
        return self._codes.parse("will_call", row.cells.get("will_call", "no"), is_set)

    def _with_will_call(self, row: Row) -> Row:
        cells = row.cells
        for column in [column for column in self._marked if column in cells and cells[column] in self._will_call]:
            mark, cells["will_call"] = cells.pop(column), "yes"
            row = row._replace(dated_by=mark) if split_date(mark)[0] else row
        return row


def _date_of(row: Row) -> str:
    return row.cells.get("date") or split_date(row.first_time)[0]


def _match_stops(
    stops: list[tuple[str, Row]], key: Callable[[Row], Hashable], trips: list[Row]
) -> list[tuple[str, Row]]:
    """Append to `trips` each pickup joined with a drop-off of the same key. Return the unmatched stops."""
    groups: dict[Hashable, dict[str, list[Row]]] = {}
    for kind, row in stops:
        groups.setdefault(key(row), {"pickup": [], "dropoff": []})[kind].append(row)
    rest = []
    for group in groups.values():
        trips += map(_joined, group["pickup"], group["dropoff"])
        paired = min(map(len, group.values()))
        rest += [(kind, row) for kind, rows in group.items() for row in rows[paired:]]
    return rest


def _joined(pickup: Row, dropoff: Row) -> Row:
    """A column of neither stop is read from the pickup's row, or where that is blank from the drop-off's."""
    cells: dict[str, str] = {}
    faults: list[Fault] = []
    for row, foreign in (dropoff, _OF_THE_PICKUP), (pickup, _OF_THE_DROPOFF):
        cells |= {column: text for column, text in row.cells.items() if not column.startswith(foreign)}
        faults += [fault for fault in row.faults if not fault.column.startswith(foreign)]
    return pickup._replace(
        cells=cells,
        faults=tuple(faults),
        slip=pickup.slip or dropoff.slip,
        left_out=pickup.left_out or dropoff.left_out,
        printed=tuple(dict.fromkeys(pickup.printed + dropoff.printed)),
        parts={**dropoff.parts, **pickup.parts},
        unmapped={**dropoff.unmapped, **pickup.unmapped},
        sources={**dropoff.sources, **pickup.sources},
        other_rows={column: dropoff.number for column in dropoff.cells if column.startswith(_OF_THE_DROPOFF)},
    )
