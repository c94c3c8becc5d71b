"""Dates, on their own or in front of a time."""

import datetime
import re
from collections.abc import Iterable

from jrtjax.problem.bookings import DATE_ORDERS

# The month-first reading comes first, which keeps 03/04 apart from 04/03.
Meanings = tuple[datetime.date, ...]
AMBIGUOUS = 'is ambiguous: set bookings.date_order to "month-first" or "day-first" in the service file'

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}\.?"
_YEAR = r"(?:\d{4}|\d\d)"
_FORMS = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?",
    rf"\d\d?[-/.]\d\d?[-/.]{_YEAR}",
    rf"\d\d?\.?[- /]{_MONTH}[- /,] ?{_YEAR}",
    rf"{_MONTH} \d\d?,? {_YEAR}",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
_DATED = re.compile(rf"{_WEEKDAY}({'|'.join(_FORMS)})(?:(?:T|,? )(.+))?", re.IGNORECASE | re.ASCII)


def split_date(text: str) -> tuple[str, str]:
    """The date that the text begins with, if any, and the rest."""
    if len(text) < 6 or ":" in text[:4]:
        return "", text
    match = _DATED.fullmatch(" ".join(text.split()))
    return (match[1], match[2] or "") if match else ("", text)


def possible_dates(text: str, order: str | None) -> Meanings:
    """What a date from `split_date` can mean: nothing, one day, or two if `order` is needed and unknown."""
    numbers = re.findall("[0-9]+", text)
    first, second, *_ = map(int, numbers)
    year = int(numbers[-1]) + (2000 if len(numbers[-1]) == 2 else 0)
    if name := re.search("[a-z]{3}", text.lower()):
        readings = [(year, _MONTHS.index(name[0]) + 1, first)]
    elif len(numbers[0]) == 4:
        readings = [(first, second, int(numbers[2]))]
    else:
        by_order = dict(zip(DATE_ORDERS, [(year, first, second), (year, second, first)], strict=True))
        readings = [by_order[order]] if order else list(by_order.values())
    return tuple(dict.fromkeys(date for reading in readings for date in _existing(*reading)))


def evident_order(texts: Iterable[str]) -> str | None:
    """The one order in which all these dates exist, as when a day is past the 12th."""
    real = [text for text in texts if possible_dates(text, None)]
    orders = [order for order in DATE_ORDERS if all(possible_dates(text, order) for text in real)]
    return orders[0] if len(orders) == 1 else None


def _existing(year: int, month: int, day: int) -> list[datetime.date]:
    # Excel shows the date of a bare time as 0 January 1900.
    if (year, month, day) == (1900, 1, 0):
        return [datetime.date(1899, 12, 31)]
    try:
        return [datetime.date(year, month, day)] if 1899 <= year < 9999 else []
    except ValueError:
        return []
