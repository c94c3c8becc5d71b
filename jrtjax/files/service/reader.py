"""The service file: an agency's rules, in TOML."""

import os
from pathlib import Path

from jrtjax.files.keys import Keys, given, read_toml
from jrtjax.files.service.bookings import read_booking_format
from jrtjax.files.service.fleet import read_fleet
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.errors import InputError
from jrtjax.problem.messages import refuse
from jrtjax.problem.service import Service, TripRules
from jrtjax.problem.travel import TravelSettings

FORMAT_VERSION = 1


def read_service(path: str | os.PathLike[str]) -> Service:
    """Read a service file. All its faults are reported at once, as one InputError."""
    document = Keys(read_toml(path, FORMAT_VERSION))
    vehicle_types, trips_per_vehicle = read_fleet(document)
    rules = _trip_rules(document.section("trips"))
    travel = _travel(document.section("travel"), Path(path).absolute().parent)
    bookings = read_booking_format(document)
    refuse(str(path), document.faults())
    try:
        return Service(vehicle_types, rules, travel, trips_per_vehicle, bookings)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _trip_rules(keys: Keys) -> TripRules:
    fields = given(
        dwell=keys.duration("dwell_minutes", MINUTE),
        all_or_nothing=keys.get("all_or_nothing", bool),
        legs_in_order=keys.get("legs_in_order", bool),
        max_ride=keys.duration("max_ride_minutes", MINUTE, round_down=True),
        ride_factor=keys.number("max_ride_factor", 1, 1000),
        ride_extra=keys.duration("max_ride_extra_minutes", MINUTE, round_down=True),
    )
    return TripRules(**fields)


def _travel(keys: Keys, folder: Path) -> TravelSettings:
    fields = given(
        speed_kmh=keys.number("speed_kmh", 0.1, 100_000),
        road_factor=keys.number("road_factor", 0.01, 100),
        matrix=_path(keys, "matrix", folder),
        osrm_url=keys.get("osrm_url", str),
        osrm_block=keys.number("osrm_block", 1, 2000, int),
        osrm_timeout=keys.number("osrm_timeout_seconds", 0.01, 3600),
        osrm_cache=_path(keys, "osrm_cache", folder) or (str(folder / "osrm-cache") if "osrm_url" in keys else None),
        max_snap_meters=keys.number("max_snap_meters", 0, 100_000),
    )
    if "osrm_url" in fields and not fields["osrm_url"].startswith(("http://", "https://")):
        keys.wrong("osrm_url", 'an address such as "http://127.0.0.1:5000"')
    if "matrix" in fields and fields.pop("osrm_url", None):
        keys.note("give travel.matrix or travel.osrm_url, not both")
    return TravelSettings(**fields)


def _path(keys: Keys, key: str, folder: Path) -> str | None:
    """A relative path starts from the service file, so that the two can move together."""
    text = keys.get(key, str)
    if text is None:
        return None
    if not text or not text.isprintable():
        keys.wrong(key, "a path; write one with backslashes in single quotes")
        return None
    return str(folder / os.path.expanduser(text))
