"""The form that writes a service file. It can set the keys listed here and no others, so it names no file or server."""

import math
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomlkit

from jrtjax.api.inputs import read_service
from jrtjax.files.atomic import write_atomically
from jrtjax.files.text import read_text
from jrtjax.problem.bookings import BARE_TIMES, CHOICES, DATE_ORDERS
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MAX_SETTINGS_BYTES
from jrtjax.problem.messages import shown
from jrtjax.problem.service import Service
from jrtjax.server.errors import NotStored

Key = tuple[str | int, ...]
# They say how an export is read, and nothing of the agency's rules.
_READING = ("columns", "codes", "bookings")
# A file that lacks one of these states its fleet in some other way, which the form leaves alone.
_SIMPLE_FLEET = ("depot", "fleet", "shifts")


@dataclass(frozen=True)
class Setting:
    group: str
    key: Key
    label: str
    choices: tuple[str, ...] = ()
    value: str = ""


def _group(group: str, table: str, **labels: str) -> list[Setting]:
    return [Setting(group, (table, key), label) for key, label in labels.items()]


_SETTINGS = (
    *_group("Fleet", "fleet", vehicles="Vehicles", seats="Seats in each", wheelchairs="Wheelchair places in each"),
    *_group("Fleet", "depot", lat="Depot's latitude", lon="Depot's longitude"),
    *_group("Shifts", "shifts", earliest_start="Earliest start", latest_end="Latest end"),
    *_group("Shifts", "shifts", max_hours="Longest shift, hours", step_minutes="Minutes between starts"),
    *_group("Breaks, if any", "breaks", minutes="Break, minutes", earliest_after_hours="At the earliest, after hours"),
    *_group("Breaks, if any", "breaks", latest_after_hours="At the latest, after hours"),
    *_group("Trips", "trips", dwell_minutes="Minutes at each stop", max_ride_minutes="Longest ride, minutes"),
    *_group("Trips", "trips", max_idle_aboard_minutes="Longest wait with a rider, minutes"),
    *_group("Trips", "travel", speed_kmh="Speed, km/h", road_factor="Road length over straight line"),
    *_group(
        "Windows, in minutes, for bookings that give one time",
        "windows",
        pickup_before_minutes="Before a pickup time",
        pickup_after_minutes="After a pickup time",
        appointment_earliest_minutes="Most before an appointment",
        appointment_latest_minutes="Least before an appointment",
        detour_minutes="Beyond a direct ride",
    ),
    *_group("Costs and taxis, if any", "costs", per_hour="A shift, by the hour"),
    *_group(
        "Costs and taxis, if any", "overflow", per_trip="A taxi, by the trip", per_driving_hour="A taxi, by the hour"
    ),
    Setting("Times, if a message asks", ("bookings", "date_order"), "Order of dates", DATE_ORDERS),
    Setting("Times, if a message asks", ("bookings", "bare_times"), "Times without a colon", BARE_TIMES),
    Setting("Times, if a message asks", ("bookings", "time_zone"), "Time zone, for times in UTC"),
)


class ServiceForm:
    """Over the file at `path`, the `draft` for an export, or both: then the file keeps its rules."""

    def __init__(self, path: Path, draft: str | None = None) -> None:
        self._path, drafted = path, tomlkit.parse(draft or "")
        self._document: Any = tomlkit.parse(read_text(path, MAX_SETTINGS_BYTES)) if path.exists() else drafted
        for table in _READING if draft and path.exists() else ():
            self._document.pop(table, None)
            self._document.update({table: drafted[table]} if table in drafted else {})

    def settings(self) -> list[Setting]:
        plain = self._document.unwrap()
        codes = [
            Setting(f"What your codes mean for {column}", ("codes", column, word), word, CHOICES.get(column, ()))
            for column, words in plain.get("codes", {}).items()
            for word in words
        ]
        rush_hours = [
            Setting("Rush hours; a factor of 1 means none", ("travel", "periods", number, key), f"{key} {number + 1}")
            for number in range(len(plain.get("travel", {}).get("periods", ())))
            for key in ("start", "end", "factor")
        ]
        listed = [
            one for one in (*codes, *_SETTINGS, *rush_hours) if one.key[0] in plain or one.key[0] not in _SIMPLE_FLEET
        ]
        values = [(one, _value_at(plain, one.key)) for one in listed]
        return [replace(one, value=_text(value)) for one, value in values if not isinstance(value, list | dict)]

    def save(self, values: Iterable[tuple[Key, str]]) -> Service:
        """The file is replaced only by one that can be read. A blank value takes its key out."""
        known = {setting.key: setting.value for setting in self.settings()}
        for key, text in values:
            require(key in known, f"the form cannot set {shown('.'.join(map(str, key)))}")
            if text.strip() != known[key]:
                _set(self._document, key, text.strip())
        content = tomlkit.dumps(self._document)
        try:
            # Beside the file, since paths that were written into it by hand count from there.
            with tempfile.NamedTemporaryFile(dir=self._path.parent, suffix=".part") as trial:
                trial.write(content.encode())
                trial.flush()
                service = read_service(trial.name)
        except InputError as error:
            raise InputError(str(error).replace(trial.name, "The form")) from error
        except OSError as error:
            raise NotStored(f"The service could not be stored: {error.strerror}.") from error
        write_atomically(self._path, content)
        return service


def _value_at(table: Any, key: Sequence[Any]) -> object:
    for name in key:
        table = table[name] if isinstance(table, list) else (table or {}).get(name)
    return table


def _text(value: object) -> str:
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _set(table: Any, key: Sequence[str | int], text: str) -> None:
    name, *rest = key
    if rest:
        _set(table[name] if isinstance(name, int) else table.setdefault(name, tomlkit.table()), rest, text)
        if not table[name]:
            del table[name]
    elif text:
        table[name] = _typed(text)
    else:
        table.pop(name, None)


def _typed(text: str) -> object:
    """The service's reader says so if a key needs another kind."""
    for kind in int, float:
        with suppress(ValueError, OverflowError):
            if math.isfinite(number := kind(text)):
                return number
    return {"true": True, "false": False}.get(text, text)
