"""What is wrong with a table of bookings, as a message and as data."""

from collections.abc import Sequence
from typing import NamedTuple

from jrtjax.problem.errors import InputError
from jrtjax.problem.messages import listing


class Fault(NamedTuple):
    """`row` is None for a fault of the header. `column` is our name for it, or empty for a fault of the whole row."""

    row: int | None
    column: str
    cause: str


class BookingsError(InputError):
    def __init__(self, message: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(message)
        self.faults = list(faults)


def refuse_faults(source: str, faults: Sequence[Fault], lines: Sequence[str], advice: str) -> None:
    """`lines` words each of the faults."""
    if faults:
        raise BookingsError(f"{listing(source, lines, len(lines))}\n{advice}", faults)
