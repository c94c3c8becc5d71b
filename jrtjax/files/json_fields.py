"""Typed access to a JSON file that a person may have edited. Every error says where in the file it lies."""

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jrtjax.files.keys import clock_seconds, is_kind
from jrtjax.files.text import read_bytes
from jrtjax.problem.clock import FOREVER
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MAX_SCHEDULE_BYTES
from jrtjax.problem.messages import nearest

_MAX_NUMBER = 2**53
_SHOWN_CHARACTERS = 40


def load_json(path: Path) -> object:
    content = read_bytes(path, MAX_SCHEDULE_BYTES)
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: not JSON text; save it as UTF-8") from None
    except (ValueError, RecursionError):
        raise InputError(f"{path}: holds a number too long or lists nested too deep to read") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"{_shown(key)} is given twice in one object")
    return members


def _shown(value: object) -> str:
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    text = json.dumps(value)
    return text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."


class Fields:
    """One JSON object. A null member counts as missing."""

    def __init__(self, members: object, where: str) -> None:
        if not isinstance(members, dict):
            raise InputError(f"{where}: expected an object in {{ }}, found {_shown(members)}")
        self._members: dict[str, Any] = members
        self.where = where

    def __contains__(self, key: str) -> bool:
        return self._members.get(key) is not None

    def fault(self, key: str, expected: str) -> InputError:
        return InputError(f'{self.where}: "{key}" must be {expected}, not {_shown(self._members[key])}')

    def refuse_misspellings(self, known: Sequence[str]) -> None:
        """Refuse an unknown key that resembles a missing known one. Others are allowed, as people's notes."""
        missing = [key for key in known if key not in self._members]
        for key in self._members:
            if key not in known and (meant := nearest(key, missing, likeness=0.8)):
                raise InputError(f'{self.where}: unknown key {_shown(key)}; did you mean "{meant}"?')

    def text(self, key: str, default: str | None = None) -> str:
        """The member as text. A whole number passes too: people write trip 17 without quotes."""
        value = self._value(key, default)
        if type(value) not in (str, int) or any("\ud800" <= letter <= "\udfff" for letter in str(value)):
            raise self.fault(key, "text")
        return str(value)

    def number(self, key: str, default: float | None = None) -> float:
        value = self._value(key, default)
        if not is_kind(value, float) or abs(value) > _MAX_NUMBER:
            raise self.fault(key, "a number")
        return float(value)

    def whole(self, key: str, default: int | None = None) -> int:
        value = self.number(key, default)
        if not value.is_integer():
            raise self.fault(key, "a whole number")
        return int(value)

    def flag(self, key: str) -> bool:
        if not isinstance(value := self._value(key, False), bool):
            raise self.fault(key, "true or false")
        return value

    def clock(self, key: str) -> int:
        if (seconds := clock_seconds(self._value(key, None))) >= FOREVER:
            raise self.fault(key, 'a time such as "07:30" or "19:30:15"')
        return seconds

    def child(self, key: str) -> "Fields":
        return Fields(self._value(key, None), f"{self.where}, {key}")

    def texts(self, key: str) -> tuple[str, ...]:
        return tuple(Fields({key: item}, self.where).text(key) for item in self._list(key, []))

    def objects(self, key: str, noun: str, *, required: bool = False) -> list["Fields"]:
        items = self._list(key, None if required else [])
        return [Fields(item, f"{self.where}, {noun} {number}") for number, item in enumerate(items, 1)]

    def _list(self, key: str, default: list[Any] | None) -> list[Any]:
        items = self._value(key, default)
        if not isinstance(items, list):
            raise self.fault(key, "a list in [ ]")
        return items

    def _value(self, key: str, default: object) -> Any:
        if key in self:
            return self._members[key]
        require(default is not None, f'{self.where}: "{key}" is missing')
        return default
