"""Suggestions for a person to judge: similar spellings, and where on its street an unlisted house would be."""

import difflib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from jrtjax.problem.geography.addresses import Listing
from jrtjax.problem.geography.travel import great_circle_km
from jrtjax.travel.addresses.spelling import Words

_SHORTLIST, _MOST, _LIKENESS = 30, 3, 0.8
# Houses further apart say little about one between them. In American cities a block has a hundred numbers.
_NEIGHBOURS_KM, _NEIGHBOURS_NUMBERS = 1.0, 50


class SimilarWords:
    """Only the keys that share most three-letter pieces with a query are compared with it."""

    def __init__(self, keys: Iterable[Words]) -> None:
        self._holders: dict[str, list[Words]] = defaultdict(list)
        for key in keys:
            for piece in _pieces(key):
                self._holders[piece].append(key)

    def like(self, wanted: Words) -> list[Words]:
        """The nearest first. Words may be added or left out, as in "Mercy Hospital Annex" for "Mercy Annex"."""
        shared = Counter(key for piece in _pieces(wanted) for key in self._holders.get(piece, ()))
        likeness = {
            key: difflib.SequenceMatcher(None, " ".join(wanted), " ".join(key)).ratio()
            for key, _ in shared.most_common(_SHORTLIST)
        }
        near = [key for key in likeness if likeness[key] >= _LIKENESS or _within(wanted, key) or _within(key, wanted)]
        return sorted(near, key=lambda key: -likeness[key])[:_MOST]


def along_street(street: list[Listing], number: str) -> tuple[Listing, str]:
    """A guess at a house, and how it was made. If no neighbour is listed it is the street itself, with no number."""
    wanted = _figure(number) or 0
    houses = [(figure, one) for one in street if (figure := _figure(one.number)) is not None]
    # The same side of the street is the better guide.
    houses.sort(key=lambda house: abs(house[0] - wanted) + 10 * ((house[0] - wanted) % 2))
    below = next((house for house in houses if house[0] <= wanted), None)
    above = next((house for house in houses if house[0] >= wanted), None)
    if below and above and below[0] < above[0] and great_circle_km(below[1].place, above[1].place) <= _NEIGHBOURS_KM:
        (low, first), (high, last) = below, above
        share = (wanted - low) / (high - low)
        lat, lon = first.lat + share * (last.lat - first.lat), first.lon + share * (last.lon - first.lon)
        estimate = first._replace(lat=lat, lon=lon, number=number, name="")
        return estimate, f"the number is not listed, and is estimated between {first.number} and {last.number}"
    if houses and abs(houses[0][0] - wanted) <= _NEIGHBOURS_NUMBERS:
        return houses[0][1], "the number is not listed, and this is the nearest that is"
    return street[len(street) // 2]._replace(number="", name=""), "the street is listed, but no number near this one"


def _within(some: Words, more: Words) -> bool:
    """One word is too little to go on."""
    return len(some) > 1 and set(some) <= set(more)


def _figure(number: str) -> int | None:
    found = re.match(r"\d{1,6}", number)
    return int(found[0]) if found else None


def _pieces(key: Words) -> list[str]:
    text = f" {' '.join(key)} "
    return list(dict.fromkeys(text[at : at + 3] for at in range(len(text) - 2)))
