"""The search's parameters."""

from dataclasses import dataclass, fields
from enum import Enum, auto

from jrtjax.problem.errors import require


class Stage(Enum):
    """What a search is for: more trips, a lower objective, or the same with a surcharge on driving."""

    SERVING = auto()
    COST = auto()
    SURCHARGED = auto()


@dataclass(frozen=True)
class Cooling:
    """One run of simulated annealing, from its first temperature down to its last.

    Temperatures, and the prize for serving a trip, are multiples of the day's typical trip in driving time.
    `part_credit` is the weight of a leg whose rider is not served whole, and `penalty` the most that going unserved
    adds to a trip's weight.
    """

    first_temperature: float
    last_temperature: float
    prize: float
    part_credit: float = 0.0
    penalty: float = 0.0
    stage: Stage = Stage.SERVING

    def temperature(self, cooled: float) -> float:
        return self.first_temperature * (self.last_temperature / self.first_temperature) ** cooled


@dataclass(frozen=True)
class SearchSettings:
    """The `[search]` section; docs/method.md explains each key."""

    first_temperature: float = 1.0
    last_temperature: float = 0.3
    prize: float = 10.0
    part_credit: float = 0.4
    lure: float = 0.5
    first_settling: float = 0.4
    last_settling: float = 0.015
    neighbours: int = 60
    time_weight: float = 0.25
    near_trips: int = 14
    most_waiting: int = 20
    most_routes: int = 3
    longest_string: int = 5
    waiting_share: float = 0.2
    swap_share: float = 0.45
    ends_share: float = 0.05
    waiting_among: float = 0.7
    blink: float = 0.01
    taxi_trips: int = 20
    fare_noise: float = 0.3
    shift_weight: float = 0.3

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.type is int:
                require(1 <= value <= 500, f"{field.name} must be 1 to 500")
            elif field.name.endswith(("temperature", "settling", "prize")):
                require(0 < value <= 1e6, f"{field.name} must be above zero, and at most a million")
            else:
                require(0 <= value <= 1, f"{field.name} must be 0 to 1")

    def serving(self, heat: float = 1.0) -> Cooling:
        """For serving more trips. Below 1, `heat` skips the hot part of the range."""
        first = self.last_temperature * (self.first_temperature / self.last_temperature) ** heat
        return Cooling(first, self.last_temperature, self.prize, self.part_credit, self.lure)

    def cost_cutting(self, heat: float = 1.0, stage: Stage = Stage.COST) -> Cooling:
        """For a lower objective: no saving is worth a trip."""
        first = self.last_settling * (self.first_settling / self.last_settling) ** heat
        return Cooling(first, self.last_settling, prize=1e4, stage=stage)
