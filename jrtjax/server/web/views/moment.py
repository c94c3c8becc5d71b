"""One version of a day at one time: which stops have been made, and when the others are expected."""

from dataclasses import dataclass
from functools import cached_property

from jrtjax.operations.progress.forecast import Forecast, forecast
from jrtjax.operations.workday import Workday
from jrtjax.problem.clock import format_clock, shown_clock
from jrtjax.problem.schedule import Stop, StopKind
from jrtjax.problem.simulation.risk import StopRisk
from jrtjax.problem.trips import Trip
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import OpenDay


@dataclass(frozen=True)
class Moment:
    """`now` is None until the day's clock runs or a dispatcher reports a time."""

    desk: Desk
    name: str
    revision: int
    workday: Workday
    now: int | None

    @classmethod
    def of(cls, desk: Desk, day: OpenDay) -> "Moment":
        revision, workday = day.current
        now = workday.clock(day.now())
        return cls(desk, day.name, revision, workday, None if now < 0 else now)

    @cached_property
    def forecast(self) -> Forecast:
        return forecast(self.workday, self.now)

    @cached_property
    def planned(self) -> dict[tuple[str, StopKind], Stop]:
        return {(stop.trip_id, stop.kind): stop for run in self.workday.state.runs.values() for stop in run.route.stops}

    @cached_property
    def legs(self) -> dict[str, list[Trip]]:
        """Each rider's trips, will-calls included."""
        legs: dict[str, list[Trip]] = {}
        for booking in self.workday.state.bookings.values():
            if booking.active and booking.trip.rider_id:
                legs.setdefault(booking.trip.rider_id, []).append(booking.trip)
        return legs

    def is_reported(self, stop: Stop) -> bool:
        report = self.workday.state.bookings[stop.trip_id].report(stop.kind)
        return report is not None and (report.started is not None or report.departed is not None)

    def is_made(self, stop: Stop) -> bool:
        """A stop that nobody reports counts as made once its time has passed."""
        return self.now is not None and (self.is_reported(stop) or stop.time <= self.now)

    def expected(self, stop: Stop) -> int:
        """The mean under the service's delays. With none stated, the plan as the latest reports have moved it."""
        risk = self.risk(stop)
        return risk.expected if risk else stop.time

    def risk(self, stop: Stop) -> StopRisk | None:
        return self.forecast.stops.get((stop.trip_id, stop.kind)) if self.workday.service.delays else None

    def spoken(self, time: int) -> str:
        return shown_clock(time, self.workday.service.clock_hours)


def clock_or_none(time: int | None) -> str | None:
    return None if time is None else format_clock(time)
