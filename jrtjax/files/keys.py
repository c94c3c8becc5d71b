"""Reading TOML strictly: every value is checked, and a key that nothing asked for is refused.

This does not use pydantic: loading it would add about 40% to `solve`'s start-up, which counts against the time limit,
and its messages give neither the wrong value nor the key that was meant.
"""

import datetime
import math
import os
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from jrtjax.files.text import read_text
from jrtjax.problem.clock import FOREVER, HOUR, parse_clock
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import HORIZON, MAX_SETTINGS_BYTES
from jrtjax.problem.messages import nearest, shown

Kind = TypeVar("Kind")
KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text in quotes"}
# The parser's work grows with the square of the dots in one key.
_LONGEST_LINE = 2000


def read_toml(path: str | os.PathLike[str], version: int) -> dict[str, Any]:
    """The file's keys, less `format_version`, which may be left out and may not pass `version`."""
    text = read_text(path, MAX_SETTINGS_BYTES)
    longest = max(map(len, text.split("\n")))
    require(longest <= _LONGEST_LINE, f"{path} has a line of over {_LONGEST_LINE:,} characters")
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid TOML: {error}. Text and times go in straight quotes.") from error
    stated = document.pop("format_version", version)
    require(type(stated) is int and stated > 0, f"{path}: format_version must be a whole number above zero")
    require(stated <= version, f"{path} has format_version {stated}; this jrtjax reads up to {version}. Upgrade it.")
    return document


def unknown_key(key: str, known: Iterable[str], prefix: str = "") -> str:
    guess = nearest(key, known)
    return f"unknown key {shown(prefix + key)}" + (f"; did you mean '{prefix}{guess}'?" if guess else "")


def is_kind(value: object, kind: type) -> bool:
    """Whether a value has this type. An int passes for a float; a bool, nan and inf do not."""
    if type(value) is int:
        return kind in (int, float) and abs(value) < 2**63
    if isinstance(value, float):
        return kind is float and math.isfinite(value)
    return isinstance(value, kind) and (kind is bool) == isinstance(value, bool)


def clock_seconds(value: object) -> int:
    """The seconds of a time such as "07:30", or FOREVER if the value is not a time."""
    try:
        return parse_clock(str(value)) if isinstance(value, str | datetime.time) else FOREVER
    except InputError:
        return FOREVER


def given(**fields: Any) -> dict[str, Any]:
    """The fields that have a value, so that the rest keep their defaults."""
    return {name: value for name, value in fields.items() if value is not None}


class Keys:
    """One table. A getter gives None for a key that is absent or wrong, and notes a wrong one in `faults`."""

    def __init__(self, table: Mapping[str, Any], prefix: str = "") -> None:
        self.table, self.prefix = table, prefix
        self._faults: list[str] = []
        self._asked: set[str] = set()
        self._parts: dict[str, Keys] = {}

    def __contains__(self, key: str) -> bool:
        return key in self.table

    def faults(self) -> list[str]:
        """The faults of the table and its parts. Call it last: a key is unknown if nothing has asked for it."""
        # Looking for the nearest known key is slow, so a huge table gets no suggestions.
        known = self._asked if len(self.table) <= 200 else ()
        unknown = [unknown_key(key, known, self.prefix) for key in self.table if key not in self._asked]
        return [
            *unknown,
            *dict.fromkeys(self._faults),
            *(fault for part in self._parts.values() for fault in part.faults()),
        ]

    def note(self, fault: str) -> None:
        self._faults.append(fault)

    def wrong(self, key: str, expected: str) -> None:
        self.note(f"{self.prefix}{key} is {shown(self.table[key])}; it must be {expected}")

    def need(self, *keys: str) -> None:
        self._faults += [f"{self.prefix}{key} is missing" for key in keys if key not in self]

    def raw(self, key: str) -> Any:
        self._asked.add(key)
        return self.table.get(key)

    def section(self, key: str) -> "Keys":
        return self._part(self.get(key, dict, "a table of keys") or {}, f"{self.prefix}{key}.")

    def sections(self, key: str, most: int) -> list["Keys"]:
        tables = self.raw(key) or []
        if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables) or len(tables) > most:
            heading = re.sub(r"\[[0-9]+]", "", self.prefix) + key
            self.note(f"{self.prefix}{key} must be at most {most} tables, each headed [[{heading}]]")
            return []
        return [self._part(table, f"{self.prefix}{key}[{number}].") for number, table in enumerate(tables, 1)]

    def checked(self, key: str, is_valid: Callable[[Any], object], expected: str) -> Any:
        """The key's value if it is valid. `expected` completes the message "it must be ..."."""
        value = self.raw(key)
        if value is None or is_valid(value):
            return value
        self.wrong(key, expected)
        return None

    def get(self, key: str, kind: type[Kind], expected: str = "") -> Kind | None:
        return self.checked(key, lambda value: is_kind(value, kind), expected or KINDS[kind])

    def choice(self, key: str, choices: Sequence[str]) -> str | None:
        return self.checked(key, lambda value: value in choices, " or ".join(f'"{choice}"' for choice in choices))

    def words(
        self, key: str, expected: str = 'a list of words, such as ["lift", "stretcher"]'
    ) -> tuple[str, ...] | None:
        value = self.checked(key, _is_list_of_words, expected)
        return None if value is None else tuple(word.strip() for word in value)

    def number(self, key: str, least: float, most: float, kind: type = float) -> Any:
        expected = f"{KINDS[kind]} from {least:,} to {most:,}"
        return self.checked(key, lambda value: is_kind(value, kind) and least <= value <= most, expected)

    def duration(self, key: str, unit: int, *, round_down: bool = False) -> int | None:
        """Seconds, for a key in units of `unit` seconds."""
        value = self.number(key, 0, HORIZON // unit)
        if value is None:
            return None
        return math.floor(round(value * unit, 6)) if round_down else round(value * unit)

    def clock(self, key: str) -> int | None:
        expected = f'a time from "00:00" to "{HORIZON // HOUR}:00", in quotes'
        value = self.checked(key, lambda value: clock_seconds(value) <= HORIZON, expected)
        return None if value is None else clock_seconds(value)

    def _part(self, table: Mapping[str, Any], prefix: str) -> "Keys":
        """The same object each time, so that two readers may share a table."""
        return self._parts.setdefault(prefix, Keys(table, prefix))


def _is_list_of_words(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(word, str) and word.strip() for word in value)
