"""Places that are known by their address or name, and what a search for one finds."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from jrtjax.problem.trips import Address, Place


class Listing(NamedTuple):
    """A place in the address book or on the map. It has a street, a name or both, spelt as their source does."""

    lat: float
    lon: float
    number: str = ""
    street: str = ""
    name: str = ""
    city: str = ""
    postcode: str = ""

    @property
    def place(self) -> Place:
        return Place(self.lat, self.lon)

    @property
    def label(self) -> str:
        parts = self.name, f"{self.number} {self.street}".strip(), f"{self.city} {self.postcode}".strip()
        return ", ".join(filter(None, parts))


class BookEntry(NamedTuple):
    """A row of the address book that has coordinates. They are `copied` if they are as the map gave them."""

    address: Address
    place: Place
    copied: bool = False


class Certainty(StrEnum):
    """Only a certain match is used without a person's confirmation."""

    CERTAIN = "certain"
    LIKELY = "likely"
    AMBIGUOUS = "ambiguous"
    NOT_FOUND = "not found"


@dataclass(frozen=True)
class Match:
    """`best` is the place found or suggested, `doubt` says why it is not certain, and `others` are the near misses."""

    certainty: Certainty
    best: Listing | None = None
    doubt: str = ""
    others: tuple[Listing, ...] = ()
