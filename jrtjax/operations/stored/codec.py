"""A day's snapshots and log entries as versioned JSON. It needs pydantic, which the extra `serve` installs."""

import json
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from jrtjax.operations.events import Event
from jrtjax.operations.log import Entry
from jrtjax.operations.state import DayState, Patch
from jrtjax.problem.errors import require

VERSION = 1

_EVENTS = {kind.__name__: kind for kind in Event.__subclasses__()}


def dump_state(state: DayState) -> bytes:
    return _dumped({"state": _plain(state)})


def load_state(text: bytes | str) -> DayState:
    return _typed(DayState, _loaded(text)["state"])


def dump_entry(entry: Entry) -> bytes:
    events = [{"event": type(event).__name__, **_plain(event)} for event in entry.events]
    return _dumped({"events": events, "now": entry.now, "patch": _plain(entry.patch)})


def load_entry(text: bytes | str) -> Entry:
    stored = _loaded(text)
    events = tuple(_typed(_EVENTS[fields.pop("event")], fields) for fields in stored["events"])
    return Entry(events, stored["now"], _typed(Patch, stored["patch"]))


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def _plain(value: Any) -> dict[str, Any]:
    kind: Any = type(value)
    return _adapter(kind).dump_python(value, mode="json", exclude_defaults=True)


def _typed(kind: Any, plain: dict[str, Any]) -> Any:
    # A field that has been renamed must not be dropped in silence.
    return _adapter(kind).validate_python(plain, extra="forbid")


def _dumped(fields: dict[str, Any]) -> bytes:
    return json.dumps({"version": VERSION, **fields}, separators=(",", ":")).encode()


def _loaded(text: bytes | str) -> dict[str, Any]:
    stored = json.loads(text)
    newer = f"the stored day has format {stored['version']}, and this jrtjax reads up to {VERSION}; upgrade jrtjax"
    require(stored["version"] <= VERSION, newer)
    return stored
