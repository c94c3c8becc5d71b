"""The values in a booking's cells, and the agency's codes for them. An error gives only the cause."""

import contextlib
import re
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from jrtjax.files.tables.cells import is_number, parse_decimal, parse_flag, parse_number
from jrtjax.files.tables.dates import split_date
from jrtjax.files.tables.times import plain_seconds
from jrtjax.problem.bookings import CHOICES, CODED_COLUMNS, COUNT_COLUMNS, BookingFormat
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.trips import MAX_LOAD

Value = TypeVar("Value")
_ROUNDED_BY_EXCEL = re.compile(r"[1-9][.,][0-9]{1,5}E\+[12][0-9]")
_LONGEST_ID = 1000
_PARTS = re.compile(r"(?<!\b\w)/|[,;+&|\n]")
_COUNTED = re.compile(
    r"(?P<before>[0-9]{1,2}) ?[x*]? ?(?P<last>\D+)|(?P<first>\D+?) ?(?: x|[*:=(])? ?(?P<after>[0-9]{1,2})\)?"
)


class Codes:
    """What the service file says that each column's words mean. Letter case and spaces do not matter."""

    def __init__(self, form: BookingFormat) -> None:
        self._tables = {column: _by_code(table) for column, table in form.codes.items()}

    def of(self, column: str) -> Mapping[str, str]:
        return self._tables.get(column, {})

    def parse(self, column: str, text: str, parse: Callable[[str], Value]) -> Value:
        table = self.of(column)
        try:
            if table and code(text) in table:
                return parse(table[code(text)])
            return parse(_summed(text, table) if column in COUNT_COLUMNS and not is_number(text) else text)
        except InputError as error:
            if column in CODED_COLUMNS and any(map(str.isalpha, text)):
                raise InputError(f"{error}; if it is a code, add it to [codes.{column}]") from error
            raise

    def choice(self, column: str, text: str) -> str:
        meaning = self.of(column).get(code(text), text.casefold())
        if meaning not in CHOICES[column]:
            raise InputError(f"is not listed in [codes.{column}]; add it there as {meanings_of(column)}")
        return meaning


class Marks:
    """Cells that stand for something else, such as -1 for none. A time matches however it is dated or padded."""

    def __init__(self, marks: Iterable[str]) -> None:
        self._keys = set(map(self._key, marks))

    def __contains__(self, text: str) -> bool:
        return bool(self._keys) and self._key(text) in self._keys

    @staticmethod
    def _key(text: str) -> object:
        with contextlib.suppress(InputError):
            return parse_decimal(text)
        rest = split_date(text)[1] or text
        seconds = plain_seconds(rest)
        return code(rest) if seconds is None else (seconds,)


def meanings_of(column: str) -> str:
    return " or ".join(f'"{meaning}"' for meaning in CHOICES[column])


def code(text: str) -> str:
    """A key for a code that ignores letter case and spaces, and reads a frame's 1.0 as 1."""
    plain = "".join(text.casefold().split())
    return plain[:-2] if plain.endswith(".0") and is_number(plain) else plain


def parts_of(text: str) -> list[str]:
    """The items of a list in one cell. The stroke in W/C divides nothing."""
    return [part.strip() for part in _PARTS.split(text) if part.strip()]


def counted_code(part: str) -> tuple[str, int | None]:
    """The word and the number of `WH1`, `2 AM` or `AM x2`."""
    match = _COUNTED.fullmatch(part) if len(part) < 100 else None
    if match is None:
        return part, None
    return match["first"] or match["last"], int(match["before"] or match["after"])


def parse_id(text: str) -> str:
    require(len(text) <= _LONGEST_ID, f"is longer than {_LONGEST_ID:,} characters")
    require("\N{REPLACEMENT CHARACTER}" not in text, "has a damaged letter; save the file again as UTF-8")
    require(not _ROUNDED_BY_EXCEL.fullmatch(text), "has been rounded by a spreadsheet; export the column as text")
    return text


def parse_degrees(text: str) -> float:
    value = parse_decimal(text.removesuffix("\N{DEGREE SIGN}"))
    require(value != 0, "is zero, which usually means that the address was not found")
    require(abs(value) <= 180, "is not in degrees")
    return value


def parse_count(text: str) -> int:
    value = parse_number(text)
    if not value.is_integer() or not 0 <= value <= MAX_LOAD:
        raise InputError(f"is not a whole number from 0 to {MAX_LOAD:,}")
    return int(value)


def parse_duration(text: str, unit: int) -> float:
    """Seconds, from a number in `unit` or from H:MM:SS. Two parts are refused: 2:30 might be hours or minutes."""
    clock = plain_seconds(text) if text.count(":") == 2 else None
    value = round(parse_number(text) * unit, 6) if clock is None else clock
    require(0 <= value <= HORIZON, f"is not a number of minutes from 0 to {HORIZON // MINUTE:,}")
    return value


def is_set(text: str) -> bool:
    """Whether a cell holds anything but no: a yes, or a time or a reason."""
    try:
        return parse_flag(text)
    except InputError:
        return True


def _by_code(table: Mapping[str, str]) -> dict[str, str]:
    return {code(word): meaning for word, meaning in table.items()}


def _summed(text: str, table: Mapping[str, str]) -> str:
    """The total of a list of numbers and codes, where a code may have a count."""
    total = 0
    require(parts_of(text), "is not a number")
    for part in parts_of(text):
        word, count = (part, None) if code(part) in table else counted_code(part)
        meaning = table.get(code(word))
        total += parse_count(part) if meaning is None else parse_count(meaning) * (1 if count is None else count)
    return str(total)
