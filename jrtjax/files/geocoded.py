"""A geocoder's answers: a table like the address book's, or the US Census Bureau's batch file, which has no header."""

import csv
from contextlib import suppress
from typing import NamedTuple

from jrtjax.files.address_book import read_book
from jrtjax.files.tables.cells import header_key, parse_decimal
from jrtjax.files.text import read_text
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.addresses import BookEntry
from jrtjax.problem.limits import MAX_BOOKINGS_BYTES
from jrtjax.problem.trips import Address, Place

_PRECISION_HEADERS = {"accuracytype", "resulttype", "locationtype", "matchtype", "addrtype", "precision", "layer"}
# A geocoder that misses the house answers with the middle of its street or town.
_ROUGH = {
    *("street", "streetcenter", "streetname", "geometriccenter", "approximate", "nonexact", "place", "locality"),
    *(
        "city",
        "municipality",
        "suburb",
        "district",
        "county",
        "state",
        "region",
        "country",
        "postcode",
        "postal",
        "zip",
    ),
}


class Geocoded(NamedTuple):
    """The answers that the geocoder holds to be the very house, and those that it does not."""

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
    precision = [at for at, header in enumerate(table.header) if header_key(header) in _PRECISION_HEADERS]
    for row in table.rows:
        # Geocoders mark a failure in many ways, such as with zeros.
        with suppress(InputError):
            if (address := table.address(row)) and (place := table.place(row)):
                rough = any(header_key(row.cells[at]) in _ROUGH for at in precision)
                (found.rough if rough else found.exact).append(BookEntry(address, place))
    return found


def _census(path: str) -> Geocoded:
    found = Geocoded([], [])
    with suppress(InputError, csv.Error):
        for cells in csv.reader(read_text(path, MAX_BOOKINGS_BYTES).splitlines()):
            if len(cells) > 5 and cells[1] and cells[2] == "Match" and cells[5].count(",") == 1:
                lon, lat = map(parse_decimal, cells[5].split(","))
                entry = BookEntry(Address(cells[1]), Place(lat, lon))
                (found.exact if cells[3] == "Exact" else found.rough).append(entry)
    return found
