"""Columns that are not read, and whose headers suggest that they should be. No value of theirs is looked at."""

import re
from collections.abc import Iterable

from jrtjax.files.bookings.rows import Sheet
from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.messages import shown

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# Each is searched for in a header's words, in lower case and divided by spaces.
_LOOKS = {
    "mobility": re.compile(
        r"wheel ?chair|whlchr|\bw ?ch?\b|\bmob(?!ile)|scooter|stretcher|\bambul|\bamb\b|\bspaces?(on|off|types?)?\b"
        r"|\b(passenger|pax) ?types?\b|\b(device|aid|equipment|lift)s?\b|level ?of ?service|\blos\b|special ?needs"
    ),
    "status": re.compile(
        r"status|cancel|\b(canx|cxl|cncl|void|voided|deleted|denied|disposition)\b|no ?show|turn ?back"
    ),
    "a time": re.compile(r"time\b|\b(appt|appointment|eta|early|earliest|late|latest|return)\b|will ?call"),
}
_READ_BY = {"mobility": {"wheelchairs", "mobility"}, "status": {"status", "cancelled"}}
_MOST_NAMED = 6


def looks_of(headers: Iterable[str]) -> dict[str, str]:
    """For each header that looks like mobility, status or a time, which of them."""
    looks = {}
    for header in headers:
        words = " ".join(_WORDS.findall(header[:200])).lower()
        if look := next((look for look, pattern in _LOOKS.items() if pattern.search(words)), None):
            looks[header] = look
    return looks


def unused_warning(sheet: Sheet, form: BookingFormat) -> str:
    """One line, if cancelled trips may be driven or wheelchairs missed. A kind that some column gives is in hand."""
    looks = looks_of(sheet.unused[:500])
    settled = {*sheet.headers, *form.columns}
    doubts = [
        f"{shown(header)} ({look})"
        for header, look in looks.items()
        if look in _READ_BY and not _READ_BY[look] & settled
    ]
    if not doubts:
        return ""
    return (
        f"warning: {sheet.name} has unused columns that look like cancellations or wheelchairs: "
        f"{', '.join(doubts[:_MOST_NAMED])}. Name them under [columns]; `jrtjax init` proposes how."
    )
