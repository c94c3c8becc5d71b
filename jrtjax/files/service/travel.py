"""The service file's [travel]: where travel times come from."""

import os
from pathlib import Path

from jrtjax.files.keys import Keys, given
from jrtjax.problem.travel import TravelSettings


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
