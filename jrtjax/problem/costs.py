"""What shifts and taxis cost, in the agency's own currency."""

from collections.abc import Iterable
from dataclasses import dataclass, fields

from jrtjax.problem.clock import HOUR
from jrtjax.problem.errors import require
from jrtjax.problem.trips import Trip

MAX_RATE = 10**9


def meets(trip: Trip, features: Iterable[str]) -> bool:
    """Whether the features meet all of the trip's needs. Letter case is ignored."""
    return not trip.needs or set(map(str.casefold, trip.needs)) <= set(map(str.casefold, features))


@dataclass(frozen=True, slots=True)
class Costs:
    """A shift is paid from its start to its end, and for at least `min_paid_hours`."""

    per_shift: float = 0.0
    per_hour: float = 0.0
    min_paid_hours: float = 0.0
    per_driving_hour: float = 0.0

    def __post_init__(self) -> None:
        for field in fields(self):
            require(0 <= getattr(self, field.name) <= MAX_RATE, f"costs: {field.name} is negative or too large")

    def of_shift(self, length: int, driving: int) -> float:
        """`driving` is in seconds at the ordinary pace."""
        paid_hours = max(length / HOUR, self.min_paid_hours)
        return self.per_shift + self.per_hour * paid_hours + self.per_driving_hour * driving / HOUR


@dataclass(frozen=True, slots=True)
class Overflow:
    """Taxis, for at most `max_trips` trips. They take `wheelchairs` or not, and meet the needs in `features`."""

    per_trip: float = 0.0
    per_driving_hour: float = 0.0
    max_trips: int | None = None
    wheelchairs: bool = True
    features: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in "per_trip", "per_driving_hour", "max_trips":
            require(0 <= (getattr(self, name) or 0) <= MAX_RATE, f"overflow: {name} is negative or too large")

    def fare(self, direct: int) -> float:
        return self.per_trip + self.per_driving_hour * direct / HOUR

    def takes(self, trip: Trip) -> bool:
        """Whether a taxi may take the trip. The caller must also rule out legs that stay with one vehicle."""
        return not trip.no_taxi and (self.wheelchairs or not trip.wheelchairs) and meets(trip, self.features)
