"""The difference between two states of a day."""

from dataclasses import dataclass, field, fields, replace
from typing import Any

from jrtjax.operations.state import DayState


@dataclass(frozen=True)
class Patch:
    """`values` holds the entries that are new or changed, and the other fields that `replaced` names.

    `removed` gives, by field, the keys of the entries that are gone.
    """

    values: DayState = field(default_factory=DayState)
    replaced: tuple[str, ...] = ()
    removed: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def keys(self, name: str) -> list[str]:
        """Of all the entries of that field which it touches."""
        return [*getattr(self.values, name), *self.removed.get(name, ())]


def patch_between(old: DayState, new: DayState) -> Patch:
    values: dict[str, Any] = {}
    replaced, removed = [], {}
    for name in (one.name for one in fields(DayState)):
        before, after = getattr(old, name), getattr(new, name)
        if before is after:
            continue
        if isinstance(after, dict):
            values[name] = {key: one for key, one in after.items() if one is not before.get(key) != one}
            if gone := tuple(key for key in before if key not in after):
                removed[name] = gone
        elif before != after:
            values[name] = after
            replaced.append(name)
    return Patch(DayState(**values), tuple(replaced), removed)


def patched(state: DayState, patch: Patch) -> DayState:
    values = {name: getattr(patch.values, name) for name in patch.replaced}
    for name in (one.name for one in fields(DayState)):
        if isinstance(entries := getattr(patch.values, name), dict) and patch.keys(name):
            values[name] = getattr(state, name) | entries
            for key in patch.removed.get(name, ()):
                del values[name][key]
    return replace(state, **values)
