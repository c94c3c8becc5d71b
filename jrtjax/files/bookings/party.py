"""The seats and wheelchair places that a booking takes, from whichever of its columns speak of them."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from jrtjax.files.bookings.values import code, counted_code, meanings_of, parts_of
from jrtjax.files.tables.cells import header_key
from jrtjax.problem.errors import InputError

_KIND = "(manual|standard|std|regular|power|powered|electric|motori[sz]ed|large|wide|extrawide|oversized?|bariatric|xl)"
_COMPANION = "pca|escort|attendant|companion|guest"
_USUAL_WORDS = {
    "wheelchair": re.compile(
        rf"{_KIND}*(wheelchairs?|whlchr|wchr|wch|wc|wh|(mobility)?scooters?){_KIND}*(user|van|lift|accessible)?"
        rf"|{_KIND}+chair|transportchair|sc|pwc|mwc|ewc"
    ),
    "seat": re.compile("am|amb|ambul|ambulatory|ambulant|walking|walkon|seat|seated"),
    "companion": re.compile(f"({_COMPANION})s?"),
    "aid": re.compile(
        "(folding|rolling|wheeled)?(walker|walkingframe|rollator)|(white|quad)?cane|(walking)?stick|crutch(es)?"
        "|(portable)?oxygen(tank)?|o2|(service|guide)(animal|dog)|none|no(aids?|device)"
    ),
}
_FILLER = re.compile(r"^(uses|needs|has|with)( an?)? ", re.IGNORECASE)
_A_CHAIR = re.compile(r"\b(wheel ?chair|power ?chair|scooter|w/?c)\b", re.IGNORECASE)
_DOUBT = re.compile(rf"\b(no|non|not|without|or|and|two|stretcher|gurney|({_COMPANION})s?)\b|[0-9]", re.IGNORECASE)


class Party(NamedTuple):
    seats: int
    wheelchairs: int


def usual_meaning(word: str) -> str | None:
    """A phrase that plainly names a wheelchair, as "Wheelchair - can transfer" does, takes a wheelchair place."""
    if _A_CHAIR.search(word) and not _DOUBT.search(word):
        return "wheelchair"
    key = header_key(_FILLER.sub("", word))
    return next((meaning for meaning, words in _USUAL_WORDS.items() if words.fullmatch(key)), None)


def parse_mobility(text: str, codes: Mapping[str, str]) -> Party:
    """`AM1,WH1` counts a party. `Scooter, Power chair, Cane` lists what one rider uses, and so takes one place."""
    places: Counter[str] = Counter()
    chairs: Counter[str] = Counter()
    for part in [text] if code(text) in codes else parts_of(text):
        word, count = (part, None) if code(part) in codes or usual_meaning(part) else counted_code(part)
        meaning = codes.get(code(word)) or usual_meaning(word)
        if meaning is None:
            raise InputError(f"has a word that is not known; add it to [codes.mobility] as {meanings_of('mobility')}")
        if meaning == "wheelchair" and count is None:
            chairs[code(word)] += 1
        else:
            places[meaning] += 1 if count is None else count
    wheelchairs = places["wheelchair"] + max(chairs.values(), default=0)
    return Party((places["seat"] or int(not wheelchairs)) + places["companion"], wheelchairs)


def load_of(counts: Mapping[str, int], mobility: Party | None) -> dict[str, int]:
    """A trip's seats, wheelchairs and companions. Two columns that count the same people are never added up."""
    stated = mobility or Party(0, 0)
    wheelchairs, companions = max(counts.get("wheelchairs", 0), stated.wheelchairs), counts.get("companions", 0)
    own_seats = counts.get("seats", 0 if wheelchairs else 1)
    everyone = max(counts.get("total_passengers", 0), sum(stated))
    seats = max(own_seats, everyone - wheelchairs - companions)
    return {"seats": seats, "wheelchairs": wheelchairs, "companions": companions}
