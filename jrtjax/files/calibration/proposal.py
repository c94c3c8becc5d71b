"""A copy of a service file with learned values in place of its own. Its comments and other keys stay."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from jrtjax.files.text import read_text
from jrtjax.problem.clock import MINUTE, format_clock
from jrtjax.problem.geography.learned import Corrections
from jrtjax.problem.geography.travel import TravelSettings
from jrtjax.problem.limits import MAX_SETTINGS_BYTES

# By section and key. None removes a key.
Changes = Mapping[str, Mapping[str, Any]]
_PATHS = ("matrix", "osrm_cache", "map", "map_cache", "address_book")


def travel_keys(travel: TravelSettings) -> dict[str, Any]:
    """The keys of [travel] that calibration sets."""
    corrections = travel.corrections or Corrections()
    periods = [
        {"start": format_clock(period.start)[:-3], "end": format_clock(period.end)[:-3], "factor": period.factor}
        for period in travel.periods
    ]
    return {
        **({} if travel.on_roads else {"speed_kmh": travel.speed_kmh}),
        "curve": [[round(seconds / MINUTE, 3) for seconds in pair] for pair in corrections.curve] or None,
        "directions": list(corrections.directions) or None,
        "areas": [list(area) for area in corrections.areas] or None,
        "periods": periods or None,
    }


def proposed_text(source: Path, travel: TravelSettings, folder: Path, changes: Changes) -> str:
    """For a file in `folder`. `travel` is the source's own, whose paths must lead to the same files from there."""
    document = tomlkit.parse(read_text(source, MAX_SETTINGS_BYTES))
    paths = {key: _from(folder, getattr(travel, key)) for key in _PATHS if getattr(travel, key)}
    for name, values in {**changes, "travel": {**paths, **changes.get("travel", {})}}.items():
        if not values:
            continue
        section = document.setdefault(name, tomlkit.table())
        for key, value in values.items():
            if value is None or isinstance(value, list):
                section.pop(key, None)
            if value is not None:
                section[key] = _item(value)
    return tomlkit.dumps(document)


def _item(value: Any) -> Any:
    """Rows get a line each."""
    if not (isinstance(value, list) and isinstance(value[0], list | dict)):
        return value
    rows = tomlkit.array()
    rows.extend(value)
    return rows.multiline(True)


def _from(folder: Path, path: str) -> str:
    try:
        return Path(os.path.relpath(Path(path).resolve(), folder.resolve())).as_posix()
    except ValueError:
        # On Windows, no relative path leads to another drive.
        return path
