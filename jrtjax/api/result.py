"""The result of a solve, which cannot be made from a schedule that fails the checker."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from jrtjax.files.folder import write_outputs
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Route, Schedule, Unserved
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips


@dataclass(frozen=True, slots=True)
class Progress:
    """The best schedule and bounds so far. Under a budget of work, `seconds_left` is the work left."""

    served: int
    upper_bound: int
    trips: int
    seconds_left: float
    operating_cost: float | None = None
    cost_lower_bound: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A schedule that has passed the checker, with what it was made from. `earlier` is the one it started from."""

    schedule: Schedule
    trips: Trips
    service: Service
    travel: TravelTimes
    statistics: Mapping[str, float] = field(default_factory=dict)
    earlier: Schedule | None = None

    def __post_init__(self) -> None:
        if faults := check(self.trips, self.service, self.travel, self.schedule):
            listed = "; ".join(map(str, faults[:5]))
            raise RuntimeError(f"jrtjax made a schedule that breaks a rule, and withheld it. This is a bug: {listed}")

    @property
    def served(self) -> int:
        return self.schedule.served

    @property
    def upper_bound(self) -> int:
        """Proven: no schedule serves more trips."""
        return self.schedule.upper_bound

    @property
    def routes(self) -> tuple[Route, ...]:
        return self.schedule.routes

    @property
    def unserved(self) -> tuple[Unserved, ...]:
        return self.schedule.unserved

    def write(self, folder: str | Path) -> None:
        """Write the schedule, the report, the manifests and the map."""
        write_outputs(folder, self.schedule, self.trips, self.service, self.travel)

    def __repr__(self) -> str:
        trips = self.served + len(self.unserved)
        return f"<Result: {self.served} of {trips} trips served on {len(self.routes)} routes, bound {self.upper_bound}>"
