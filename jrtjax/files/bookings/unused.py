"""Columns that are not read, and whose headers suggest that they should be. No value of theirs is looked at."""

import re
from collections.abc import Iterable

from jrtjax.files.bookings.rows import Sheet
from jrtjax.files.tables.cells import header_key
from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.messages import shown

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# Each is searched for in a header's words, in lower case and divided by spaces.
_LOOKS = {
    "mobility": re.compile(
        r"wheel ?chair|whlchr|\bw ?ch?\b|\bmob(?!ile)|scooter|stretcher|\bambul|\bamb\b|\bspaces?(on|off|types?)?\b"
        r"|\b(passenger|pax) ?types?\b|\b(device|aid|equipment|lift)s?\b"
        r"|level ?of ?service|\blos\b|special ?needs|accessib|\bwav\b"
    ),
    "status": re.compile(
        r"status|cancel|\b(canx|cxl|cncl|void|voided|deleted|denied|disposition)\b|no ?show|turn ?back"
    ),
    "a time": re.compile(r"time\b|\b(appt|appointment|eta|early|earliest|late|latest|return)\b|will ?call"),
}
# A header that says one of these outright wants that very column. Any other is in hand if some column gives its kind.
_OUTRIGHT = {"wheelchairs": re.compile("wheelchair"), "cancelled": re.compile("cancell?ed")}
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
    """One line, if cancelled trips may be driven or wheelchairs missed. A column that is mapped to "" is settled."""
    settled, doubts = {*sheet.headers, *form.columns}, []
    for header, look in looks_of(sheet.unused[:500]).items():
        outright = {column for column, word in _OUTRIGHT.items() if word.search(header_key(header))}
        if look in _READ_BY and settled.isdisjoint(outright or _READ_BY[look]):
            doubts.append(shown(header))
    if not doubts:
        return ""
    return (
        f"warning: {sheet.name} has unused columns that look like cancellations or wheelchairs: "
        f"{', '.join(doubts[:_MOST_NAMED])}. Name them under [columns]; `jrtjax init` proposes how."
    )
