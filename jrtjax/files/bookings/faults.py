"""What is wrong with a table of bookings, as a message and as data."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from jrtjax.problem.errors import InputError
from jrtjax.problem.messages import listing

_HEADER_NAMED = re.compile(r"""^columns? ('.*?'|".*?")( and ('.*?'|".*?"))?: """)
# A clause that names a key of the service file, or a command.
_FILE_ADVICE = re.compile(r"[;:] [^;:']*(\[codes|\[columns|\b(bookings|travel)\.[a-z]|`jrtjax)[^;]*")
_LABELS = {"lat": "latitude", "lon": "longitude", "dropoff": "drop-off"}


class Fault(NamedTuple):
    """`row` is None for a fault of the header. `column` is our name for it, or empty for a fault of the whole row."""

    row: int | None
    column: str
    cause: str

    @property
    def plain(self) -> str:
        """The fault as a form shows it: by the field's name, with no header, service-file key or command."""
        cause = _FILE_ADVICE.sub("", _HEADER_NAMED.sub("", self.cause))
        return f"{field_name(self.column) or 'The booking'}: {cause}"


def field_name(column: str) -> str:
    """One of our columns in plain words: "Drop-off latitude" for dropoff_lat."""
    return " ".join(_LABELS.get(word, word) for word in column.split("_")).capitalize()


class BookingsError(InputError):
    def __init__(self, message: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = list(faults)


class UnmappedMobilityError(BookingsError):
    """The columns with these `headers` may hold mobility aids, and must be mapped or ignored before any row is used."""

    def __init__(self, message: str, faults: Sequence[Fault] = (), headers: Sequence[str] = ()) -> None:
        super().__init__(message, faults)
        self.headers = list(headers)


def refuse_faults(source: str, faults: Sequence[Fault], lines: Sequence[str], advice: str) -> None:
    """Raise one error for all the faults, if there are any. `lines` has the message for each."""
    if faults:
        raise BookingsError(f"{listing(source, lines, len(lines))}\n{advice}", faults)
