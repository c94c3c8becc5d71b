"""How likely each stop and run of a schedule is to be late. Times are seconds, and chances are shares of days."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from jrtjax.problem.delays import Delays
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Route, Schedule, StopKind, vehicle_type_of
from jrtjax.problem.service import Service
from jrtjax.problem.simulation.random_days import RandomDays
from jrtjax.problem.simulation.visits import Position, visits_of
from jrtjax.problem.trips import Trip

# For a service that states none.
USUAL_DELAYS = Delays(drive=0.25, dwell=0.5)
# A stop is marked as at risk from this chance of being late.
AT_RISK = 0.1
# Unless told otherwise, simulate about so many stops in all: the on-time share then errs by about a tenth of a point.
_STOP_SAMPLES, _LEAST_DAYS, _MOST_DAYS = 400_000, 200, 10_000
# A start this little past its window is the arithmetic's error.
_ROUNDING = 1e-6


@dataclass(frozen=True, slots=True)
class StopRisk:
    """`expected` is the mean start of service, and `lateness` the mean time past `closes`, on-time days included."""

    vehicle: str
    trip_id: str
    kind: StopKind
    planned: int
    closes: int
    expected: int
    chance_late: float
    lateness: float


@dataclass(frozen=True, slots=True)
class RunRisk:
    """Overtime is the time past the longest shift allowed or the end of service hours. `overtime` is its mean."""

    vehicle: str
    stops: tuple[StopRisk, ...]
    planned_end: int
    expected_end: int
    chance_overtime: float
    overtime: float

    @property
    def late_stops(self) -> float:
        """The mean number in a day."""
        return sum(stop.chance_late for stop in self.stops)


@dataclass(frozen=True, slots=True)
class Risk:
    """`bad_day_on_time` is the share of stops on time that all but the worst tenth of the days reach."""

    runs: tuple[RunRisk, ...]
    days: int
    bad_day_on_time: float

    @property
    def stops(self) -> list[StopRisk]:
        return [stop for run in self.runs for stop in run.stops]

    @property
    def at_risk(self) -> list[StopRisk]:
        """The stops worth marking, the likeliest to be late first."""
        return sorted((stop for stop in self.stops if stop.chance_late >= AT_RISK), key=lambda stop: -stop.chance_late)

    def on_time(self, kind: StopKind | None = None) -> float:
        """The expected share of stops, or of those of one kind, that start by the end of their window."""
        chances = [stop.chance_late for stop in self.stops if kind in (None, stop.kind)]
        return 1 - sum(chances) / max(1, len(chances))


def risk_of(
    schedule: Schedule,
    trips: Iterable[Trip],
    service: Service,
    travel: TravelTimes,
    *,
    positions: Mapping[str, Position] | None = None,
    shared: float = 0.0,
    days: int | None = None,
    seed: int = 0,
) -> Risk:
    """Drive every route through random days, under the service's delays or else the usual ones.

    A vehicle named in `positions` goes on from there, and its stops already made are left out. Any other pulls out at
    its shift's start. `shared` is the spread of a factor on all the drives of a day, such as rain.
    """
    by_id, stop_count = {trip.trip_id: trip for trip in trips}, sum(len(route.stops) for route in schedule.routes)
    days = days or min(_MOST_DAYS, max(_LEAST_DAYS, _STOP_SAMPLES // max(1, stop_count)))
    random_days = RandomDays(service.delays or USUAL_DELAYS, service.travel.periods, days, seed, shared)
    runs, late_by_day = [], np.zeros(days)
    for route in schedule.routes:
        run, late = _run_risk(route, (positions or {}).get(route.vehicle), by_id, service, travel, random_days)
        runs.append(run)
        late_by_day += late
    simulated = max(1, sum(len(run.stops) for run in runs))
    return Risk(tuple(runs), days, 1 - float(np.quantile(late_by_day, 0.9)) / simulated)


def _run_risk(
    route: Route,
    start: Position | None,
    trips: Mapping[str, Trip],
    service: Service,
    travel: TravelTimes,
    random_days: RandomDays,
) -> tuple[RunRisk, np.ndarray]:
    """The run's risk, and its number of late stops on each day."""
    kind = vehicle_type_of(route, service.vehicle_types) or service.vehicle_types[0]
    start = start or Position(kind.depot, route.shift_start)
    visits = visits_of(route, kind, start, trips, service, travel)
    starts = random_days.starts(visits, start.time)
    lateness = np.maximum(0, starts - np.array([visit.closes for visit in visits])[:, None])
    late = lateness > _ROUNDING
    means = list(zip(starts.mean(1).tolist(), late.mean(1).tolist(), lateness.mean(1).tolist(), strict=True))
    stops = tuple(
        StopRisk(route.vehicle, stop.trip_id, stop.kind, stop.time, visit.closes, round(expected), chance, past)
        for visit, (expected, chance, past) in zip(visits, means, strict=True)
        if (stop := visit.stop)
    )
    expected_end, chance_overtime, overtime = means[-1]
    run = RunRisk(route.vehicle, stops, route.shift_end, round(expected_end), chance_overtime, overtime)
    return run, late[:-1].sum(0)
