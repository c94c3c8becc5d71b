"""Wording shared by every message about bad input."""

import difflib
from collections.abc import Iterable, Sequence

from jrtjax.problem.errors import InputError

MOST_LISTED = 25


def refuse(source: str, faults: Sequence[str], advice: str = "") -> None:
    """Raise one error for all the faults of `source`, if it has any."""
    if not faults:
        return
    if len(faults) == 1:
        lines = [f"{source}: {faults[0]}"]
    else:
        lines = [f"{source} has {len(faults):,} faults:", *(f"  {fault}" for fault in faults[:MOST_LISTED])]
    if len(faults) > MOST_LISTED:
        lines.append(f"  and {len(faults) - MOST_LISTED:,} more")
    raise InputError("\n".join([*lines, advice] if advice else lines))


def shown(value: object) -> str:
    """A user's value, quoted, short, and with no control characters."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"


def nearest(word: str, choices: Iterable[str], likeness: float = 0.0) -> str | None:
    return next(iter(difflib.get_close_matches(word[:100].lower(), list(choices), n=1, cutoff=likeness)), None)
