"""Which column of a table of riders holds which field."""

import re
from collections.abc import Mapping, Sequence

from jrtjax.files.bookings.faults import Fault
from jrtjax.files.tables.cells import header_key
from jrtjax.problem.errors import require
from jrtjax.problem.messages import shown

_WHO = "(rider|client|customer|passenger|member|patient)"
_ELIGIBILITY = "(eligible|eligibility|elig|certification|certified|cert)"
# The usual headers of each field, without case, spaces or punctuation.
_HEADERS = {
    "rider_id": f"{_WHO}?id|{_WHO}(no|num|number)",
    "name": f"{_WHO}?(full)?name|{_WHO}",
    "first_name": f"{_WHO}?(first|given|fore)name|first",
    "last_name": f"{_WHO}?(last|family|sur)name|last",
    "phone": f"{_WHO}?(home|primary|main|cell|mobile)?(phone|telephone|tel)(no|number|1)?|mobile|cell",
    "mobility_aid": "mobility(aids?|devices?|type|needs?)?|aids?|spacetype",
    "wheelchair": "(uses)?wheelchair(user)?|wc",
    "attendant": "(has|needs)?(attendant|pca|escort|personalcareattendant)(required)?",
    "needs": "(vehicle)?needs",
    "boarding_minutes": "(boarding|load|loading)(time)?(minutes|mins?)?",
    "eligible_from": f"{_ELIGIBILITY}(from|starts?|begins?)(date)?",
    "eligible_until": f"{_ELIGIBILITY}(until|to|through|ends?)(date)?|{_ELIGIBILITY}?expir(es|y|ation)(date)?",
    "notes": "(drivers?)?(notes?|comments?|instructions)|notesfor(the)?driver",
    "address": "(home|street)?address(1|line1)?|street",
    "city": "(home)?(city|town)",
    "postcode": "(home)?(zip|post|postal)(code)?",
    "lat": "(home)?lat(itude)?",
    "lon": "(home)?(lon|lng|long|longitude)",
}
FIELDS = tuple(_HEADERS)


def field_of(header: str) -> str:
    """Empty for a header that is not recognised."""
    key = header_key(header.replace("#", "no"))
    return next((name for name, usual in _HEADERS.items() if re.fullmatch(usual, key)), "")


def positions_of(headers: Sequence[str], chosen: Mapping[str, str]) -> tuple[dict[str, int], list[Fault]]:
    """Each field's column. A header in `chosen` has the field given there, and the others are recognised."""
    for header, name in chosen.items():
        require(header in headers, f"the table has no column {shown(header)}")
        require(name in (*FIELDS, ""), f"{shown(name)} is not a field of a rider: use one of {', '.join(FIELDS)}")
    positions, faults = dict[str, int](), []
    for at, header in enumerate(headers):
        name = chosen.get(header, "" if field_of(header) in chosen.values() else field_of(header))
        if name and positions.setdefault(name, at) != at:
            both = f"columns {shown(headers[positions[name]])} and {shown(header)}"
            faults.append(Fault(None, name, f"{both} could each be the {name.replace('_', ' ')}; choose one"))
    return positions, faults
