"""The difference between two versions of a frozen value, so that a small change is a small write.

`patch_between` compares the Python values, where unchanged parts are mostly the same object. `patched` applies the
result to their JSON form. A patch is one of:

    {"value": new}
    {"fields": {name: patch}, "deleted": [name]}     a dataclass or a mapping
    {"added": [member], "removed": [member]}         a set
    {"items": [step]}                                a sequence

A step is `[first, count]` for old items that are kept, or a patch, with `"of": index` if it changes an old item.
"""

import dataclasses
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from pydantic_core import to_jsonable_python

Patch = dict[str, Any]
# The fields by which a changed trip, stop or run is matched with its earlier version.
_IDENTIFYING = ("trip_id", "kind", "vehicle")


def patch_between(old: Any, new: Any) -> Patch:
    if dataclasses.is_dataclass(new) and type(old) is type(new):
        return patch_between(_fields(old), _fields(new))
    if isinstance(old, Mapping) and isinstance(new, Mapping) and all(isinstance(key, str) for key in (*old, *new)):
        changed = [name for name, value in new.items() if name not in old or _differ(old[name], value)]
        patch: Patch = {"fields": {name: patch_between(old.get(name), new[name]) for name in changed}}
        return patch | ({"deleted": deleted} if (deleted := [name for name in old if name not in new]) else {})
    if isinstance(old, frozenset) and isinstance(new, frozenset):
        return {"added": to_jsonable_python(new - old), "removed": to_jsonable_python(old - new)}
    if isinstance(old, tuple) and isinstance(new, tuple) and old and new:
        return {"items": _steps(old, new)}
    return {"value": to_jsonable_python(new)}


def patched(document: Any, patch: Patch) -> Any:
    """`document` is left as it was. Where it lacks a field that a later version added, that counts as empty."""
    if "value" in patch:
        return patch["value"]
    if "fields" in patch:
        kept = {name: value for name, value in (document or {}).items() if name not in patch.get("deleted", ())}
        return kept | {name: patched(kept.get(name), inner) for name, inner in patch["fields"].items()}
    if "added" in patch:
        return [member for member in document or () if member not in patch["removed"]] + patch["added"]
    items = []
    for step in patch["items"]:
        if isinstance(step, list):
            items += document[step[0] : step[0] + step[1]]
        else:
            items.append(patched(document[step["of"]] if "of" in step else None, step))
    return items


def _steps(old: Sequence[Any], new: Sequence[Any]) -> list[Any]:
    place_of_object = {id(item): index for index, item in enumerate(old)}
    reused = set(map(id, new))
    place_of_key = {_key(item): index for index, item in enumerate(old) if id(item) not in reused}
    steps: list[Any] = []
    for item in new:
        index = place_of_object.get(id(item))
        if index is None:
            index = place_of_key.get(_key(item))
        if index is None:
            steps.append({"value": to_jsonable_python(item)})
        elif _differ(old[index], item):
            steps.append({"of": index, **patch_between(old[index], item)})
        elif steps and isinstance(steps[-1], list) and sum(steps[-1]) == index:
            steps[-1][1] += 1
        else:
            steps.append([index, 1])
    return steps


def _key(item: Any) -> Hashable:
    if dataclasses.is_dataclass(item):
        return tuple(getattr(item, name, None) for name in _IDENTIFYING)
    return repr(item)


def _differ(old: Any, new: Any) -> bool:
    return old is not new and old != new


def _fields(value: Any) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
