"""What the checker finds."""

from dataclasses import dataclass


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
