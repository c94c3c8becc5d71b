"""The service file's [travel]: where travel times come from."""

import os
from itertools import pairwise
from pathlib import Path

from jrtjax.files.keys import Keys, given, is_kind
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.errors import InputError
from jrtjax.problem.geography.learned import Area, Corrections
from jrtjax.problem.geography.periods import Period
from jrtjax.problem.geography.travel import DISTANCE_UNITS, ROAD_SOURCES, TravelSettings

# A quarter of an hour each, for two days.
_MOST_PERIODS = 192
_MOST_ROWS = 500


def read_travel(keys: Keys, folder: Path) -> TravelSettings:
    fields = given(
        speed_kmh=keys.number("speed_kmh", 0.1, 100_000),
        road_factor=keys.number("road_factor", 0.01, 100),
        matrix=_path(keys, "matrix", folder),
        osrm_url=keys.get("osrm_url", str),
        osrm_block=keys.number("osrm_block", 1, 2000, int),
        osrm_timeout=keys.number("osrm_timeout_seconds", 0.01, 3600),
        osrm_cache=_path(keys, "osrm_cache", folder) or (str(folder / "osrm-cache") if "osrm_url" in keys else None),
        max_snap_meters=keys.number("max_snap_meters", 0, 100_000),
        map=_path(keys, "map", folder),
        map_cache=_path(keys, "map_cache", folder) or (str(folder / "map-cache") if "map" in keys else None),
        address_book=_path(keys, "address_book", folder),
        distance_unit=keys.choice("distance_unit", list(DISTANCE_UNITS)),
        periods=_periods(keys),
        corrections=_corrections(keys),
    )
    if "osrm_url" in fields and not fields["osrm_url"].startswith(("http://", "https://")):
        keys.wrong("osrm_url", 'an address such as "http://127.0.0.1:5000"')
    if "matrix" in fields and fields.pop("osrm_url", None):
        keys.note("give travel.matrix or travel.osrm_url, not both")
    if fields.keys() & {"matrix", "osrm_url"} and fields.pop("map", None):
        keys.note(f"give only one of {ROAD_SOURCES}")
    return TravelSettings(**fields)


def _periods(keys: Keys) -> tuple[Period, ...]:
    """The periods in order, or none if a fault has been noted."""
    periods: dict[str, Period] = {}
    for own in keys.sections("periods", _MOST_PERIODS):
        own.need("start", "end", "factor")
        start, end, factor = own.clock("start"), own.clock("end"), own.number("factor", 0.1, 10)
        if start is None or end is None or factor is None:
            continue
        if start < end:
            periods[own.prefix.rstrip(".")] = Period(start, end, float(factor))
        else:
            own.note(f'{own.prefix}end is not after its start; write 1 am of the next day as "25:00"')
    in_order = sorted(periods, key=lambda name: periods[name].start)
    overlaps = [(first, second) for first, second in pairwise(in_order) if periods[second].start < periods[first].end]
    for first, second in overlaps:
        keys.note(f"{first} and {second} overlap; one may start when the other ends")
    return () if overlaps else tuple(periods[name] for name in in_order)


def _corrections(keys: Keys) -> Corrections | None:
    curve = _rows(keys, "curve", 2, "pairs of minutes, such as [[2, 4], [20, 21]]")
    areas = _rows(keys, "areas", 3, "rows of latitude, longitude and factor, such as [[35.04, -85.31, 1.2]]")
    directions = keys.get("directions", list, "a list of factors") or []
    if not all(is_kind(factor, float) for factor in directions):
        keys.wrong("directions", "a list of factors")
    elif curve or areas or directions:
        seconds = tuple((before * MINUTE, after * MINUTE) for before, after in curve)
        try:
            return Corrections(seconds, tuple(directions), tuple(Area(*row) for row in areas))
        except InputError as error:
            keys.note(str(error))
    return None


def _rows(keys: Keys, key: str, width: int, expected: str) -> list[list[float]]:
    rows = keys.get(key, list, expected) or []
    numeric = (isinstance(row, list) and len(row) == width and all(is_kind(x, float) for x in row) for row in rows)
    if len(rows) <= _MOST_ROWS and all(numeric):
        return rows
    keys.wrong(key, f"at most {_MOST_ROWS} {expected}")
    return []


def _path(keys: Keys, key: str, folder: Path) -> str | None:
    """A relative path starts from the service file, so that the two can move together."""
    text = keys.get(key, str)
    if text is None:
        return None
    if not text or not text.isprintable():
        keys.wrong(key, "a path; write one with backslashes in single quotes")
        return None
    return str(folder / os.path.expanduser(text))
