"""Unmapped columns that perhaps should be mapped, because they seem to hold mobility aids, a status or a time.

Their values may be private, so messages name only their headers and row numbers.
"""

import contextlib
import functools
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from jrtjax.files.bookings.faults import Fault, UnmappedMobilityError
from jrtjax.files.bookings.party import CHAIR_KINDS, COMPANIONS, Party, parse_mobility
from jrtjax.files.bookings.row import Row
from jrtjax.files.bookings.values import Codes, Marks, is_set, parse_count
from jrtjax.files.tables.cells import cell_text, header_key, is_blank, is_number, parse_flag
from jrtjax.files.tables.table import Cells
from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.errors import InputError
from jrtjax.problem.messages import listing, shown

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
# The patterns for headers are searched for in a header's words, in lower case and divided by spaces.
_STRETCHER = re.compile(r"stretcher|gurney|\blitter")
_WHEELCHAIR = re.compile(
    r"chair(?!man|person)|whlchr|wchr|\b[pme]?w ?c[hs]?\b|scooter|\bwav\b|fauteuil|rol+st[ou][eh]l|ruedas"
)
_SEAT = re.compile(r"\bambul(?!ance)|\bamb\b|walker|\bcane")
# With one of these words, a column is not about the rider's ordinary wheelchair, which a mapped column may give.
_COMPANION = re.compile(rf"{COMPANIONS}|child|\b(additional|addl|second)\b|(passenger|pax|rider|person) [2-9]")
_FURTHER = re.compile(rf"\b({CHAIR_KINDS}|other|[2-9])\b|scooter")
_LOOKS = {
    "mobility": re.compile(
        rf"{_STRETCHER.pattern}|{_WHEELCHAIR.pattern}|{_SEAT.pattern}|\bmob(?!ile)|mobility|\bspaces?(on|off|types?)?\b"
        r"|\b(passenger|pax|seat|seating) ?types?\b|\b(device|aid|equipment|lift|ramp)s?\b|bariatric|assistive"
        r"|level ?of ?service|\blos\b|special ?(needs|req)|accessib|vehicle ?(req|need)"
    ),
    "status": re.compile(
        r"status|cancel|\b(canx|cxl|cncl|void|voided|deleted|denied|disposition)\b|no ?show|turn ?back"
    ),
    "a time": re.compile(r"time\b|\b(appt|appointment|eta|early|earliest|late|latest|return)\b|will ?call"),
}
# In a cell under any header. The short codes count only as the whole cell.
_AID_NAMED = re.compile(r"(?<!no )(?<!non-)(wheel[ -]?chair|power ?chair|scooter(?!'s)|stretcher|gurney|\bwh[1-9]\b)")
_AID_CODES = frozenset({"wc", "w/c", "wch", "wchr", "whlchr", "pwc", "mwc", "xlwc", "str", "litter"})
_MOST_NAMED, _MOST_COLUMNS = 6, 500
_ADVICE = "Map each under [columns], as `jrtjax init` proposes; or, if it holds no aid, list it in bookings.ignored."


@functools.lru_cache(maxsize=_MOST_COLUMNS)
def header_words(header: str) -> str:
    return " ".join(_WORDS.findall(header[:200])).lower()


def looks_of(headers: Iterable[str]) -> dict[str, str]:
    """For each header that looks like mobility, status or a time, which of them."""
    return {header: look for header in headers if (look := _look(header))}


def likeliest_column(header: str) -> str:
    """Which of our columns a header that holds mobility aids most resembles."""
    words = header_words(header)
    counted = "stretchers" if _STRETCHER.search(words) else "wheelchairs" if _WHEELCHAIR.search(words) else ""
    if _COMPANION.search(words):
        return "companion_wheelchairs" if counted == "wheelchairs" else "companion_mobility"
    return "mobility" if not counted or _SEAT.search(words) or words in ("am wc", "wc am") else counted


class UnmappedColumns:
    """Picks from each row the unmapped cells that may hold an aid, so that the other cells can be dropped."""

    def __init__(self, headers: Mapping[int, str], form: BookingFormat) -> None:
        ignored, self._none = set(map(header_key, form.ignored)), Marks(form.none_marks)
        self._columns = [
            (at, header, named)
            for at, header in list(headers.items())[:_MOST_COLUMNS]
            for named in [_look(header) == "mobility"]
            # Switching off the column that a header resembles also dismisses that header.
            if header_key(header) not in ignored and not (named and form.columns.get(likeliest_column(header)) == "")
        ]

    def suspect_cells(self, raw: Cells) -> dict[str, str]:
        suspect = {}
        for at, header, named in self._columns:
            text = cell_text(raw[at]) if at < len(raw) else ""
            if self._holds_value(text) if named else _names_an_aid(text.lower(), header):
                suspect[header or f"column {at + 1}"] = text
        return suspect

    def _holds_value(self, text: str) -> bool:
        return not is_blank(text) and is_set(text) and text not in self._none


@dataclass
class UnmappedMobility:
    """`blocking` gives, by header, the rows whose cell may add a place or a need to what the mapped columns give.

    `doubtful` are the other headers that look like mobility and hold values, such as one that repeats a mapped column.
    """

    blocking: dict[str, list[int]] = field(default_factory=dict)
    doubtful: list[str] = field(default_factory=list)

    @classmethod
    def among(cls, parties: Iterable[tuple[Row, Party, Party]], form: BookingFormat) -> "UnmappedMobility":
        """`parties` gives each row with its riders, and with its whole party, as the mapped columns state them."""
        blocking: dict[str, list[int]] = {}
        doubtful: dict[str, None] = {}
        codes = Codes(form).of("mobility")
        for row, riders, party in parties:
            for header, text in row.unmapped.items():
                stated = _stated_party(header, text, codes)
                if stated is None or not _is_counted(stated, riders, party, header):
                    blocking.setdefault(header, []).append(row.number)
                elif _look(header) == "mobility":
                    doubtful[header] = None
        return cls(blocking, [header for header in doubtful if header not in blocking])

    def refuse(self, source: str) -> None:
        faults = []
        for header, rows in self.blocking.items():
            numbers = list(map(str, dict.fromkeys(rows)))
            listed = ", ".join(numbers[:_MOST_NAMED]) + ", ..." * (len(numbers) > _MOST_NAMED)
            where = f"rows {listed}" if numbers[1:] else f"row {listed}"
            cause = (
                f"the column {shown(header)} is not mapped, and may hold a wheelchair or another mobility aid ({where})"
            )
            faults.append(Fault(None, likeliest_column(header), cause))
        if faults:
            lines = [f"{fault.cause}; it looks like {fault.column}" for fault in faults]
            raise UnmappedMobilityError(f"{listing(source, lines, len(lines))}\n{_ADVICE}", faults, list(self.blocking))


def unmapped_status(unused: Iterable[str], mapped: Collection[str]) -> list[str]:
    """The headers that may mark cancelled trips. A flag of cancelling counts even beside a mapped status."""
    return [
        header
        for header, look in looks_of(list(unused)[:_MOST_COLUMNS]).items()
        if look == "status"
        and "cancelled" not in mapped
        and ("status" not in mapped or re.search("cancell?ed", header_key(header)))
    ]


def unused_warning(source: str, headers: list[str]) -> str:
    return (
        f"warning: {source} has unused columns that look like cancellations or mobility aids: "
        f"{', '.join(map(shown, headers[:_MOST_NAMED]))}. Map them under [columns], or list them in bookings.ignored."
    )


@functools.lru_cache(maxsize=_MOST_COLUMNS)
def _look(header: str) -> str | None:
    return next((look for look, pattern in _LOOKS.items() if pattern.search(header_words(header))), None)


def _names_an_aid(text: str, header: str) -> bool:
    # Under the header of a time or a status, WC means will-call.
    return bool(_AID_NAMED.search(text)) or (text in _AID_CODES and _look(header) is None)


def _stated_party(header: str, text: str, codes: Mapping[str, str]) -> Party | None:
    """The people that a cell describes: in mobility words, or as a count or a yes under a header that names the aid."""
    words, column = header_words(header), likeliest_column(header)
    with contextlib.suppress(InputError):
        count = parse_count(text) if is_number(text) else int(parse_flag(text))
        if _STRETCHER.search(words):
            return Party(stretchers=count)
        if column.endswith("wheelchairs") or re.search(r"\b(lift|ramp)", words):
            return Party(wheelchairs=count)
        if _SEAT.search(words) and not _WHEELCHAIR.search(words):
            return Party(seats=count)
    with contextlib.suppress(InputError):
        return parse_mobility(text[:1000], codes)
    if _look(header) == "mobility":
        return None
    # Free text that mentions an aid.
    return Party(stretchers=1) if _STRETCHER.search(text.lower()) or text.lower() == "str" else Party(wheelchairs=1)


def _is_counted(stated: Party, riders: Party, party: Party, header: str) -> bool:
    """Whether the party that the mapped columns give already has room for the people that another column states."""
    words = header_words(header)
    if stated.stretchers > riders.stretchers or stated.wheelchairs > riders.wheelchairs or sum(stated) > sum(party):
        return False
    return not (stated.wheelchairs + stated.stretchers and (_COMPANION.search(words) or _FURTHER.search(words)))
