"""One version of a day at one time: which stops have been made, and when the others are expected."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from jrtjax.operations.progress.forecast import Forecast, forecast
from jrtjax.operations.workday import Workday
from jrtjax.problem.clock import format_clock, shown_clock
from jrtjax.problem.schedule import Stop, StopKind
from jrtjax.problem.simulation.risk import StopRisk
from jrtjax.problem.trips import Trip
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import OpenDay

Part = TypeVar("Part")


@dataclass(frozen=True)
class Moment:
    """`now` is None until the day's clock runs or a dispatcher reports a time.

    Moments of one minute may share `parts`, so that after a change only its own runs and trips are described again.
    """

    desk: Desk
    name: str
    revision: int
    workday: Workday
    now: int | None
    parts: dict[tuple[str, str], tuple[object, Any]] = field(default_factory=dict)

    @classmethod
    def of(cls, desk: Desk, day: OpenDay) -> "Moment":
        revision, workday = day.current
        now = workday.clock(day.now())
        return cls(desk, day.name, revision, workday, None if now < 0 else now)

    def part(self, kind: str, name: str, sources: object, make: Callable[[], Part]) -> Part:
        """What `make` gives, unless it has been made from equal `sources` before."""
        known = self.parts.get((kind, name))
        if known is None or known[0] != sources:
            known = self.parts[kind, name] = sources, make()
        return known[1]

    @cached_property
    def run_sources(self) -> dict[str, object]:
        """By run: all that its stops' times and risks depend on."""
        state = self.workday.state
        return {name: (run, *map(state.bookings.get, run.trip_ids)) for name, run in state.runs.items()}

    @cached_property
    def under_way(self) -> bool:
        return self.workday.under_way(self.now)

    @cached_property
    def legs(self) -> dict[str, list[Trip]]:
        """Each rider's trips, will-calls included."""
        legs: dict[str, list[Trip]] = {}
        for booking in self.workday.state.bookings.values():
            if booking.active and booking.trip.rider_id:
                legs.setdefault(booking.trip.rider_id, []).append(booking.trip)
        return legs

    def stop(self, trip_id: str, kind: StopKind) -> Stop | None:
        time = self.workday.time_of(trip_id, kind)
        return None if time is None else Stop(trip_id, kind, time)

    def is_reported(self, stop: Stop) -> bool:
        report = self.workday.state.bookings[stop.trip_id].report(stop.kind)
        return report is not None and (report.started is not None or report.departed is not None)

    def is_made(self, stop: Stop) -> bool:
        """A stop that nobody reports counts as made once its time has passed."""
        return self.now is not None and (self.is_reported(stop) or stop.time <= self.now)

    def forecast(self, run: str) -> Forecast:
        return self.part("forecast", run, self.run_sources[run], lambda: forecast(self.workday, self.now, [run]))

    def risk(self, stop: Stop) -> StopRisk | None:
        """A service that states no delays is taken to have the usual ones, once its day is under way."""
        if not (self.workday.service.delays or self.under_way):
            return None
        return self.forecast(self.workday.carriers[stop.trip_id]).stops.get((stop.trip_id, stop.kind))

    def expected(self, stop: Stop) -> int:
        """The mean under the service's delays. With none stated, the plan as the latest reports have moved it."""
        risk = self.risk(stop) if self.workday.service.delays else None
        return risk.expected if risk else stop.time

    def spoken(self, time: int) -> str:
        return shown_clock(time, self.workday.service.clock_hours)


def clock_or_none(time: int | None) -> str | None:
    return None if time is None else format_clock(time)
