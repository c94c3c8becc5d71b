"""Wording shared by every message about bad input."""

import difflib
from collections.abc import Iterable, Sequence

from jrtjax.problem.errors import InputError

MOST_LISTED = 25


def refuse(source: str, faults: Sequence[str], advice: str = "") -> None:
    """Raise one error for all the faults of `source`, if it has any."""
    if faults:
        raise InputError(f"{listing(source, faults, len(faults))}\n{advice}".rstrip())


def listing(source: str, faults: Sequence[str], total: int) -> str:
    """One message that lists the first few of `total` faults, and counts the others."""
    if total == 1:
        return f"{source}: {faults[0]}"
    rest = [f"and {total - MOST_LISTED:,} more"] if total > MOST_LISTED else []
    return "\n  ".join([f"{source} has {total:,} faults:", *faults[:MOST_LISTED], *rest])


def shown(value: object) -> str:
    """A user's value, quoted, short, and with no control characters."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]}...{text[-1]}"


def nearest(word: str, choices: Iterable[str], likeness: float = 0.0) -> str | None:
    return next(iter(difflib.get_close_matches(word[:100].lower(), list(choices), n=1, cutoff=likeness)), None)
