"""What the checker finds."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Fault:
    """One broken rule. `rule` is a fixed word for programs, and `str(fault)` the sentence for people.

    `route` counts from 1, and is 0 for the schedule as a whole. `vehicle` is that run's name. `size` is in seconds,
    in meters for the range, or a count.
    """

    rule: str
    message: str
    route: int = 0
    vehicle: str = ""
    trip_id: str = ""
    size: int = 0

    def __str__(self) -> str:
        run = self.vehicle or self.route
        return f"run {run}: {self.message}" if run else self.message
