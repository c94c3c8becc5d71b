"""The service file's [breaks]: one table for one break in a shift, or a list of them for several."""

from itertools import pairwise

from jrtjax.files.keys import Keys
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.errors import InputError
from jrtjax.problem.service import MAX_BREAKS, BreakRule


def read_breaks(owner: Keys) -> tuple[BreakRule, ...] | None:
    """The breaks in the order of their windows, or None if the owner says nothing of them."""
    several = isinstance(owner.table.get("breaks"), list)
    tables = owner.sections("breaks", MAX_BREAKS) if several else [owner.section("breaks")]
    stated = [(rule, keys.prefix.rstrip(".")) for keys in tables if (rule := _break(keys, "breaks" in owner))]
    stated.sort(key=lambda entry: (entry[0].earliest, entry[0].latest))
    for (first, one), (second, other) in pairwise(stated):
        if second.latest < first.latest:
            owner.note(f"the window of {other} lies inside that of {one}; breaks are taken in one order")
            return ()
    free = 0
    for number, (rule, name) in enumerate(stated):
        if free > rule.latest:
            owner.note(f"{name} must start by latest_after_hours, before {stated[number - 1][1]} can be over")
            return ()
        free = max(free, rule.earliest) + rule.length
    return tuple(rule for rule, _ in stated) if "breaks" in owner else None


def _break(keys: Keys, stated: bool) -> BreakRule | None:
    """`minutes = 0` frees one type from the break that the others take."""
    length = keys.duration("minutes", MINUTE)
    earliest, latest = keys.duration("earliest_after_hours", HOUR), keys.duration("latest_after_hours", HOUR)
    if stated and length != 0:
        keys.need("minutes", "latest_after_hours")
    try:
        return BreakRule(length, earliest or 0, latest) if length and latest is not None else None
    except InputError as error:
        keys.note(f"{keys.prefix}latest_after_hours: {error}")
        return None
