"""Uploaded exports. They are held in memory alone, since their other columns may say anything about a rider."""

import secrets
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from jrtjax.api.inputs import read_days
from jrtjax.files.bookings.faults import BookingsError, Fault, UnmappedMobilityError
from jrtjax.files.bookings.rows import Upload
from jrtjax.files.tables.dates import evident_order, possible_dates, split_date
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips
from jrtjax.server.errors import BadInput, NotFound
from jrtjax.server.intake.rows import bad_input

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

    def clear(self) -> None:
        with self._lock:
            self._held = {}

    def _forget(self) -> None:
        oldest = time.monotonic() - HELD_SECONDS
        self._held = {name: held for name, held in list(self._held.items())[-MOST_HELD:] if held[0] > oldest}


@dataclass
class Reading:
    """An export's days by label, without their bad rows. `unmapped_mobility` are headers that stop its import."""

    days: dict[str, Trips] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unmapped_mobility: list[str] = field(default_factory=list)


def survey(export: Upload, service: Service) -> Reading:
    """As much as can be read of it, with all that is wrong."""
    reading = Reading()
    try:
        reading.days = read_days(export, service, progress=reading.warnings.append)
    except UnmappedMobilityError as error:
        return replace(survey(export, dismissing(service, error.headers)), unmapped_mobility=list(error.headers))
    except BookingsError as error:
        reading.faults = error.faults
        reading.days = read_days(export, service, skip_bad_rows=True) if all(f.row for f in error.faults) else {}
    reading.warnings = [line.removeprefix("warning: ") for line in reading.warnings if line.startswith("warning: ")]
    return reading


def dismissing(service: Service, headers: Sequence[str]) -> Service:
    """For reading an export in which these columns are known to hold no mobility aid."""
    return replace(service, bookings=replace(service.bookings, ignored=(*service.bookings.ignored, *headers)))


def refusal_of(error: BookingsError) -> BadInput:
    if not isinstance(error, UnmappedMobilityError):
        return bad_input(error.faults[:MOST_FAULTS], "Row") if error.faults else BadInput(str(error))
    listed = ", ".join(f"“{header}”" for header in error.headers)
    message = (
        f"Nothing was imported. The export has a column that may hold a wheelchair or another mobility aid: {listed}."
        " Choose what it holds, or say that it holds none."
    )
    return BadInput(message, cause="unmapped_mobility", columns=list(error.headers))


def dates_of(labels: Sequence[str], service: Service) -> dict[str, str | None]:
    """The ISO date of each label that can mean only one."""
    written = {label: split_date(label)[0] for label in labels}
    order = service.bookings.date_order or evident_order(filter(None, written.values()))
    meanings = {label: possible_dates(text, order) if text else () for label, text in written.items()}
    return {label: dates[0].isoformat() if len(dates) == 1 else None for label, dates in meanings.items()}
