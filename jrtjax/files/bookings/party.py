"""Who travels on a booking, seated, in a wheelchair or on a stretcher, from all the columns that describe the party."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from jrtjax.files.bookings.values import code, counted_code, meanings_of, parts_of
from jrtjax.files.tables.cells import header_key
from jrtjax.problem.errors import InputError

# The meaning of a mobility word, and also the feature that a vehicle needs to carry one.
STRETCHER = "stretcher"
CHAIR_KINDS = "manual|standard|std|regular|power|powered|electric|motori[sz]ed|large|wide|extra|oversized?|bariatric|xl"
COMPANIONS = "pca|escort|attendant|companion|guest|carer|caregiver"
_KIND = f"({CHAIR_KINDS})"
_USUAL_WORDS = {
    "wheelchair": re.compile(
        rf"{_KIND}*(wheelchairs?|whlchr|wchr|wch|wc|wh|(mobility)?scooters?){_KIND}*(user|van|lift|accessible)?"
        rf"|{_KIND}+chair|transportchair|sc|pwc|mwc|ewc"
    ),
    STRETCHER: re.compile(f"{_KIND}*(stretcher|gurney|litter)s?(van|patient)?"),
    "seat": re.compile("am|amb|ambul|ambulatory|ambulant|walking|walkon|seat|seated"),
    "companion": re.compile(f"({COMPANIONS})s?"),
    "aid": re.compile(
        "(folding|rolling|wheeled)?(walker|walkingframe|rollator)|(white|quad)?cane|(walking)?stick|crutch(es)?"
        "|(portable)?oxygen(tank)?|o2|(service|guide)(animal|dog)|none|no(aids?|device)"
    ),
}
_FILLER = re.compile(r"^(uses|needs|has|with)( an?)? ", re.IGNORECASE)
_A_CHAIR = re.compile(r"\b(wheel ?chair|power ?chair|scooter|w/?c)\b", re.IGNORECASE)
_DOUBT = re.compile(rf"\b(no|non|not|without|or|and|two|stretcher|gurney|({COMPANIONS})s?)\b|[0-9]", re.IGNORECASE)


class Party(NamedTuple):
    """The number of people who travel in each way."""

    seats: int = 0
    wheelchairs: int = 0
    stretchers: int = 0


def usual_meaning(word: str) -> str | None:
    """The meaning of a common word, or of a phrase that plainly names a wheelchair, as "Wheelchair - can transfer"."""
    if _A_CHAIR.search(word) and not _DOUBT.search(word):
        return "wheelchair"
    key = header_key(_FILLER.sub("", word))
    return next((meaning for meaning, words in _USUAL_WORDS.items() if words.fullmatch(key)), None)


def parse_mobility(text: str, codes: Mapping[str, str]) -> Party:
    """`AM1,WH1` counts a party. `Scooter, Power chair, Cane` lists what one rider uses, and so takes one place."""
    places: Counter[str] = Counter()
    chairs: Counter[str] = Counter()
    for word, meaning, count in _items(text, codes):
        if meaning == "wheelchair" and count is None:
            chairs[word] += 1
        else:
            places[meaning] += 1 if count is None else count
    wheelchairs, stretchers = places["wheelchair"] + max(chairs.values(), default=0), places[STRETCHER]
    return Party((places["seat"] or int(not wheelchairs + stretchers)) + places["companion"], wheelchairs, stretchers)


def parse_companions(groups: Sequence[int], aids: Sequence[str], codes: Mapping[str, str]) -> Party:
    """The companions, from the sizes of their groups (attendants, guests) and the cell that gives each group's aids.

    One word holds for its whole group, and a list has a word for each person. With more cells than groups, each cell
    is one person's. A wheelchair is counted even where its group's size is 0.
    """
    places: Counter[str] = Counter()
    for size, text in zip_longest(groups if len(aids) <= len(groups) else (), aids):
        items = [(meaning, count) for _, meaning, count in _items(text or "", codes) if meaning != "aid"]
        for meaning, count in items:
            places[meaning] += count if count is not None else (size or 1) if len(items) == 1 else 1
    wheelchairs, stretchers = places["wheelchair"], places[STRETCHER]
    return Party(
        max(0, (sum(groups) if groups else places.total()) - wheelchairs - stretchers), wheelchairs, stretchers
    )


def whole_party(counts: Mapping[str, int], mobility: Party | None, companions: Party) -> tuple[Party, Party]:
    """The riders on a trip, and their companions. Two columns that count the same people are never added up."""
    further_chairs = max(0, counts.get("companion_wheelchairs", 0) - companions.wheelchairs)
    seated = max(0, companions.seats - further_chairs)
    companions = Party(seated, companions.wheelchairs + further_chairs, companions.stretchers)
    mobility = mobility or Party()
    wheelchairs = max(counts.get("wheelchairs", 0), mobility.wheelchairs)
    stretchers = max(counts.get("stretchers", 0), mobility.stretchers)
    riders = max(sum(mobility) - seated, counts.get("total_passengers", 0) - sum(companions))
    seats = max(counts.get("seats", 0 if wheelchairs + stretchers else 1), riders - wheelchairs - stretchers)
    return Party(seats, wheelchairs, stretchers), companions


def _items(text: str, codes: Mapping[str, str]) -> Iterator[tuple[str, str, int | None]]:
    """Each word of a cell, its meaning, and the count written beside it."""
    for part in [text] if text and code(text) in codes else parts_of(text):
        word, count = (part, None) if code(part) in codes or usual_meaning(part) else counted_code(part)
        if not (meaning := codes.get(code(word)) or usual_meaning(word)):
            raise InputError(f"has a word that is not known; add it to [codes.mobility] as {meanings_of('mobility')}")
        yield code(word), meaning, count
