"""Single cells, as people and spreadsheets write them. A parser's error gives the cause, for its caller to place."""

import datetime
import math
import re
import unicodedata

from jrtjax.problem.clock import format_clock
from jrtjax.problem.errors import InputError, require

# Stands in a workbook's rows for a formula that was never calculated.
UNSAVED = "#UNSAVED!"
_ERRORS = re.compile(r"#(N/A|NAME\?|GETTING_DATA|#{3,}|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|FIELD|ERROR)!)")
_NO_VALUE = frozenset({"", "-", "na", "n/a", "#n/a", "nan", "none", "null"})
_YES = frozenset({"true", "yes", "y", "t", "x", "1", "1.0"})
_NO = frozenset({"false", "no", "n", "f", "0", "0.0"})
_NUMBER = re.compile(r"[-+]?([0-9]{1,20}([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_DASHES = str.maketrans("\N{MINUS SIGN}\N{EN DASH}", "--")
_INVISIBLE = "\N{ZERO WIDTH NO-BREAK SPACE}\N{ZERO WIDTH SPACE}\N{LEFT-TO-RIGHT MARK}\N{RIGHT-TO-LEFT MARK}"


def cell_text(value: object) -> str:
    """What a clean CSV file would hold for a cell of text, of a workbook or of a frame."""
    if isinstance(value, str):
        text = value.strip().strip(_INVISIBLE).strip()
        # Exports write ="007" to stop Excel from dropping the zeros.
        return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, float):
        return "" if math.isnan(value) else str(int(value) if value.is_integer() else float(value))
    if isinstance(value, datetime.timedelta) and value.days >= 0:
        return format_clock(round(value.total_seconds()))
    return str(value)


def header_key(header: object) -> str:
    """A key that is the same for every letter case, spacing and punctuation of a header."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", cell_text(header)[:200]).casefold()))


def is_blank(text: str) -> bool:
    return text.lower() in _NO_VALUE


def why_unreadable(text: str) -> str:
    """The cause, if the text is a spreadsheet's error or an uncalculated formula, and otherwise empty."""
    if text == UNSAVED:
        return "is a formula with no saved value; open the workbook and save it"
    return f"holds the spreadsheet's error {text[:15]}; correct or clear it" if _ERRORS.fullmatch(text) else ""


def cell_name(row: int, position: int) -> str:
    """A cell's name in a spreadsheet: C7 for position 2 of row 7."""
    letters = ""
    while position >= 0:
        letters, position = chr(ord("A") + position % 26) + letters, position // 26 - 1
    return f"{letters}{row}"


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def parse_decimal(text: str) -> float:
    """A number too small to have thousands, so that a comma is its decimal mark."""
    plain = text if text.isascii() else text.translate(_DASHES)
    if not _NUMBER.fullmatch(plain):
        raise InputError("is not a number")
    return float(plain.replace(",", "."))


def parse_number(text: str) -> float:
    require(not _THOUSANDS.fullmatch(text), "is ambiguous: write it with a decimal point, or with no comma")
    return parse_decimal(text)


def parse_flag(text: str) -> bool:
    if text.lower() in _YES | _NO:
        return text.lower() in _YES
    raise InputError("is neither yes nor no")
