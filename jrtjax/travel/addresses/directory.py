"""The search for an address or a name among listings: a certain match, or the reason why there is none."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from jrtjax.problem.geography.addresses import Certainty, Listing, Match
from jrtjax.problem.geography.travel import great_circle_km
from jrtjax.travel.addresses.near_misses import SimilarWords, along_street
from jrtjax.travel.addresses.parts import Parts, without_state
from jrtjax.travel.addresses.spelling import (
    DIRECTIONS,
    Words,
    house_number,
    house_numbers,
    postcode_key,
    stem,
    street_words,
    words,
)

# A building, its entrances and its tenants are listed apart, but are one stop.
SAME_PLACE_KM = 0.15
MOST_NEAR_MISSES = 4
# These stand for another place in each rider's booking, whatever bears the name.
_PERSONAL = {words(name) for name in ("home", "house", "residence", "work")}
# About two kilometres.
_SQUARES_A_DEGREE = 50


class Directory:
    def __init__(self, listings: Sequence[Listing]) -> None:
        self._listings = listings
        self._streets: dict[Words, list[Listing]] = defaultdict(list)
        for listing in listings:
            if listing.street:
                self._streets[street_words(listing.street)].append(listing)

    def by_address(self, parts: Parts) -> Match:
        parts = self._with_town_cut_off(parts)
        here = self._streets.get(street_words(parts.street), []) if parts.number else []
        found = _numbered(here, parts.number)
        # A letter that stands apart is a staircase or a flat, unless the house is listed with it.
        if not found and (lettered := re.fullmatch(r"(\d+) [^\W\d]", parts.number)):
            found = _numbered(here, lettered[1])
        # In "215 B Oak Street" the letter belongs to the number.
        if not found and (lettered := re.fullmatch(r"([^\W\d]) (.+)", parts.street)):
            found = _numbered(self._streets.get(street_words(lettered[2]), []), parts.number + lettered[1])
        return self._best_match(found, parts)

    def by_name(self, name: str, parts: Parts) -> Match:
        if words(name) not in self._names:
            name, town = self._town_cut_off(name)
            parts = parts._replace(town=parts.town or town)
        return self._best_match(self._names.get(words(name), []), parts)

    def near_misses(self, parts: Parts) -> Match:
        """Suggestions for an address that neither search found. None of them is a certain match."""
        parts = self._with_town_cut_off(parts)
        street, name = street_words(parts.street), words(parts.name)
        alike = [key for near in self._stems.like(stem(street)) for key in self._streets_by_stem[near]]
        alike.sort(key=lambda key: (key != street, not DIRECTIONS.intersection(street) <= set(key)))
        respelt = _distinct_places(one for key in alike for one in _numbered(self._streets[key], parts.number))
        names = self._similar_names.like(name) if name and name not in _PERSONAL else []
        named = _distinct_places(one for key in names for one in self._names[key])
        fuller = [one for one in respelt if set(street) < set(street_words(one.street))]
        if len(fuller) > 1 and street not in self._streets:
            return Match(Certainty.AMBIGUOUS, None, "several streets fit", tuple(respelt[:MOST_NEAR_MISSES]))
        guesses = [(one, "the street is spelt differently") for one in respelt]
        if alike:
            estimate = along_street(self._streets[alike[0]], parts.number)
            # North and South Charles Street are two streets, so the one that was named comes first.
            guesses.insert(0 if alike[0] == street else len(guesses), estimate)
        guesses += [(one, "the name is spelt differently") for one in named]
        if not guesses:
            return Match(Certainty.NOT_FOUND)
        (best, doubt), *others = guesses[: MOST_NEAR_MISSES + 1]
        if not best.number and not best.name:
            return Match(Certainty.NOT_FOUND, None, doubt, (best, *(one for one, _ in others)))
        return Match(Certainty.LIKELY, best, doubt, tuple(one for one, _ in others))

    def _best_match(self, found: list[Listing], parts: Parts) -> Match:
        if not found:
            return Match(Certainty.NOT_FOUND)
        fits = {listing: self._fit(listing, parts) for listing in found}
        best_fit = max(fits.values())
        # Where a house and its tenants are listed, the one of the same name is meant, or else the house.
        ranked = sorted(found, key=lambda one: (-fits[one], words(one.name) != words(parts.name), bool(one.name)))
        best, *others = _distinct_places(ranked)
        rivals = [one for one in others if fits[one] == best_fit]
        if rivals and not (parts.number and parts.name and words(best.name) == words(parts.name)):
            doubt = f"{len(rivals) + 1} places fit"
            return Match(Certainty.AMBIGUOUS, None, doubt, (best, *others[:MOST_NEAR_MISSES]))
        if best_fit < 0:
            return Match(Certainty.LIKELY, best, "the town or postcode differs", tuple(others[:MOST_NEAR_MISSES]))
        return Match(Certainty.CERTAIN, best)

    def _fit(self, listing: Listing, parts: Parts) -> int:
        """Above zero if the postcode or the town agrees, below zero if it differs, and zero if nothing tells."""
        if parts.postcode and listing.postcode:
            return 2 if postcode_key(parts.postcode) == postcode_key(listing.postcode) else -1
        if not parts.town:
            return 0
        towns = {words(listing.city)} if listing.city else self._towns_near(listing)
        if not any(words(parts.town)[: len(town)] == town for town in towns):
            return -1 if towns else 0
        return 1 if listing.city else 0

    def _towns_near(self, listing: Listing) -> set[Words]:
        row, column = _square(listing)
        squares = [(row + down, column + across) for down in (-1, 0, 1) for across in (-1, 0, 1)]
        return {town for square in squares for town in self._towns.get(square, ())}

    def _with_town_cut_off(self, parts: Parts) -> Parts:
        if parts.town or street_words(parts.street) in self._streets:
            return parts
        street, town = self._town_cut_off(parts.street)
        return parts._replace(street=street, town=town)

    def _town_cut_off(self, text: str) -> tuple[str, str]:
        """Split a listed town off the end of a street that has no suffix, as in "10 Broadway Baltimore MD"."""
        tokens = without_state(text).split()
        for end in range(1, len(tokens)):
            if words(town := " ".join(tokens[end:])) in self._all_towns:
                return " ".join(tokens[:end]), town
        return text, ""

    @cached_property
    def _names(self) -> dict[Words, list[Listing]]:
        names = defaultdict(list)
        for listing in self._listings:
            if (name := words(listing.name)) and name not in _PERSONAL:
                names[name].append(listing)
        return names

    @cached_property
    def _towns(self) -> dict[tuple[int, int], set[Words]]:
        towns = defaultdict(set)
        for listing in self._listings:
            if town := words(listing.city):
                towns[_square(listing)].add(town)
        return towns

    @cached_property
    def _all_towns(self) -> set[Words]:
        return {town for towns in self._towns.values() for town in towns}

    @cached_property
    def _streets_by_stem(self) -> dict[Words, list[Words]]:
        streets = defaultdict(list)
        for street in self._streets:
            streets[stem(street)].append(street)
        return streets

    @cached_property
    def _stems(self) -> SimilarWords:
        return SimilarWords(self._streets_by_stem)

    @cached_property
    def _similar_names(self) -> SimilarWords:
        return SimilarWords(self._names)


def _numbered(street: list[Listing], number: str) -> list[Listing]:
    """A house listed under the exact number comes before a range that covers it."""
    wanted = house_number(number)
    plain = [one for one in street if one.number == wanted]
    others = [one for one in street if one.number and not one.number.isdigit() and wanted in house_numbers(one.number)]
    return list(dict.fromkeys([*plain, *others]))


def _distinct_places(listings: Iterable[Listing]) -> list[Listing]:
    """The listings, less those that lie within SAME_PLACE_KM of an earlier one."""
    kept: list[Listing] = []
    for listing in listings:
        if all(great_circle_km(listing.place, other.place) > SAME_PLACE_KM for other in kept):
            kept.append(listing)
    return kept


def _square(listing: Listing) -> tuple[int, int]:
    return round(listing.lat * _SQUARES_A_DEGREE), round(listing.lon * _SQUARES_A_DEGREE)
