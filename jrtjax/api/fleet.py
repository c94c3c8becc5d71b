"""How many vehicles a day needs."""

import threading
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from numbers import Integral
from pathlib import Path

from jrtjax.api.arguments import check_effort, checked_trips, ended_by
from jrtjax.api.inputs import travel_times
from jrtjax.api.result import Result
from jrtjax.files.outputs.fleet import FleetRow, cheapest, fleet_table, write_fleet
from jrtjax.learn.scorers import load_scorer
from jrtjax.operations.fleet import ROWS_BELOW, FleetSweep, with_count
from jrtjax.operations.schedule import schedule_of
from jrtjax.problem.day import Day
from jrtjax.problem.errors import require
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.messages import shown
from jrtjax.problem.service import Service
from jrtjax.problem.trips import MAX_LOAD, Trip, Trips
from jrtjax.problem.words import counted
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.task import Outcome, Task
from jrtjax.solver.threads import cores

MOST_SIZES = 100


@dataclass(frozen=True, eq=False)
class FleetStudy:
    """`results` holds a checked schedule for each number of vehicles of `vehicle_type` ("" if there is but one type).

    `present` is their number in the service. `servable` counts the trips that are not ruled out whatever the fleet.
    """

    results: Mapping[int, Result]
    vehicle_type: str
    present: int
    servable: int

    @property
    def smallest(self) -> int | None:
        """The smallest fleet found that serves everyone who can be served."""
        return min((size for size, result in self.results.items() if result.served == self.servable), default=None)

    @property
    def cheapest(self) -> int | None:
        """Where the service is priced: the size that costs least among those that serve most."""
        row = cheapest(self._rows())
        return row.vehicles if row else None

    def summary(self) -> str:
        rows, smallest = self._rows(), self.smallest
        lines = fleet_table(rows, self.present)
        if self.vehicle_type:
            lines.append(f"Vehicles are those of type {self.vehicle_type}; the other types stay as they are.")
        everyone = "everyone"
        if impossible := rows[0].served + rows[0].unserved - self.servable:
            lines.append(f"{counted(impossible, 'trip')} cannot be served by any fleet; `jrtjax solve` says why.")
            everyone = "everyone else"
        if smallest is None:
            lines.append(f"No size in the table was found to serve {everyone}.")
        elif taxis := len(self.results[smallest].schedule.overflow):
            fleet = f"{counted(smallest, 'vehicle')} and {counted(taxis, 'trip')} by taxi"
            lines.append(f"The smallest fleet found that serves {everyone} has {fleet}.")
        else:
            lines.append(f"The smallest fleet found that serves {everyone} has {counted(smallest, 'vehicle')}.")
        if too_few := [row.vehicles for row in rows if row.upper_bound < self.servable]:
            lines.append(f"It is proven that this takes at least {max(too_few) + 1}.")
        if best := cheapest(rows):
            size = counted(best.vehicles, "vehicle")
            lines.append(f"The cheapest found that serves most has {size}, and costs {best.operating_cost:,.2f}.")
        return "\n".join(lines)

    def write(self, folder: str | Path) -> None:
        """Write fleet.csv and fleet.png."""
        label = f"Vehicles of type {self.vehicle_type}" if self.vehicle_type else "Vehicles"
        write_fleet(folder, self._rows(), self.smallest, label)

    def _rows(self) -> list[FleetRow]:
        return [_row(size, result) for size, result in self.results.items()]


def _row(size: int, result: Result) -> FleetRow:
    schedule = result.schedule
    taxis = len(schedule.overflow) if result.service.overflow else None
    money = schedule.operating_cost, schedule.cost_lower_bound
    return FleetRow(size, result.served, result.upper_bound, len(result.unserved), taxis, *money)


def fleet(
    trips: Trips | Iterable[Trip],
    service: Service,
    *,
    sizes: Iterable[int] | None = None,
    vehicle_type: str | None = None,
    time_limit: float = 60,
    seed: int = 0,
    threads: int | None = None,
    work: float | None = None,
    stop: threading.Event | None = None,
    progress: Callable[[str], None] | None = None,
) -> FleetStudy:
    """Trips served, with the bound, at each of `sizes`; by default, from the smallest that serves everyone downwards.

    With costs or taxis, each size also has its cost, and the default sizes reach up to the cheapest. In a mixed fleet
    only the count of `vehicle_type` varies, by default the first that is not a named run. The rest is as in `solve`.
    """
    began = time.monotonic()
    check_effort(time_limit, work, seed, threads)
    trips, sizes = checked_trips(trips, service), None if sizes is None else _checked_sizes(sizes)
    vehicle = _type_number(service, vehicle_type)
    travel = travel_times(trips, service, progress)
    day = prepare_day(trips, service, travel)
    # Kept back at each size for timing the routes, explaining the unserved trips and checking.
    closing = 0.01 + 0.0001 * len(trips)
    seconds = time_limit - (time.monotonic() - began) - closing * (len(sizes) if sizes else ROWS_BELOW + 2)
    budget = Budget(seconds) if work is None else Budget(work, counted=True)

    def report(size: int, served: int) -> None:
        if progress:
            progress(f"{counted(size, 'vehicle')}: {served:,} of {counted(len(trips), 'trip')} served")

    # Each size has too little time to repay scoring its arcs with a network.
    task = Task(day, budget, load_scorer("nearest"), seed=seed, threads=threads or cores())
    sweep = FleetSweep(task, vehicle, report)
    with ended_by(stop, budget):
        outcomes = sweep.outcomes(sizes or sweep.own_sizes())
    results = {
        size: _result(with_count(day, vehicle, size), travel, outcome, Budget(closing, counted=budget.counted))
        for size, outcome in outcomes.items()
    }
    kind = day.fleet[vehicle]
    return FleetStudy(results, kind.name if len(day.fleet) > 1 else "", kind.count, sweep.everyone)


def _checked_sizes(sizes: Iterable[int]) -> list[int]:
    given = list(islice(sizes, MOST_SIZES + 1)) if isinstance(sizes, Iterable) else [sizes]
    require(0 < len(given) <= MOST_SIZES, f"give from 1 to {MOST_SIZES} fleet sizes")
    valid = all(isinstance(size, Integral) and 0 <= int(size) <= MAX_LOAD for size in given)
    require(valid, f"a fleet size is a whole number from 0 to {MAX_LOAD:,}")
    return [int(size) for size in given]


def _type_number(service: Service, name: str | None) -> int:
    names = [kind.name for kind in service.vehicle_types]
    require(name is None or name in names, f"there is no vehicle type {shown(name)}; choose from {', '.join(names)}")
    unnamed = (number for number, kind in enumerate(service.vehicle_types) if not kind.named_run)
    return next(unnamed, 0) if name is None else names.index(name)


def _result(day: Day, travel: TravelTimes, outcome: Outcome, budget: Budget) -> Result:
    service = replace(day.service, vehicle_types=day.fleet, trips_per_vehicle=None)
    schedule = schedule_of(day, outcome.tours, outcome.upper_bound, budget, outcome.cost_lower_bound)
    return Result(schedule, day.trips, service, travel)
