"""The address book: a table of places that people edit, and that `jrtjax places` adds to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from jrtjax.files.atomic import write_atomically
from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.files.tables.cells import cell_text, header_key, is_blank, is_number, parse_decimal, parse_flag
from jrtjax.files.tables.table import find_table
from jrtjax.files.text import read_bytes
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.addresses import BookEntry, Certainty, Listing, Match
from jrtjax.problem.limits import MAX_BOOKINGS_BYTES
from jrtjax.problem.messages import refuse, shown
from jrtjax.problem.trips import Address, Place

# Our columns, in the order of a new book, each with the other headers that are taken for it.
_HEADERS = {
    "address": "streetaddress fulladdress inputaddress address1 addressline1 addr query input search street",
    "name": "place placename location locationname site facility",
    "city": "town municipality",
    "postcode": "zip zipcode postalcode",
    "lat": "latitude y geocodiolatitude",
    "lon": "longitude lng long x geocodiolongitude",
    **dict.fromkeys(("accept", "match", "why", "found", "found_lat", "found_lon", "near_misses"), ""),
}
_NUMBER_HEADERS = ("housenumber", "streetnumber", "number")
_COORDINATES = ("lat", "lon", "found_lat", "found_lon")
_PAIR = re.compile(r"\(?([-+]?\d+\.\d+)[,;\s]+([-+]?\d+\.\d+)\)?")
# What keeps a spreadsheet from taking text for a number or a formula.
_TEXT_MARK = re.compile(r"^'(?![^\W\d])")


@dataclass
class BookRow:
    """`cells` are in the order of the book's header."""

    number: int
    cells: list[str]


@dataclass
class AddressBook:
    """Holds every cell of the file, so that writing it again loses none."""

    path: str
    header: list[str] = field(default_factory=list)
    rows: list[BookRow] = field(default_factory=list)
    rewritable: bool = True

    def __post_init__(self) -> None:
        keys = list(map(header_key, self.header))
        self._positions = {column: _positions(keys, column) for column in _HEADERS}
        # A street and its number may be in two columns.
        split = [keys[at] for at in self._positions["address"][:1]] == ["street"]
        self._number = next((keys.index(key) for key in _NUMBER_HEADERS if split and key in keys), None)

    def cell(self, row: BookRow, column: str) -> str:
        """A geocoder adds its coordinates to a copy of the book, so the first that are filled count."""
        positions = self._positions[column] if column in _COORDINATES else self._positions[column][:1]
        return next((row.cells[at] for at in positions if not is_blank(row.cells[at])), "")

    def address(self, row: BookRow) -> Address | None:
        text, name, city, postcode = (self.cell(row, column) for column in ("address", "name", "city", "postcode"))
        if text and self._number is not None:
            text = f"{row.cells[self._number]} {text}".strip()
        return Address(text or name, name if text else "", city, postcode) if text or name else None

    def place(self, row: BookRow) -> Place | None:
        """Where the row's own coordinates say, or else the suggestion if it was accepted."""
        place, accept = self._point(row, "lat", "lon"), self.cell(row, "accept")
        try:
            if place or not accept or not parse_flag(accept):
                return place
        except InputError as error:
            raise InputError(f"column 'accept': {shown(accept)} {error}") from error
        place = self._point(row, "found_lat", "found_lon")
        require(place, "is accepted, but has no suggestion; fill in lat and lon")
        return place

    def entries(self) -> list[BookEntry]:
        entries, faults = [], []
        for row in self.rows:
            try:
                if place := self.place(row):
                    if not (address := self.address(row)):
                        raise InputError("has coordinates, but no address or name")
                    certain = self.cell(row, "match") == Certainty.CERTAIN
                    entries.append(BookEntry(address, place, certain and place == self._point(row, *_COORDINATES[2:])))
            except InputError as error:
                faults.append(f"row {row.number} {error}")
        refuse(self.path, faults)
        return entries

    def add(self, address: Address) -> BookRow:
        self.rows.append(row := BookRow(len(self.rows) + 2, [""] * len(self.header)))
        self._set(row, address=address.text, name=address.name, city=address.city, postcode=address.postcode)
        return row

    def record(self, row: BookRow, match: Match, source: str = "") -> None:
        """Only a certain match fills `lat` and `lon`. `source` is given for one that is not the map's."""
        lat, lon = (f"{degrees:.7f}" for degrees in match.best[:2]) if match.best else ("", "")
        certain = match.certainty is Certainty.CERTAIN
        self._set(row, lat=lat if certain else "", lon=lon if certain else "", found_lat=lat, found_lon=lon)
        self._set(row, match=source if certain and source else match.certainty, why=match.doubt)
        self._set(row, found=match.best.label if match.best else "", near_misses=" | ".join(map(_near, match.others)))

    def write(self) -> None:
        numeric = {at for column in _COORDINATES for at in self._positions[column]}
        rows = [
            [parse_decimal(cell) if at in numeric and is_number(cell) else cell for at, cell in enumerate(row.cells)]
            for row in self.rows
        ]
        write_atomically(self.path, csv_bytes(self.header, rows))

    def _set(self, row: BookRow, **cells: str) -> None:
        for column, text in cells.items():
            if not self._positions[column]:
                self._add_columns()
            row.cells[self._positions[column][0]] = text

    def _add_columns(self) -> None:
        for column in (column for column, positions in self._positions.items() if not positions):
            self._positions[column] = [len(self.header)]
            self.header.append(column)
            for row in self.rows:
                row.cells.append("")

    def _point(self, row: BookRow, *columns: str) -> Place | None:
        texts = [self.cell(row, column) for column in columns]
        if not any(texts):
            return None
        # Web maps copy both numbers as one.
        if not texts[1] and (pair := _PAIR.fullmatch(texts[0])):
            texts = list(pair.groups())
        lat, lon = (_degrees(*cell) for cell in zip(columns, texts, (90, 180), strict=True))
        return Place(lat, lon)


def read_book(path: str) -> AddressBook:
    return parse_book(read_bytes(path, MAX_BOOKINGS_BYTES), path)


def parse_book(content: bytes, path: str) -> AddressBook:
    table = find_table(content, path, _likeness)
    require(table.header, f'{path} needs a header with "address" or "name", and with "lat" and "lon"')
    rows = [BookRow(number, [_TEXT_MARK.sub("", cell_text(cell)) for cell in cells]) for number, cells in table.rows]
    width, has_title = len(table.header), bool(rows) and rows[0].number > 2
    slipped = [f"row {row.number} has more cells than the header" for row in rows if any(row.cells[width:])]
    refuse(path, slipped, "An address with a comma in it needs quotes round it.")
    rows = [BookRow(row.number, [*row.cells, *[""] * width][:width]) for row in rows if any(row.cells)]
    return AddressBook(path, table.header, rows, rewritable=table.is_text and not has_title)


def _positions(keys: Sequence[str], column: str) -> list[int]:
    names = header_key(column), *_HEADERS[column].split()
    return [at for name in names for at, key in enumerate(keys) if key == name]


def _likeness(cells: list[str]) -> int:
    keys = list(map(header_key, cells[:200]))
    has = {column for column in _HEADERS if _positions(keys, column)}
    return len(has) if has >= {"lat", "lon"} and has & {"address", "name"} else 0


def _degrees(column: str, text: str, most: int) -> float:
    where = f"column {shown(column)}:"
    require(text, f"{where} the value is missing")
    plain = text.removesuffix("\N{DEGREE SIGN}").replace("\N{MINUS SIGN}", "-")
    kind = "latitude" if most == 90 else "longitude"
    require(is_number(plain) and 0 < abs(parse_decimal(plain)) <= most, f"{where} {shown(text)} is not a {kind}")
    return parse_decimal(plain)


def _near(listing: Listing) -> str:
    return f"{listing.label} ({listing.lat:.6f}, {listing.lon:.6f})"
