"""Bringing the address book up to date with a table of bookings."""

import os
import threading
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from jrtjax.api.addresses import Progress, on_map
from jrtjax.api.inputs import open_trips
from jrtjax.files.address_book import AddressBook, read_book
from jrtjax.files.geocoded import read_geocoded
from jrtjax.problem.errors import require
from jrtjax.problem.geography.addresses import Certainty, Listing, Match
from jrtjax.problem.screening.locations import misplaced
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Address, Place
from jrtjax.travel.addresses.finder import Finder, address_key

IN_BOOK, GEOCODER = "already in the book", "geocoder"
_CHOSEN = "chosen"
_editing = threading.Lock()


@dataclass(frozen=True)
class BookUpdate:
    """`counts` are of distinct addresses, by IN_BOOK, GEOCODER or their Certainty."""

    path: str
    counts: Counter[str]
    written: bool


def update_book(
    source: Any, service: Service, *, fill: str | os.PathLike[str] | None = None, progress: Progress = None
) -> BookUpdate:
    """Add a row for each address that the book lacks, and search again for those of its rows that have no place.

    `fill` is a geocoder's file, which is tried for whatever the book and the map leave in doubt.
    """
    book = _writable_book(service)
    finder = Finder(book.entries(), on_map(service.travel, progress))
    geocoder = _Geocoder(os.fspath(fill), service) if fill else None

    open_rows = {address: row for row in book.rows if (address := book.address(row)) and not book.place(row)}
    counts, matches = Counter[str](), {}
    for address in _distinct([*open_rows, *open_trips(source, service).addresses()]):
        if finder.in_book(address) and address not in open_rows:
            counts[IN_BOOK] += 1
            continue
        match, origin = finder.find(address), ""
        if geocoder and match.certainty is not Certainty.CERTAIN and (answer := geocoder.find(address, match)):
            match, origin = answer, GEOCODER
        matches[address] = match, origin
        counts[origin if origin and match.certainty is Certainty.CERTAIN else match.certainty] += 1
    # Those that need a person come first.
    for address in sorted(matches, key=lambda address: matches[address][0].certainty is Certainty.CERTAIN):
        row, (match, origin) = open_rows.get(address) or book.add(address), matches[address]
        # A geocoder's suggestion outlasts the run that made it.
        if origin or match.certainty is Certainty.CERTAIN or book.cell(row, "why") != _Geocoder.ROUGH:
            book.record(row, match, origin)
    if matches:
        book.write()
    return BookUpdate(book.path, counts, bool(matches))


def suggestions(address: Address, service: Service) -> list[Listing]:
    """The places that the address book and the map suggest for an address, the likeliest first."""
    path = service.travel.address_book or ""
    match = Finder(read_book(path).entries() if os.path.lexists(path) else (), on_map(service.travel, None)).find(
        address
    )
    return [listing for listing in (match.best, *match.others) if listing]


def add_to_book(address: Address, place: Place, service: Service) -> None:
    """Store the place that a person chose for an address. It replaces any that the book had for the same wording."""
    require(address.text.strip(), "the address is empty")
    require(0 < abs(place.lat) <= 90 and 0 < abs(place.lon) <= 180, "the coordinates are not degrees")
    far = misplaced([place], service)
    require(not far, far.get(place, ""))
    with _editing:
        book = _writable_book(service)
        rows = [row for row in book.rows if (own := book.address(row)) and address_key(own) == address_key(address)]
        for row in rows or [book.add(address)]:
            book.record(row, Match(Certainty.CERTAIN, Listing(place.lat, place.lon)), _CHOSEN)
        book.write()


def _writable_book(service: Service) -> AddressBook:
    path = service.travel.address_book or ""
    require(path, 'name the book in the service file: address_book = "places.csv" under [travel]')
    book = read_book(path) if os.path.lexists(path) else AddressBook(path)
    require(book.rewritable, f"{book.path} can be added to only as a CSV file, with its header on the first row")
    return book


def _distinct(addresses: Iterable[Address]) -> list[Address]:
    first: dict[object, Address] = {}
    for address in addresses:
        first.setdefault(address_key(address), address)
    return list(first.values())


class _Geocoder:
    ROUGH = "the geocoder did not find the very house"

    def __init__(self, path: str, service: Service) -> None:
        self._exact, self._rough = map(Finder, read_geocoded(path))
        self._service = service

    def find(self, address: Address, earlier: Match) -> Match | None:
        """The geocoder's answer, if that is better than the map's."""
        exact, rough = self._exact.find(address), self._rough.find(address)
        if exact.certainty is Certainty.CERTAIN and exact.best:
            if far := misplaced([exact.best.place], self._service):
                return replace(earlier, doubt=f"the geocoder's answer {far[exact.best.place]}")
            return exact
        if rough.certainty is Certainty.CERTAIN and not earlier.best:
            return Match(Certainty.LIKELY, rough.best, self.ROUGH, earlier.others)
        return None
