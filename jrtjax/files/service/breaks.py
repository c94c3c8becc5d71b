"""The service file's [breaks]: one table for one break in a shift, or a list of them for several."""

from itertools import pairwise

from jrtjax.files.keys import Keys
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.errors import InputError
from jrtjax.problem.service import MAX_BREAKS, BreakRule

# By whether the window is set by the clock.
_WINDOW_KEYS = {False: ("earliest_after_hours", "latest_after_hours"), True: ("earliest_start", "latest_start")}


def read_breaks(owner: Keys) -> tuple[BreakRule, ...] | None:
    """The breaks in the order of their windows, or None if this table has no `breaks` key."""
    several = isinstance(owner.table.get("breaks"), list)
    tables = owner.sections("breaks", MAX_BREAKS) if several else [owner.section("breaks")]
    stated = [(rule, keys.prefix.rstrip(".")) for keys in tables if (rule := _break(keys, "breaks" in owner))]
    if len({rule.by_clock for rule, _ in stated}) > 1:
        owner.note(f"{owner.prefix}breaks must all be set by the clock, or all by hours into the shift")
        return ()
    stated.sort(key=lambda entry: (entry[0].earliest, entry[0].latest))
    for (first, one), (second, other) in pairwise(stated):
        if second.latest < first.latest:
            owner.note(f"the window of {other} lies inside that of {one}; breaks are taken in one order")
            return ()
    free = 0
    for number, (rule, name) in enumerate(stated):
        if free > rule.latest:
            key = _WINDOW_KEYS[rule.by_clock][1]
            owner.note(f"{name} must start by {key}, before {stated[number - 1][1]} can be over")
            return ()
        free = max(free, rule.earliest) + rule.length
    return tuple(rule for rule, _ in stated) if "breaks" in owner else None


def _break(keys: Keys, stated: bool) -> BreakRule | None:
    """`minutes = 0` frees one type from the break that the others take."""
    length, on_the_way = keys.duration("minutes", MINUTE), keys.get("on_the_way", bool) is not False
    after_hours = [keys.duration(key, HOUR) for key in _WINDOW_KEYS[False]]
    clock_times = [keys.clock(key) for key in _WINDOW_KEYS[True]]
    by_clock = any(key in keys for key in _WINDOW_KEYS[True])
    if by_clock and any(key in keys for key in _WINDOW_KEYS[False]):
        keys.note(f"give {keys.prefix}earliest_start and latest_start, or hours into the shift, not both")
        return None
    if stated and length != 0:
        keys.need("minutes", *(_WINDOW_KEYS[True] if by_clock else ["latest_after_hours"]))
    earliest, latest = clock_times if by_clock else after_hours
    try:
        return BreakRule(length, earliest or 0, latest, by_clock, on_the_way) if length and latest is not None else None
    except InputError as error:
        keys.note(f"{keys.prefix}{_WINDOW_KEYS[by_clock][1]}: {error}")
        return None
