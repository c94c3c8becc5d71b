"""A user's own travel times: a square table, or a list with one pair to a row."""

import functools
import math
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from jrtjax.files.tables.cells import cell_text, header_key, is_blank, parse_decimal, parse_number
from jrtjax.files.tables.table import Cells, Table, find_table
from jrtjax.files.text import read_bytes
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.travel import Gap
from jrtjax.problem.limits import HORIZON, MAX_MATRIX_BYTES, MAX_PLACES
from jrtjax.problem.messages import shown
from jrtjax.problem.trips import Place

_BATCH = 300
_UNITS = {"seconds": 1, "minutes": 60}
_NAMED, _LOCATED = ("from", "to"), ("fromlat", "fromlon", "tolat", "tolon")
_NO_ROAD = ("inf", "infinity", "\N{INFINITY}", "unreachable")
_THOUSANDS = re.compile(r"[1-9][0-9]?\.[0-9]{3}(,[0-9]+)?")
_FORMS = (
    'needs a header "from,to,seconds" or "from_lat,from_lon,to_lat,to_lon,seconds", or for a square table '
    '"seconds" and then the places. "minutes" may stand for "seconds"'
)


@dataclass(frozen=True)
class _Matrix:
    """`shifted` holds each time less Gap.MISSING, so that the zeros of memory never touched mean a missing pair."""

    rows: dict[Hashable, int]
    shifted: NDArray[np.int32]
    by_name: bool


def read_matrix(path: str, places: Sequence[Place]) -> NDArray[np.int32]:
    """Seconds between the places, rounded up, with a Gap where the file gives none. Staying in place takes no time."""
    matrix = _parsed(read_bytes(path, MAX_MATRIX_BYTES), path)
    unnamed = "names its places, so give every trip a pickup_place and a dropoff_place, and each depot a place"
    require(not matrix.by_name or any(place.key for place in places), f"{path} {unnamed}")
    keys = [place.key if matrix.by_name else _point(place.lat, place.lon) for place in places]
    rows = np.array([matrix.rows.get(key, -1) for key in keys])
    seconds = matrix.shifted[np.ix_(rows, rows)]
    seconds += np.int32(Gap.MISSING)
    seconds[(rows[:, None] == rows) & (rows >= 0)] = 0
    np.fill_diagonal(seconds, 0)
    return seconds


def matrix_names(path: str) -> set[str]:
    """The names of the matrix's places, or none if it gives them by their coordinates."""
    matrix = _parsed(read_bytes(path, MAX_MATRIX_BYTES), path)
    return set(map(str, matrix.rows)) if matrix.by_name else set()


# Windows, the solve and each day of a history all ask for the same file.
@functools.lru_cache(maxsize=1)
def _parsed(content: bytes, name: str) -> _Matrix:
    table = find_table(content, name, _likeness)
    require(table.header, f"{name} {_FORMS}")
    keys = list(map(header_key, table.header))
    unit = next(key for key in keys if key in _UNITS)
    pointed: set[bool] = set()

    @functools.lru_cache(maxsize=200_000)
    def seconds(cell: object) -> int:
        if isinstance(cell, str) and "." in cell and unit == "seconds":
            pointed.add(bool(_THOUSANDS.fullmatch(cell.strip())))
        return _seconds(cell_text(cell), _UNITS[unit])

    ends = next((ends for ends in (_NAMED, _LOCATED) if set(ends) <= set(keys)), ())
    positions = [keys.index(key) for key in (*ends, unit)]
    matrix = _listed(table, positions, seconds) if ends else _square(table, positions[0], seconds)
    require(pointed != {True}, f"{name}: times such as 1.300 are ambiguous; write them with no thousands separator")
    return matrix


def _likeness(cells: list[str]) -> int:
    keys = list(map(header_key, cells[:50]))
    if _UNITS.keys().isdisjoint(keys):
        return 0
    if set(_NAMED) <= set(keys) or set(_LOCATED) <= set(keys):
        return 2
    named = [key for key in keys if key]
    return int(named[0] in _UNITS and len(named) > 1)


def _square(table: Table, corner: int, seconds: Callable[[object], int]) -> _Matrix:
    names = table.header[corner + 1 :]
    while not names[-1]:
        names.pop()
    rows: dict[Hashable, int] = {name: row for row, name in enumerate(names)}
    require(len(rows) == len(names) and all(names), f"{table.name}: a place in the header is repeated or has no name")
    shifted, seen = _blank(table, len(rows)), set()
    for number, cells in table.rows:
        if not any(map(cell_text, cells)):
            continue
        name, where = cell_text(cells[corner]) if corner < len(cells) else "", f"{table.name}: row {number}"
        require(name in rows and name not in seen, f"{where}: {shown(name)} is repeated, or is not in the header")
        times, beyond = cells[corner + 1 :][: len(names)], cells[corner + 1 + len(names) :]
        require(not any(map(cell_text, beyond)), f"{where} has more cells than the header")
        seen.add(name)
        shifted[rows[name], : len(times)] = np.fromiter(map(seconds, times), np.int32) - Gap.MISSING
    return _Matrix(rows, shifted, by_name=True)


def _listed(table: Table, positions: list[int], seconds: Callable[[object], int]) -> _Matrix:
    rows: dict[Hashable, int] = {}

    @functools.lru_cache(maxsize=4 * MAX_PLACES)
    def row_of(*cells: object) -> int:
        texts = list(map(cell_text, cells))
        try:
            key = texts[0] if len(texts) == 1 else _point(*map(parse_decimal, texts))
        except InputError:
            return -1
        return rows.setdefault(key, len(rows)) if key else -1

    found, half = [np.empty((3, 0), dtype=np.int32)], len(positions) // 2
    while len(rows) <= MAX_PLACES and (batch := list(islice(table.rows, _BATCH))):
        columns = _columns(table, batch, positions)
        fields = map(row_of, *columns[:half]), map(row_of, *columns[half:-1]), map(seconds, columns[-1])
        triples = np.array([np.fromiter(field, np.int32) for field in fields])
        placed = (triples[:2] >= 0).all(axis=0)
        for number, cells in (batch[at] for at in np.flatnonzero(~placed)):
            require(not any(map(cell_text, cells)), f"{table.name}: row {number}: a place is missing or unreadable")
        found.append(triples[:, placed])
    shifted = _blank(table, len(rows))
    origins, destinations, times = np.concatenate(found, axis=1)
    shifted[origins, destinations] = times - Gap.MISSING
    at_odds = shifted[origins, destinations] != times - Gap.MISSING
    shifted[origins[at_odds], destinations[at_odds]] = Gap.GIVEN_TWICE - Gap.MISSING
    return _Matrix(rows, shifted, by_name=half == 1)


def _columns(table: Table, batch: list[tuple[int, Cells]], positions: list[int]) -> list[list[object]]:
    """Whole columns can be converted with no Python step for each of a million rows."""
    width = len(table.header)
    even = [cells if len(cells) == width else _evened(table, number, cells) for number, cells in batch]
    return [list(map(itemgetter(position), even)) for position in positions]


def _evened(table: Table, number: int, cells: Cells) -> Cells:
    width = len(table.header)
    require(not any(map(cell_text, cells[width:])), f"{table.name}: row {number} has more cells than the header")
    return [*cells, *[""] * (width - len(cells))]


def _blank(table: Table, count: int) -> NDArray[np.int32]:
    """An empty matrix, with an extra row and column that stand for the places that the file lacks."""
    require(count <= MAX_PLACES, f"{table.name} passes the limit of {MAX_PLACES:,} places")
    return np.zeros((count + 1, count + 1), dtype=np.int32)


def _point(lat: float, lon: float) -> tuple[float, float]:
    return round(lat, 6), round(lon, 6)


def _seconds(text: str, unit: int) -> int:
    if is_blank(text):
        return Gap.MISSING
    try:
        value = math.inf if text.lower() in _NO_ROAD else round(parse_number(text) * unit, 6)
    except InputError:
        return Gap.NOT_A_NUMBER
    # Routing engines write a huge number where there is no road.
    return Gap.NEGATIVE if value < 0 else Gap.UNREACHABLE if value > HORIZON else math.ceil(value)
