"""CSV that a spreadsheet opens as it was written: accents kept, and text never taken for a formula or a number."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from functools import cache

# Some locales split a line at semicolons or tabs, so a cell can begin after one of those too.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=\s*[-=+@\uff0d\uff1d\uff0b\uff20])|^(?=[\t\r])")
# Most cells are times or ids such as t17, and need no closer look.
_PLAINLY_SAFE = re.compile(r"\d+:\d\d:\d\d|[a-zA-Z]\d+")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|sept|oct|nov|dec)"
_WOULD_BE_ALTERED = re.compile(
    rf"""0\d[\d.]* | \d{{12,}} | \d*\.\d*0 | [\d.]+e[-+]?\d+     # 007, long numbers, 1.10, 1E5
    | (?:\d{{1,2}}|\d{{4}})[-/]\d{{1,2}} | \d{{1,2}}[-/]\d{{4}}    # 3-4, 2026/3 and 3/2026 become dates
    | {_MONTH}[- ]?\d{{1,4}} | \d{{1,2}}[- ]?{_MONTH}""",
    re.IGNORECASE | re.VERBOSE,
)


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Numbers are written as they are and None as an empty cell. The byte-order mark tells Excel that it is UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    as_text = cache(_kept_as_text)
    for row in header, *rows:
        writer.writerow([as_text(cell) if cell and isinstance(cell, str) else cell for cell in row])
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _kept_as_text(cell: str) -> str:
    if _PLAINLY_SAFE.fullmatch(cell):
        return cell
    if _WOULD_BE_ALTERED.fullmatch(cell):
        return f"'{cell}"
    return _FORMULA_START.sub(lambda found: f"{found[0]}'", cell)
