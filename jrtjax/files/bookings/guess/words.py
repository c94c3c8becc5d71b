"""What the words in a column seem to mean. None stands for a column that is not understood, and may be private."""

import re
from collections.abc import Collection, Mapping

from jrtjax.files.bookings.party import STRETCHER, usual_meaning
from jrtjax.files.tables.cells import header_key, is_number, parse_flag
from jrtjax.problem.errors import InputError

_LONGEST_CODE = 60
# Tried in this order on a value's words, in lower case.
_STATUSES = (
    ("live", re.compile(r"^(not|un) ?cancel")),
    (
        "left out",
        re.compile(
            r"cancel|\b(canc?|canx|cx[ld]?|cnc?l|ca|ns|x|dup|del)\b|void|delet|denied|denial|refus|declin|reject|missed"
            r"|turn(ed)? ?(back|down)|no ?show|no ?go\b|duplicate|reassign|rerout|suspend|inactive|invalid|withdrawn"
        ),
    ),
    ("will call", re.compile(r"will ?call")),
    (
        "live",
        re.compile(
            r"^(comp|valid|active|live|ok\b|open|new|book|confirm|(un)?sched|(un)?assign|accept|approv|perform|done"
            r"|dispatch|pending|planned|requested|arrived|finished)"
        ),
    ),
)
# Each pair is the words for a column's two meanings. One pair must cover a whole column, since D has two senses.
_TIME_KINDS = (
    ("p pu pick pickup pickupat pickuptime ready", "a d do drop dropoff dropoffby appt appointment arrive arriveby"),
    ("d dep depart departure departat leave leaveat", "a arr arrive arrival arriveby"),
    ("f from r ret return back b inbound home", "t to a o out outbound going initial appt appointment"),
)
_STOP_KINDS = (("p pu pick pickup origin board load on collect", "d do drop dropoff destination alight unload off"),)
_ROUND_TRIPS = (("r rt round roundtrip return twoway 2way", "o ow oneway single 1way"),)


def status_of(value: str) -> str | None:
    words = " ".join(re.findall(r"[^\W_]+", value.casefold()))
    return next((meaning for meaning, pattern in _STATUSES if pattern.search(words)), None)


def are_codes(values: Collection[str] | None) -> bool:
    return values is not None and all(len(value) <= _LONGEST_CODE for value in values)


def count_codes(values: Collection[str], column: str) -> dict[str, int] | None:
    """Numbers for a column's yes and no, and for the kinds of wheelchair."""
    codes = {}
    for word in sorted(value for value in values if not is_number(value)):
        meaning = (usual_meaning(word) or usual_meaning(f"{word} chair")) if column == "wheelchairs" else None
        if meaning == STRETCHER or (flag := meaning == "wheelchair" if meaning else flag_of(word)) is None:
            return None
        codes[word] = int(flag)
    return codes


def mobility_codes(values: Collection[str]) -> dict[str, str]:
    """Brokers write A for ambulatory and W for wheelchair. Beside longer codes, a W might be a walker."""
    letters = {value: {"a": "seat", "w": "wheelchair"}.get(value.lower()) for value in sorted(values)}
    return {value: means for value, means in letters.items() if means} if all(len(v) == 1 for v in values) else {}


def flag_of(word: str) -> bool | None:
    try:
        return parse_flag(word)
    except InputError:
        return None


def time_kinds(values: Collection[str]) -> dict[str, str] | None:
    sides = _covering(values, _TIME_KINDS)
    return {value: "pickup" if first else "appointment" for value, first in sides.items()} if sides else None


def round_trips(values: Collection[str]) -> Mapping[str, bool] | None:
    return _covering(values, _ROUND_TRIPS)


def stop_kind_of(value: str) -> str | None:
    sides = _covering([value], _STOP_KINDS)
    return None if sides is None else "pickup" if sides[value] else "dropoff"


def _covering(values: Collection[str], pairs: Collection[tuple[str, str]]) -> dict[str, bool] | None:
    """Whether each value is among the first words of the pair that has them all."""
    for first, second in pairs:
        if values and set(map(header_key, values)) <= {*first.split(), *second.split()}:
            return {value: header_key(value) in first.split() for value in sorted(values)}
    return None
