"""A rider's name and phone, for messages and lists."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from jrtjax.problem.trips import Trip

_WHOSE = "(rider|client|passenger|customer|patient|member)?"
_HEADERS = {
    "name": re.compile(f"{_WHOSE}s?(full|first|last|given|family|sur|fore)?name|{_WHOSE}(first|last)?"),
    "phone": re.compile(f"{_WHOSE}s?(home|cell|mobile|contact)?((tele)?phone|tel|cell|mobile)(number|no)?"),
    "notes": re.compile("(driver|trip)?s?notes?"),
}


class Contact(NamedTuple):
    name: str
    phone: str


@lru_cache(maxsize=256)
def meaning_of(header: str) -> str | None:
    """Whether a column for the manifests holds a `name` or a part of one, a `phone` or `notes`."""
    letters = re.sub("[^a-z]", "", header.lower())
    is_id = "#" in header and "phone" not in letters
    return next((kind for kind, form in _HEADERS.items() if letters and not is_id and form.fullmatch(letters)), None)


def header_for(meaning: str, printed: Iterable[str]) -> str:
    """The agency's own header, if it has just one of that meaning, so that a call and an export fill one column."""
    own = [header for header in printed if meaning_of(header) == meaning]
    return own[0] if len(own) == 1 else meaning.capitalize()


def contact_of(trip: Trip, on_record: tuple[str, str] | None) -> Contact:
    """The booking's own columns come first, then the rider's record. With no name, an id stands in."""
    name = " ".join(text for header, text in trip.printed if meaning_of(header) == "name")
    phone = next((text for header, text in trip.printed if meaning_of(header) == "phone"), "")
    recorded_name, recorded_phone = on_record or ("", "")
    return Contact(name or recorded_name or trip.rider_id or trip.trip_id, phone or recorded_phone)
