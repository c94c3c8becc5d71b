"""The order in which an address is looked for: in the agency's address book, and then on the map."""

import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from jrtjax.problem.geography.addresses import BookEntry, Certainty, Listing, Match
from jrtjax.problem.trips import Address
from jrtjax.travel.addresses.directory import MOST_NEAR_MISSES, Directory
from jrtjax.travel.addresses.parts import Parts, parts_of
from jrtjax.travel.addresses.spelling import Words, postcode_key, words


def address_key(address: Address) -> tuple[Words, Words, Words, str]:
    """The same for addresses that differ only in their spelling, and so share a row of the book."""
    text, name = words(address.text), words(address.name)
    return text, () if name == text else name, words(address.city), postcode_key(address.postcode)


class Finder:
    """`on_map` is called only for an address that the book has no certain match for."""

    def __init__(self, book: Sequence[BookEntry], on_map: Callable[[], Directory] | None = None) -> None:
        listings = list(map(_listing, book))
        # A row copied from the map answers only for its own wording: the map knows better what else fits.
        own = [listing for entry, listing in zip(book, listings, strict=True) if not (entry.copied and on_map)]
        self._book, self._on_map = Directory(own), on_map
        self._rows = defaultdict(list)
        for entry, listing in zip(book, listings, strict=True):
            self._rows[address_key(entry.address)].append(listing)

    def in_book(self, address: Address) -> bool:
        match = self._listed(address, [self._book])
        return match is not None and match.certainty is Certainty.CERTAIN

    def find(self, address: Address) -> Match:
        return self._listed(address, self._directories()) or self._nearest(parts_of(address))

    def _listed(self, address: Address, directories: Iterable[Directory]) -> Match | None:
        """A certain match, or else the first doubtful one, if the address or its name is listed at all."""
        # However odd its wording, the row that a person completed for this same address is used.
        if len({row.place for row in self._rows.get(address_key(address), [])}) == 1:
            return Match(Certainty.CERTAIN, self._rows[address_key(address)][0])
        parts, doubtful = parts_of(address), []
        for directory in directories:
            for match in self._searches(directory, address, parts):
                if match.certainty is Certainty.CERTAIN:
                    return match
                if match.certainty is not Certainty.NOT_FOUND:
                    doubtful.append(match)
            # The map is not asked about an address that is ambiguous in the agency's own book.
            if any(match.certainty is Certainty.AMBIGUOUS for match in doubtful):
                break
        return doubtful[0] if doubtful else None

    def _directories(self) -> Iterator[Directory]:
        yield self._book
        if self._on_map:
            yield self._on_map()

    def _searches(self, directory: Directory, address: Address, parts: Parts) -> Iterator[Match]:
        yield directory.by_address(parts)
        # A name may look like an address, as "Pier 5" and "7 Eleven" do.
        yield directory.by_name(address.text, parts._replace(number="", town=address.city))
        for name in dict.fromkeys(filter(None, (parts.name, address.name))):
            match = directory.by_name(name, parts)
            # A chain has many branches, so a name outweighs an address only where the book gives the name alone.
            decides = directory is self._book and match.best and not match.best.street
            if match.certainty is Certainty.CERTAIN and parts.number and not decides:
                match = Match(Certainty.LIKELY, match.best, "the name is listed, but not at this address")
            if match.certainty is not Certainty.AMBIGUOUS or not parts.number:
                yield match

    def _nearest(self, parts: Parts) -> Match:
        # The map's suggestions go first, because it knows more of a street's houses.
        matches = [directory.near_misses(parts) for directory in self._directories()][::-1]
        first = max(matches, key=lambda match: (match.best is not None, bool(match.others)))
        others = (one for match in matches for one in (match.best, *match.others) if one and one != first.best)
        return replace(first, others=tuple(dict.fromkeys(others))[:MOST_NEAR_MISSES])


@functools.lru_cache(maxsize=100_000)
def _listing(entry: BookEntry) -> Listing:
    parts, address = parts_of(entry.address), entry.address
    name = address.name or parts.name
    return Listing(entry.place.lat, entry.place.lon, parts.number, parts.street, name, parts.town, parts.postcode)
