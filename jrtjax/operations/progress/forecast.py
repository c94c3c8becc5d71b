"""Given the reports so far: when each remaining stop is expected, and how likely it is to be late."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from jrtjax.operations.progress.driving import stops_of
from jrtjax.operations.progress.vehicles import Tracker
from jrtjax.operations.workday import Run, Workday
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.schedule import Schedule, StopKind
from jrtjax.problem.simulation.risk import StopRisk, risk_of
from jrtjax.problem.simulation.visits import Position

# A repair is advised for a trip that has this chance of being late, and whose pickup is within the horizon.
LIKELY_LATE, HORIZON = 0.4, 90 * MINUTE
# On a run whose driver reports, a stop that is overdue by up to so long is taken to be still to come.
_OVERDUE = 30 * MINUTE
_DAYS = 200


@dataclass(frozen=True)
class Forecast:
    """`at_risk` are the trips that are likely to be late, and that another run could still take."""

    stops: dict[tuple[str, StopKind], StopRisk]
    at_risk: tuple[str, ...]

    @property
    def repair_advised(self) -> bool:
        return bool(self.at_risk)


def forecast(workday: Workday, now: int | None, runs: Collection[str] | None = None) -> Forecast:
    """By simulation, under the service's delays or else the usual ones. By default it covers every run."""
    now, stops, at_risk = workday.clock(now), dict[tuple[str, StopKind], StopRisk](), dict[str, None]()
    for run in (run for name, run in workday.state.runs.items() if runs is None or name in runs):
        if run.route.stops and run.route.stops[-1].time > now - _OVERDUE:
            tracker = Tracker(workday, now, [run])
            risks = {(risk.trip_id, risk.kind): risk for risk in risks_of(tracker, run)}
            ahead = stops_of(tracker.locate(run).ahead)
            movable = {stop.trip_id for stop in ahead if stop.kind == "pickup" and stop.time <= now + HORIZON}
            at_risk |= {
                name: None for (name, _), risk in risks.items() if risk.chance_late >= LIKELY_LATE and name in movable
            }
            stops |= risks
    return Forecast(stops, tuple(at_risk))


def risks_of(tracker: Tracker, run: Run) -> Iterable[StopRisk]:
    """The van goes on from its last stop as soon as it can. Its next stop is not made before the present."""
    bookings, stops = tracker.workday.state.bookings, run.route.stops
    reported = max((n for n, stop in enumerate(stops, 1) if bookings[stop.trip_id].report(stop.kind)), default=0)
    overdue = next((stop for stop in stops[reported:][:1] if reported and stop.time > tracker.now - _OVERDUE), None)
    at, driving, positions = tracker.so_far(run, overdue), tracker.driving, {}
    if at.state != "waiting" and (stop := at.next_stop):
        drive = driving.travel.between(at.position.place, driving.place(stop))
        leaves = max(at.position.free, tracker.now - drive)
        positions[at.name] = Position(at.position.place, leaves, len(stops_of(at.fixed)))
    if at.next_stop is None:
        return ()
    schedule, service = Schedule((run.route,), (), 0, 0), tracker.workday.fleet_service
    risk = risk_of(schedule, driving.trips.values(), service, driving.travel, positions=positions, days=_DAYS)
    return risk.stops
