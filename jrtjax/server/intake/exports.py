"""Uploaded exports. They are held in memory alone, since their other columns may say anything about a rider."""

import secrets
import threading
import time
from dataclasses import dataclass

from jrtjax.api.inputs import read_days
from jrtjax.files.bookings.faults import BookingsError, Fault
from jrtjax.files.bookings.rows import Upload
from jrtjax.files.tables.dates import evident_order, possible_dates, split_date
from jrtjax.problem.service import Service
from jrtjax.server.errors import NotFound

MOST_HELD, HELD_SECONDS = 4, 3600
MOST_FAULTS = 200


class Exports:
    def __init__(self) -> None:
        self._held: dict[str, tuple[float, Upload]] = {}
        self._lock = threading.Lock()

    def hold(self, content: bytes) -> str:
        name = secrets.token_hex(8)
        with self._lock:
            self._held[name] = time.monotonic(), Upload("the export", content)
            self._forget()
        return name

    def __getitem__(self, name: str) -> Upload:
        with self._lock:
            self._forget()
            if name not in self._held:
                raise NotFound("That export is no longer held. Choose the file again.")
            return self._held[name][1]

    def _forget(self) -> None:
        oldest = time.monotonic() - HELD_SECONDS
        self._held = {name: held for name, held in list(self._held.items())[-MOST_HELD:] if held[0] > oldest}


@dataclass(frozen=True)
class ExportDay:
    """`date` is given where the `label` can mean only one."""

    label: str
    date: str | None
    trips: int
    skipped: int
    left_out: int


def survey(export: Upload, service: Service) -> tuple[list[ExportDay], list[Fault]]:
    """Its days without their bad rows, and those rows' faults."""
    faults = []
    try:
        days = read_days(export, service)
    except BookingsError as error:
        faults = error.faults
        days = read_days(export, service, skip_bad_rows=True) if all(fault.row for fault in faults) else {}
    written = {label: split_date(label)[0] for label in days}
    order = service.bookings.date_order or evident_order(filter(None, written.values()))

    def date_of(label: str) -> str | None:
        dates = possible_dates(written[label], order) if written[label] else ()
        return dates[0].isoformat() if len(dates) == 1 else None

    return [
        ExportDay(label, date_of(label), len(trips) + len(trips.will_call), len(trips.skipped), len(trips.left_out))
        for label, trips in days.items()
    ], faults
