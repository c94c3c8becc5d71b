"""CSV that a spreadsheet opens as it was written: accents kept, and text never taken for a formula or a value."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from functools import cache

# Some locales split a line at semicolons or tabs, so a cell can begin after one of those too.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=\s*[-=+@\uff0d\uff1d\uff0b\uff20])|^(?=[\t\r])")
# Most cells are ids such as t17, or whole numbers short enough to be shown as they are.
_PLAINLY_SAFE = re.compile(r"[a-zA-Z][0-9]+|0|[1-9][0-9]{0,10}")

_CURRENCY = r"[$\u00a2-\u00a5\u20a0-\u20c0]"
# 007, 1.10, 1,5, 1 234, 1E5, $5, 5%, 5- and (5), and the fraction 1 1/2. Which marks count depends on the locale.
_DIGITS = r"(?:[.,]?\d[\d.,]*(?:[\s'\u2019]\d{3}[\d.,]*)*(?:e[-+]?\d+|\s\d+/\d+)?)"
_NUMBER = rf"\(?(?:{_CURRENCY}\s?-?)?{_DIGITS}\s?(?:{_CURRENCY}|%|-)?\)?"
# 7:05, 25:10:00, 1:02.5, 7:, 7:05 pm, 7pm and 7 p.
_TIME = r"\d+:(?:\d+(?::\d*)?(?:[.,]\d+)?)?(?:\s?[ap]\.?m?\.?)?|\d{1,2}(?:\s?[ap]\.?m\.?|\s[ap])"
_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
# No day, month or year has three digits or five, so 120-17 and 423-555-0100 are no dates.
_PART = r"(?:\d{1,2}|\d{4})"
_JOIN = r"[-/.,\s]{0,3}"
_DATE = (
    rf"{_PART}(?:\s?[-/.]\s?{_PART}){{1,2}}\.?"
    rf"|(?:{_PART}{_JOIN})?{_MONTH}{_JOIN}{_PART}(?:[-/.,\s]{{1,3}}{_PART})?|{_PART}{_JOIN}{_MONTH}"
)
_TAKEN_FOR_A_VALUE = re.compile(
    rf"{_NUMBER}|{_TIME}|(?:{_DATE})(?:[t,\s]+(?:{_TIME})z?)?|true|false|#(?:n/a|[a-z/0]+[!?])", re.IGNORECASE
)


class Clock(str):
    """A time of our own, which a spreadsheet is meant to read as a time."""

    __slots__ = ()


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Numbers are written as they are and None as an empty cell. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    as_text = cache(_kept_as_text)
    for row in header, *rows:
        writer.writerow([as_text(c) if c and isinstance(c, str) and type(c) is not Clock else c for c in row])
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _kept_as_text(cell: str) -> str:
    if _PLAINLY_SAFE.fullmatch(cell):
        return cell
    marked = _FORMULA_START.sub(lambda found: f"{found[0]}'", cell)
    return f"'{marked}" if _TAKEN_FOR_A_VALUE.fullmatch(cell.strip()) else marked
