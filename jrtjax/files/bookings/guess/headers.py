"""Which of an agency's headers seem to be which of our columns."""

import re

from jrtjax.files.bookings.party import CHAIR_KINDS, COMPANIONS
from jrtjax.files.tables.cells import header_key
from jrtjax.problem.bookings import COLUMNS, NAMED_ONLY_COLUMNS

MOST_COLUMNS = 500
_PICKUP = "(pickup|pick|pu|p|origin|orig|o|from|start|source)"
_DROPOFF = "(dropoff|drop|do|d|destination|dest|to|end|delivery)"
_ID = "(id|no|nr|num|number|ref|reference)"
_AGREED = "(promised|negotiated|neg|agreed)"
_ASKED = f"(scheduled|schedule|sched|sch|requested|request|req|booked|planned|desired|ready|{_AGREED})"
_APPOINTMENT = "(appointment|appt|apt|arriveby|dueby|due)"
_COUNT_OF = "(num|no|number|total)?(of)?"
_FLAG = "(flag|ind|indicator|required|needed)?"
_HOW_MANY = f"(accessible|count|cnt|qty|quantity|spaces|places|users?|passengers|riders|pax)?{_FLAG}"
_KIND = f"({CHAIR_KINDS})"
_CHAIR = "((wheel)?chairs?|wcs?|(mobility)?scooters?)"
_OTHERS = f"({COMPANIONS}|child|children|(other|additional|addl|add|extra)(passenger|rider|pax))s?"
_MINUTES = "(time|duration)?(min(ute)?s?|sec(ond)?s?)|(time|duration)"
# What a header may add about its own form, as in "Time in HH:MM" or "Lat (deg)".
_REMARK = "((in)?(hhmm(ss)?|ampm|24h(r|our)?|deg(rees)?|wgs84|local|yn))?"
# What a file says of each stop. `number` is the house's, where it has a column of its own.
_OF_A_STOP = {
    "lat": "(latitude|lat|y)",
    "lon": "(longitude|long|lon|lng|x)",
    "earliest": "(earliest|early|windowstart|windowopen)(time)?",
    "latest": "(latest|late|windowend|windowclose)(time)?",
    "number": f"(street|house|st){_ID}",
    "address": "((full|street)?(address|addr)(line)?1?|(on)?street(name)?1?)",
    "place": "((poi|place|site|facility|location|common)name|poi|place|site|facility|location|landmark)",
    "city": "(city|town)",
    "postcode": "(zip|zipcode|postcode|postalcode)",
}


def _of_stop(stop: str, part: str) -> list[str]:
    words = _OF_A_STOP[part]
    either_order = f"{stop}(location|address|stop|point)?{words}|{words}(of)?{stop}(time)?"
    return [either_order, f"{stop}name"] if part == "place" else [either_order]


# For each column, patterns from the surest down. A rider's name is never taken for an id: ids are written to outputs.
_PATTERNS = {
    "trip_id": [
        f"(trip|leg){_ID}",
        f"(booking|reservation|ride|request|confirmation|conf|order|job){_ID}",
        "id|no|trip|booking|ref|reference|reservation|confirmation",
    ],
    "rider_id": [f"(rider|client|customer|cust|passenger|pax|member|user|patient){_ID}"],
    "date": [
        "(l|trip|service|travel|ride|pickup|pu|run|schedule|sched)?(date|day)(ofservice|oftravel|oftrip)?",
        f"{_APPOINTMENT}date|dos",
    ],
    **{f"pickup_{part}": _of_stop(_PICKUP, part) for part in _OF_A_STOP},
    **{f"dropoff_{part}": _of_stop(_DROPOFF, part) for part in _OF_A_STOP},
    "return_time": [f"{_ASKED}?(return|ret|rtn)(trip)?{_PICKUP}?(time)?"],
    "pickup_time": [
        f"{_AGREED}{_PICKUP}(date)?(time)?",
        f"{_ASKED}?{_PICKUP}{_ASKED}?(date)?time(stamp)?|{_ASKED}(pickup|pu)(ts|at)?",
    ],
    "appointment_time": [
        f"{_APPOINTMENT}(date)?time|{_APPOINTMENT}",
        f"(requested|req){_DROPOFF}((date)?time(stamp)?|ts|at)?|reqlate",
        f"arrival(date)?(time)?|{_ASKED}?{_DROPOFF}(date)?time",
    ],
    "time": [f"{_AGREED}(date)?time", f"{_ASKED}(date)?time", "(trip|stop|anchor)?(date)?time"],
    "seats": [f"{_COUNT_OF}(seats?|ambulatory|amb)(count|passengers|riders)?"],
    "total_passengers": [f"{_COUNT_OF}(passengers?|pax|riders|persons|people|party)(count|size|total)?"],
    "wheelchairs": [f"{_COUNT_OF}(uses|needs|is)?(wheelchairs?|wc|wav){_HOW_MANY}"],
    "boarding_minutes": [f"(boarding|board|load|loading)({_MINUTES})"],
    "alighting_minutes": [f"(alighting|alight|unload|unloading)({_MINUTES})"],
    "max_ride_minutes": ["max(imum)?(ride|onboard)(time)?min(ute)?s?"],
    "must_serve": ["mustserve|mandatory|essential"],
    "ride_alone": [f"(must)?(rides?|travels?)(alone|solo){_FLAG}|soloride|exclusiveride"],
    "vehicle_waits": [f"waitandreturn{_FLAG}|waitreturn|driverwaits?"],
    "will_call": [f"(is|return)?willcall(return)?{_FLAG}"],
    "leg": [f"(trip)?leg({_ID}|letter)?"],
    # A stop's time or its place.
    "pickup": ["pickup|pu|origin|from"],
    "dropoff": ["dropoff|do|destination|dest|to"],
    # In a file with a row for each stop.
    **{f"stop_{part}": [f"(stop|event)?{words}"] for part, words in _OF_A_STOP.items()},
    "stop_minutes": [f"(dwell|service)({_MINUTES})|dwell"],
}
_COMPILED = {ours: [re.compile(f"({one}){_REMARK}") for one in patterns] for ours, patterns in _PATTERNS.items()}
# Several headers may fit each of these, and their values decide.
_CANDIDATES = {
    "companions": f"{_COUNT_OF}{_OTHERS}{_HOW_MANY}",
    "wheelchairs": f"{_COUNT_OF}(uses|needs|is)?{_KIND}*{_CHAIR}{_KIND}*{_HOW_MANY}",
    "stretchers": f"{_COUNT_OF}(uses|needs|is)?{_KIND}*(stretcher|gurney|litter)s?{_HOW_MANY}",
    "companion_wheelchairs": f"{_COUNT_OF}({_OTHERS}(in|uses|has|with)?{_KIND}*{_CHAIR}|{_CHAIR}{_OTHERS}){_HOW_MANY}",
    "mobility": "(passenger|pax|space|seat|seating)types?|spaces?(on)?|amwc|wcam|ambwc|levelofservice|los"
    "|(mobility|mob|assistive)(types?|aids?|codes?|devices?|needs?|equipment|requirements?)*|equipment|devices?"
    "|(accessibility|special)(features?|needs?|requirements?)?|(transport|service)(mode|level)|mode",
    "status": "(trip|booking|ride|reservation|sched|schedule|leg|order|request|job)(status|state|outcome|disposition)"
    "(code|name|desc|description)?|(status|disposition|outcome)(code|desc|description)?",
    "cancelled": f"(is|trip)?cancel(l?ed|lation)?({_FLAG}|time|date|datetime|timestamp|at|on)",
    "time_kind": "(trip|time|timing|request|leg|anchor|schedule)(type|kind|by|basis)|anchor|direction|(trip)?leg|type",
    "stop_kind": "(stop|event|action|activity|task)(type|kind|code)?|type|kind|pudo|pd|pickupdropoff|pickdrop",
    "round_trip": f"(is)?(roundtrip|rt|return(trip)?){_FLAG}|(trip|journey)type",
}


def guess_columns(header: list[str]) -> dict[str, int]:
    """The position of each column that seems to be there, by its header alone. No header is used twice."""
    keys = {_key(text): position for position, text in reversed(list(enumerate(header[:MOST_COLUMNS])))}
    own_names = (column for column in COLUMNS if column not in NAMED_ONLY_COLUMNS)
    found = {column: keys.pop(header_key(column)) for column in own_names if header_key(column) in keys}
    for column, patterns in _COMPILED.items():
        key = next((key for pattern in patterns for key in reversed(keys) if pattern.fullmatch(key)), None)
        if key and column not in found:
            found[column] = keys.pop(key)
    return found


def candidates(header: list[str], column: str) -> list[int]:
    pattern = re.compile(f"({_CANDIDATES[column]}|{header_key(column)}){_REMARK}")
    return [position for position, text in enumerate(header[:MOST_COLUMNS]) if pattern.fullmatch(_key(text))]


def _key(header: str) -> str:
    return header_key(header.replace("#", "no"))
