"""Opening the map that a service names: prepared once on disk, and opened once in a program."""

import os
import threading
import warnings
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from jrtjax.files.map_cache import Arrays, MapCache, packed_listings, unpacked_listings
from jrtjax.files.text import read_bytes
from jrtjax.problem.errors import InputError
from jrtjax.problem.geography.travel import TravelSettings
from jrtjax.problem.limits import MAX_MAP_BYTES
from jrtjax.travel.addresses.directory import Directory

try:
    from jrtjax.travel.maps.extract import read_extract
    from jrtjax.travel.maps.network import Network, build_network
    from jrtjax.travel.maps.road_map import RoadMap
except ImportError as error:
    raise InputError(f"travel.map needs the extra `maps`: pip install 'jrtjax[maps]' ({error})") from error

_opened: dict[tuple[object, ...], "OpenMap"] = {}
_opening = threading.Lock()


class OpenMap:
    def __init__(self, arrays: Arrays, name: str) -> None:
        self._listings = arrays["listings"]
        self.roads = RoadMap(Network(*(arrays[field] for field in Network._fields)), name)

    @cached_property
    def directory(self) -> Directory:
        return Directory(unpacked_listings(self._listings))


def open_map(settings: TravelSettings, progress: Callable[[str], None] | None = None) -> OpenMap:
    path = settings.map or ""
    try:
        status = os.stat(path)
    except OSError as error:
        raise InputError(f"cannot read the map {path}: {error.strerror or error}") from error
    key = os.path.abspath(path), settings.map_cache, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    with _opening:
        if key not in _opened:
            _opened.clear()
            _opened[key] = OpenMap(_prepared(path, settings.map_cache, progress), path)
        return _opened[key]


def _prepared(path: str, folder: str | None, progress: Callable[[str], None] | None) -> Arrays:
    def say(step: str) -> None:
        if progress:
            progress(f"preparing {Path(path).name}, once: {step}")

    content = read_bytes(path, MAX_MAP_BYTES)
    cache = MapCache(folder, path, content) if folder else None
    if cache and (arrays := cache.load([*Network._fields, "listings"])):
        return arrays
    say("reading it")
    extract = read_extract(content, path, say)
    arrays = {**build_network(extract, say)._asdict(), "listings": packed_listings(extract.listings)}
    try:
        if cache:
            cache.store(arrays)
    except InputError as error:
        warnings.warn(f"{error}; the map will be prepared at every run until travel.map_cache is set", stacklevel=1)
    return arrays
