"""What the checker finds."""

from dataclasses import dataclass

from jrtjax.problem.clock import MINUTE


@dataclass(frozen=True, slots=True)
class Fault:
    """One broken rule. `rule` is a fixed word for programs, and `str(fault)` the sentence for people.

    `route` counts from 1, and is 0 for the schedule as a whole. `size` is in seconds, or a count.
    """

    rule: str
    message: str
    route: int = 0
    vehicle: str = ""
    trip_id: str = ""
    size: int = 0

    def __str__(self) -> str:
        if not self.route:
            return self.message
        name = f" ({self.vehicle})" if self.vehicle else ""
        return f"route {self.route}{name}: {self.message}"


def in_words(seconds: int) -> str:
    """A duration to the second: "6 min", "40 s", "6 min 40 s"."""
    minutes, rest = divmod(seconds, MINUTE)
    if not minutes:
        return f"{rest} s"
    return f"{minutes} min {rest} s" if rest else f"{minutes} min"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
