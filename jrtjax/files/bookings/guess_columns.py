"""Guessing, for `init`, which of an agency's headers are our columns and what their codes mean."""

import re
from collections.abc import Collection

from jrtjax.files.tables.cells import header_key, is_number
from jrtjax.problem.bookings import COLUMNS

_PICKUP = "(pickup|pick|pu|p|origin|orig|o|from|start|source)"
_DROPOFF = "(dropoff|drop|do|d|destination|dest|to|end|delivery)"
_LAT, _LON = "(latitude|lat|y)", "(longitude|long|lon|lng|x)"
_ID = "(id|no|nr|num|number|ref|reference)"
_ASKED = "(scheduled|schedule|sched|sch|requested|request|req|promised|negotiated|neg|booked|planned|desired|ready)"
_OPENS, _CLOSES = "(earliest|early|windowstart|windowopen)", "(latest|late|windowend|windowclose)"
_COUNT_OF = "(num|no|number|total)?(of)?"
# What a header may add about its own form, as in "Time in HH:MM" or "Lat (deg)".
_REMARK = "((in)?(hhmm(ss)?|ampm|24h(r|our)?|deg(rees)?|wgs84|local|yn))?"


def _either_order(first: str, second: str) -> str:
    return f"{first}(location|address|stop|point)?{second}|{second}(of)?{first}"


# For each column, patterns from the surest down. A rider's name is never taken for an id: ids are written to outputs.
_PATTERNS = {
    "trip_id": [
        f"(trip|leg){_ID}",
        f"(booking|reservation|ride|request|confirmation|conf|order|job){_ID}",
        "id|trip|booking|ref|reference|reservation|confirmation",
    ],
    "rider_id": [f"(rider|client|customer|cust|passenger|pax|member|user|patient){_ID}"],
    "date": ["(l|trip|service|travel|ride|pickup|pu|run|schedule|sched)?(date|day)(ofservice|oftravel)?"],
    "pickup_lat": [_either_order(_PICKUP, _LAT)],
    "pickup_lon": [_either_order(_PICKUP, _LON)],
    "dropoff_lat": [_either_order(_DROPOFF, _LAT)],
    "dropoff_lon": [_either_order(_DROPOFF, _LON)],
    "pickup_earliest": [f"({_either_order(_PICKUP, _OPENS)})(time)?"],
    "pickup_latest": [f"({_either_order(_PICKUP, _CLOSES)})(time)?"],
    "dropoff_earliest": [f"({_either_order(_DROPOFF, _OPENS)})(time)?"],
    "dropoff_latest": [f"({_either_order(_DROPOFF, _CLOSES)})(time)?"],
    "pickup_time": [
        f"{_ASKED}?{_PICKUP}{_ASKED}?(date)?time|{_ASKED}(pickup|pu)",
        f"{_ASKED}(date)?time",
        "(date)?time",
    ],
    "appointment_time": [f"(appointment|appt|apt|arriveby|arrival)(date)?(time)?|{_ASKED}?{_DROPOFF}(date)?time"],
    "seats": [
        f"{_COUNT_OF}(seats?|ambulatory|amb)(count)?",
        f"{_COUNT_OF}(passengers|pax|riders|party(size)?)(count)?",
    ],
    "wheelchairs": [f"{_COUNT_OF}(wheelchairs?|wc)(count|spaces|places|user|required)?"],
    "companions": [f"{_COUNT_OF}(companions?|escorts?|attendants?|guests?|pcas?)(count)?"],
    "boarding_minutes": ["(boarding|board|load|loading)(time)?min(ute)?s?"],
    "max_ride_minutes": ["max(imum)?(ride|onboard)(time)?min(ute)?s?"],
    "must_serve": ["mustserve|mandatory|essential"],
    # Not a column of ours: codes for the party, which give both its seats and its wheelchairs.
    "party": ["(passenger|pax|space)types?", "amwc|wcam|ambwc|mobility(type|aid|code)?"],
}
_COMPILED = {ours: [re.compile(f"({one}){_REMARK}") for one in patterns] for ours, patterns in _PATTERNS.items()}
_SEATED = re.compile(r"(am|amb|ambulatory|walker|cane|walking)([0-9]?)")
_WHEELED = re.compile(r"(wc|wh|wheelchair|powerchair|scooter)([0-9]?)")
_YES_OR_NO = {"yes": 1, "y": 1, "true": 1, "x": 1, "no": 0, "n": 0, "false": 0}


def guess_columns(header: list[str]) -> dict[str, int]:
    """The position of each column that seems to be there. No header is used twice."""
    keys = {header_key(text): position for position, text in reversed(list(enumerate(header[:500])))}
    found = {column: keys.pop(header_key(column)) for column in COLUMNS if header_key(column) in keys}
    for column, patterns in _COMPILED.items():
        key = next((key for pattern in patterns for key in reversed(keys) if pattern.fullmatch(key)), None)
        if key and column not in found:
            found[column] = keys.pop(key)
    return found


def count_codes(values: Collection[str]) -> dict[str, int] | None:
    """Numbers for a column's yes and no. None if it holds other words, which might be private."""
    words = [value for value in values if not is_number(value)]
    return {word: _YES_OR_NO[word.lower()] for word in words} if all(w.lower() in _YES_OR_NO for w in words) else None


def party_codes(values: Collection[str]) -> dict[str, dict[str, int]] | None:
    """Seats and wheelchairs for codes such as "WC" or "AM1,WH1". None if any is not understood."""
    codes: dict[str, dict[str, int]] = {"seats": {}, "wheelchairs": {}}
    for value in values:
        parts = [header_key(part) for part in re.split("[,;+/&]", value)]
        seated, wheeled = (list(filter(None, map(kind.fullmatch, parts))) for kind in (_SEATED, _WHEELED))
        if len(seated) + len(wheeled) < len(parts):
            return None
        for column, matches in ("seats", seated), ("wheelchairs", wheeled):
            codes[column][value] = sum(int(match[2] or 1) for match in matches)
    return codes
