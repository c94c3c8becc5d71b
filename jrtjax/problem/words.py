"""Durations and counts as they stand in a sentence."""

from jrtjax.problem.clock import MINUTE


def in_words(seconds: int) -> str:
    """A duration to the second: "6 min", "40 s", "6 min 40 s"."""
    minutes, rest = divmod(seconds, MINUTE)
    if not minutes:
        return f"{rest} s"
    return f"{minutes} min {rest} s" if rest else f"{minutes} min"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count:,} {noun}s"
