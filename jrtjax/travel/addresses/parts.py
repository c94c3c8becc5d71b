"""An address as it was typed, taken apart into its number, street, name, town and postcode."""

import re
from typing import NamedTuple

from jrtjax.problem.trips import Address
from jrtjax.travel.addresses.spelling import DIRECTIONS, STREET_KINDS, STREET_SUFFIXES, words

_LONGEST = 300
_UNIT = re.compile(
    r"""(?: \b(?:apt|apartment|unit|suite|ste|flat|room|rm|floor|fl(?!\.?\s*\d{5})|bldg|building|lot|trlr)\b\.?\s*\#?
          | \# )
        \s* (?: [a-z]{0,2}-?\d[\w-]* | [a-z] ) \b
      | \b\d+(?:st|nd|rd|th)\s+(?:floor|fl)\b\.?
      | \b(?:rear|basement|bsmt|upstairs|downstairs)\s*(?=,|$)""",
    re.IGNORECASE | re.VERBOSE,
)
_REMARK = re.compile(r"\([^()]*\)")
_STATES = """al ak az ar ca co ct de dc fl ga hi id il in ia ks ky la me md ma mi mn ms mo mt ne nv nh nj nm ny nc nd oh
    ok or pa pr ri sc sd tn tx ut vt va wa wv wi wy ab bc mb nb nl ns on pe qc sk"""
_STATE = re.compile(rf"(?:^|\s)(?:{'|'.join(_STATES.split())})\.?$", re.IGNORECASE)
_COUNTRY = re.compile(r"[,\s]+(?:usa?|united states(?: of america)?|canada|uk)\.?\s*$", re.IGNORECASE)
_POSTCODE = re.compile(
    r"(?<=[,\s])(?:\d{5}(?:-?\d{4})?|[a-z]\d[a-z] ?\d[a-z]\d|[a-z]{1,2}\d[a-z\d]? \d[a-z]{2})\b(?=\D*$)", re.IGNORECASE
)
_NUMBER = r"\d{1,6}(?:-\d{1,6})?(?:-?[a-z]\b|\s+1/2)?"
_NUMBER_FIRST = re.compile(rf"(?P<number>{_NUMBER})\s+(?P<street>.*[^\W\d].*)", re.IGNORECASE)
# What follows the number is a staircase and a flat.
_NUMBER_LAST = re.compile(
    r"(?P<street>\D*[^\W\d]\.?)\s+(?P<number>\d{1,4}(?:-\d{1,4})?(?:\s?[a-z]\b)?)(?:\s+\d+)?(?P<rest>\s+\D*)?",
    re.IGNORECASE,
)
_AFTER_NAME = re.compile(rf"(?<=[^\W\d])[\s:-]+(?={_NUMBER}\s+\S+\s+\S)", re.IGNORECASE)


class Parts(NamedTuple):
    """With no house number there is no street, and the text is a name. The town may be followed by its region."""

    number: str
    street: str
    name: str
    town: str
    postcode: str


def parts_of(address: Address) -> Parts:
    text = re.sub(r"\s*[\r\n;]+\s*", ", ", address.text[:_LONGEST]).replace("\N{VULGAR FRACTION ONE HALF}", " 1/2")
    text, postcode = _COUNTRY.sub("", _UNIT.sub(",", text)), address.postcode
    if (found := _POSTCODE.search(text)) and not _is_house_number(found):
        text, postcode = f"{text[: found.start()]},{text[found.end() :]}", postcode or found[0]
    pieces = [kept for piece in _REMARK.sub(",", text).split(",") if (kept := " ".join(piece.split()).strip("- "))]
    if len(pieces) > 1 and re.fullmatch(_NUMBER, pieces[0], re.IGNORECASE):
        pieces[:2] = [" ".join(pieces[:2])]
    if not any(map(_NUMBER_FIRST.fullmatch, pieces)):
        pieces = [half for piece in pieces for half in _name_and_address(piece)]
    for pattern in _NUMBER_FIRST, _NUMBER_LAST:
        for at, piece in enumerate(pieces):
            if found := pattern.fullmatch(piece):
                street, rest = (
                    (found["street"], found["rest"]) if "rest" in found.groupdict() else _cut(found["street"])
                )
                town = address.city or _town([rest or "", *pieces[at + 1 :]])
                return Parts(found["number"], street, address.name or ", ".join(pieces[:at]), town, postcode)
    # What follows a name may be its town, or a campus miles away, so all of it is kept.
    return Parts("", "", text.strip(" ,") or address.text[:_LONGEST], address.city, postcode)


def _is_house_number(found: re.Match[str]) -> bool:
    """Whether five digits begin a street: true in "Eye Clinic, 10751 Falls Rd", false in "Markt 5, 10115 Berlin"."""
    before, after = found.string[: found.start()], words(found.string[found.end() :].partition(",")[0])
    if not found[0].isdigit() or found[0].startswith("0") or not after:
        return False
    return not any(map(str.isdigit, before)) or not STREET_SUFFIXES.isdisjoint(after[1:])


def _name_and_address(piece: str) -> list[str]:
    """Split a name from the address that follows it with no comma, as in "Eye Clinic 4 Quay Street"."""
    halves = _AFTER_NAME.split(piece, maxsplit=1)
    return halves if STREET_SUFFIXES.intersection(words(halves[-1])) else [piece]


def _cut(text: str) -> tuple[str, str]:
    """The street, and whatever follows it with no comma between."""
    tokens = text.split()
    short = ["".join(words(token)) for token in tokens]
    kinds = [at for at in range(1, len(short)) if short[at] in STREET_KINDS]
    # In "Main St St Louis" and "Main St Hartford CT", the last such word is not the street's.
    if len(kinds) > 1 and short[-1] == "ct" and kinds[-2] < len(short) - 2:
        kinds.pop()
    if len(kinds) > 1 and short[kinds[-1]] == "st" and kinds[-1] < len(short) - 1 and short[-1] not in DIRECTIONS:
        kinds.pop()
    if not kinds or (kinds == [1] and short[0] in DIRECTIONS and short[1] == "st" and len(short) == 3):
        return text, ""
    end = kinds[-1] + 1
    # "Old Court Manor" is all street.
    end += end == len(short) - 1 and short[end] in STREET_SUFFIXES
    numbered = short[end - 1] in ("hwy", "rd") and short[end - 2] in ("state", "us", "co", *DIRECTIONS)
    if end < len(short) and (short[end] in DIRECTIONS or (numbered and short[end].isdigit())):
        end += 1
    return " ".join(tokens[:end]), " ".join(tokens[end:])


def without_state(text: str) -> str:
    return _STATE.sub("", text)


def _town(pieces: list[str]) -> str:
    """The first piece with a word in it. A lone letter, or anything with a digit, is a flat's."""
    for piece in pieces:
        kept = " ".join(word for word in piece.split() if len(word) > 1 and not any(map(str.isdigit, word)))
        if town := without_state(kept):
            return town
    return ""
