"""What a solve hands back, and the one way to it: through the checker."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from jrtjax.files.folder import write_outputs
from jrtjax.operations.reasons import explain_unserved
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.schedule import Route, Schedule, Unserved
from jrtjax.problem.service import Service
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import Trips
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.timetable import by_taxi, cost_of, routes_of, served
from jrtjax.travel.plane import exact_cost


@dataclass(frozen=True, slots=True)
class Progress:
    """How a solve stands. Under a budget of work, `seconds_left` is the work left."""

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


def schedule_of(
    day: Day, tours: Sequence[Tour], upper_bound: int, budget: Budget, cost_lower_bound: float = 0.0
) -> Schedule:
    """Time the tours, name the vehicles, and explain the unserved trips within `budget`."""
    routes = _named(day, sorted(routes_of(day, tours), key=lambda route: route.shift_start))
    overflow = tuple(day.trips[trip].trip_id for trip in sorted(by_taxi(day, tours)))
    scale = day.service.travel.time_scale
    distance = exact_cost(routes, day.trips, day.service) if scale else None
    unserved, awaiting = explain_unserved(day, routes, budget, overflow), (trip.trip_id for trip in day.trips.will_call)
    schedule = Schedule(routes, unserved, served(tours), upper_bound, distance, scale)
    schedule = replace(schedule, overflow=overflow, awaiting_call=tuple(awaiting))
    if not day.service.priced:
        return schedule
    cost = cost_of(day, tours)
    return replace(schedule, operating_cost=round(cost, 2), cost_lower_bound=in_cents(min(cost, cost_lower_bound)))


def in_cents(lower_bound: float) -> float:
    """Rounded down, so that it stays true, but not by a cent for the arithmetic's error."""
    return math.floor(100 * lower_bound + 1e-4) / 100


def _named(day: Day, routes: Sequence[Route]) -> tuple[Route, ...]:
    """A named run goes by its name. The others are numbered in turn, past any number that a run has."""
    runs = {kind.name for kind in day.fleet if kind.named_run}
    numbers = (name for name in map(str, count(1)) if name not in runs)
    return tuple(replace(r, vehicle=r.vehicle_type if r.vehicle_type in runs else next(numbers)) for r in routes)
