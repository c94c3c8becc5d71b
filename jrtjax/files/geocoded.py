"""A geocoder's answers: a table like the address book's, or the US Census Bureau's batch file, which has no header."""

import csv
import re
from contextlib import suppress
from typing import NamedTuple

from jrtjax.files.address_book import read_book
from jrtjax.files.tables.cells import header_key, is_number, parse_decimal
from jrtjax.files.text import read_text
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.addresses import BookEntry
from jrtjax.problem.limits import MAX_BOOKINGS_BYTES
from jrtjax.problem.trips import Address, Place

_PRECISION_HEADERS = re.compile(
    "(geocodio|geocoder?|geocoding)?((accuracy|result|location|match|addr)(type|level|code)|accuracy(score)?|precision"
    "|layer|confidence)"
)
# The geocoders' words for a building, or for a house number's place along its street. A geocoder that misses the
# house answers with the middle of its street, postcode or town, and each has its own words for that.
_EXACT = {
    *("rooftop", "point", "parcel", "entrance", "building", "house", "housenumber", "premise", "subpremise"),
    *("address", "pointaddress", "subaddress", "streetaddress", "venue", "amenity", "poi"),
    *(
        "interpolated",
        "rangeinterpolated",
        "rangeinterpolation",
        "addressrange",
        "exact",
        "fullmatch",
        "matchbybuilding",
    ),
}
# Geocodio advises against answers that score less, on a scale of 0 to 1.
_LEAST_SCORE = 0.8


class Geocoded(NamedTuple):
    """The answers that locate the address itself, and those that give only its street, postcode or town."""

    exact: list[BookEntry]
    rough: list[BookEntry]


def read_geocoded(path: str) -> Geocoded:
    try:
        found = _with_header(path)
    except InputError:
        if not any(found := _census(path)):
            raise
    require(any(found), f"{path} has no row with an address and its coordinates")
    return found


def _with_header(path: str) -> Geocoded:
    table, found = read_book(path), Geocoded([], [])
    precision = [at for at, header in enumerate(table.header) if _PRECISION_HEADERS.fullmatch(header_key(header))]
    for row in table.rows:
        # Geocoders mark a failure in many ways, such as with zeros.
        with suppress(InputError):
            if (address := table.address(row)) and (place := table.place(row)):
                marks = [row.cells[at] for at in precision if row.cells[at]]
                exact = all(map(_means_exact, marks)) if marks else not precision
                (found.exact if exact else found.rough).append(BookEntry(address, place))
    return found


def _means_exact(mark: str) -> bool:
    if not is_number(mark):
        return header_key(mark) in _EXACT
    score = parse_decimal(mark)
    return (score / 100 if score > 1 else score) >= _LEAST_SCORE


def _census(path: str) -> Geocoded:
    found = Geocoded([], [])
    with suppress(InputError, csv.Error):
        for cells in csv.reader(read_text(path, MAX_BOOKINGS_BYTES).splitlines()):
            if len(cells) > 5 and cells[1] and cells[2] == "Match" and cells[5].count(",") == 1:
                lon, lat = map(parse_decimal, cells[5].split(","))
                entry = BookEntry(Address(cells[1]), Place(lat, lon))
                (found.exact if cells[3] == "Exact" else found.rough).append(entry)
    return found
