"""The places of stops that bookings give in words."""

import functools
import os
import warnings
from collections.abc import Callable, Sequence

from jrtjax.files.address_book import parse_book
from jrtjax.files.matrix_file import matrix_names
from jrtjax.files.text import read_bytes
from jrtjax.problem.geography.addresses import BookEntry, Certainty, Match
from jrtjax.problem.geography.travel import TravelSettings
from jrtjax.problem.limits import MAX_BOOKINGS_BYTES
from jrtjax.problem.messages import shown
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Address, Place
from jrtjax.travel.addresses.directory import Directory
from jrtjax.travel.addresses.finder import Finder
from jrtjax.travel.addresses.spelling import Words, words

Progress = Callable[[str], None] | None


def locate(addresses: Sequence[Address], service: Service, progress: Progress = None) -> dict[Address, Place | str]:
    """Each address's place, or why it has none that is certain."""
    settings, book = service.travel, service.travel.address_book or ""
    exists = os.path.lexists(book)
    if book and not exists and not settings.matrix:
        warnings.warn(f"the address book {book} does not exist yet; `jrtjax places` writes it", stacklevel=1)
    finder = Finder(_entries(book, read_bytes(book, MAX_BOOKINGS_BYTES)) if exists else (), on_map(settings, progress))
    in_matrix = _MatrixNames(settings.matrix) if settings.matrix else None

    def place_of(address: Address) -> Place | str:
        match, key = finder.find(address), in_matrix.key(address) if in_matrix else _label(address)
        if match.certainty is Certainty.CERTAIN and match.best:
            return Place(match.best.lat, match.best.lon, key)
        return Place.named(key) if in_matrix and in_matrix.names else _cause(address, match, settings)

    return {address: place_of(address) for address in addresses}


def on_map(settings: TravelSettings, progress: Progress) -> Callable[[], Directory] | None:
    """The map's addresses, which are opened only if the book lacks one."""

    @functools.cache
    def opened() -> Directory:
        from jrtjax.api.maps import open_map

        return open_map(settings, progress).directory

    return opened if settings.map else None


# Each day of a history, and each booking at the desk, asks for the same book.
@functools.lru_cache(maxsize=1)
def _entries(path: str, content: bytes) -> list[BookEntry]:
    return parse_book(content, path).entries()


class _MatrixNames:
    def __init__(self, path: str) -> None:
        self.names = matrix_names(path)
        self._respelt: dict[Words, list[str]] = {}
        for name in self.names:
            self._respelt.setdefault(words(name), []).append(name)

    def key(self, address: Address) -> str:
        """The matrix's own name for a stop. One that it lacks is reported with the missing times."""
        texts = [text for text in (f"{address.text}, {address.city}", address.text, address.name) if text]
        exact = (text for text in texts if text in self.names)
        respelt = (names[0] for text in texts if len(names := self._respelt.get(words(text), [])) == 1)
        return next(exact, None) or next(respelt, address.text)


def _label(address: Address) -> str:
    """What a driver reads."""
    return f"{address.name}, {address.text}" if address.name and address.name not in address.text else address.text


def _cause(address: Address, match: Match, settings: TravelSettings) -> str:
    text = shown(address.text)
    if not settings.map and not settings.address_book:
        return f"{text} has no coordinates; give travel.map, travel.address_book or a travel.matrix of named places"
    if match.best:
        finding = f"may be {shown(match.best.label)}, but {match.doubt}"
    elif match.certainty is Certainty.AMBIGUOUS:
        finding = f"is ambiguous: {match.doubt}"
    else:
        sources = ["in the address book"] * bool(settings.address_book) + ["on the map"] * bool(settings.map)
        finding = f"is not {' or '.join(sources)}"
    return f"{text} {finding}; run `jrtjax places`, and complete the address book"
