"""Uploaded map files. They are named by their content, so that a past day's service still finds its own map."""

import hashlib
import re
from pathlib import Path

from jrtjax.files.atomic import write_atomically
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.geography.travel import TravelSettings

_FOLDER = "maps"


def stored_maps(data_folder: Path) -> list[str]:
    """Their paths from the data folder, as the service file names them."""
    return sorted(f"{_FOLDER}/{path.name}" for path in (data_folder / _FOLDER).glob("*.osm.pbf"))


def store_map(data_folder: Path, file_name: str, content: bytes) -> str:
    """Keep the map and prepare its road network. A file that is not a map is not kept."""
    from jrtjax.api.maps import open_map

    require(content, "the map file is empty")
    stem = re.sub(r"[^A-Za-z0-9]+", "-", file_name.partition(".")[0]).strip("-")[:40] or "map"
    name = f"{_FOLDER}/{stem}-{hashlib.sha256(content).hexdigest()[:8]}.osm.pbf"
    path = (data_folder / name).absolute()
    path.parent.mkdir(exist_ok=True)
    if not path.exists():
        write_atomically(path, content)
        try:
            open_map(TravelSettings(map=str(path), map_cache=str(path.parents[1] / "map-cache")))
        except InputError as error:
            path.unlink()
            raise InputError(str(error).replace(str(path), "that file")) from error
    return name
