"""Runs against the clock, for the board."""

import math

from pydantic import BaseModel

from jrtjax.operations.workday import Run
from jrtjax.problem.clock import MINUTE, format_clock
from jrtjax.problem.schedule import Stop, StopKind
from jrtjax.server.web.views.moment import Moment


class StopView(BaseModel):
    """`latest` ends its window. `late_chance` needs [delays], or a day under way. The load is that on leaving."""

    trip_id: str
    kind: StopKind
    time: str
    reported: bool
    made: bool
    latest: str
    expected: str
    late_minutes: int
    late_chance: float | None
    seats: int
    wheelchairs: int


class BreakView(BaseModel):
    start: str
    end: str


class RunView(BaseModel):
    """One with no stops is a spare, which could take a trip. `late_minutes` is the most among the stops to come."""

    name: str
    vehicle_type: str
    in_service: bool = True
    van: str = ""
    start: str | None = None
    end: str | None = None
    breaks: list[BreakView] = []
    aboard: list[str] = []
    late_minutes: int = 0
    stops: list[StopView] = []


def run_views(moment: Moment) -> list[RunView]:
    workday = moment.workday
    names = sorted(workday.state.runs, key=lambda name: name.zfill(9) if name.isdigit() else name)
    spares = [RunView(name=name, vehicle_type=kind.name) for name, kind in workday.spares.items() if name not in names]
    vans = {route.vehicle: route.van for route in workday.schedule.routes}

    def described(name: str) -> RunView:
        sources = moment.run_sources[name], (van := vans.get(name, ""))
        return moment.part("run", name, sources, lambda: run_view(moment, workday.state.runs[name], van))

    return [*map(described, names), *spares]


def run_view(moment: Moment, run: Run, van: str = "") -> RunView:
    route, stops, seats, wheelchairs = run.route, [], 0, 0
    for stop in route.stops:
        trip, sign = moment.workday.state.bookings[stop.trip_id].trip, 1 if stop.kind == "pickup" else -1
        seats, wheelchairs = seats + sign * trip.seats_taken, wheelchairs + sign * trip.wheelchairs
        stops.append(_stop_view(moment, stop, seats, wheelchairs))
    last_made = {stop.trip_id: stop.kind for stop in stops if stop.made}
    return RunView(
        name=route.vehicle,
        vehicle_type=route.vehicle_type,
        in_service=not run.out_of_service,
        van=van or route.van,
        start=format_clock(route.shift_start) if stops else None,
        end=format_clock(route.shift_end) if stops else None,
        breaks=[BreakView(start=format_clock(one.start), end=format_clock(one.end)) for one in route.breaks],
        aboard=[name for name, kind in last_made.items() if kind == "pickup"],
        late_minutes=max((stop.late_minutes for stop in stops if not stop.made), default=0),
        stops=stops,
    )


def _stop_view(moment: Moment, stop: Stop, seats: int, wheelchairs: int) -> StopView:
    latest = getattr(moment.workday.state.bookings[stop.trip_id].trip, f"{stop.kind}_window").latest
    risk, expected = moment.risk(stop), moment.expected(stop)
    return StopView(
        trip_id=stop.trip_id,
        kind=stop.kind,
        time=format_clock(stop.time),
        reported=moment.is_reported(stop),
        made=moment.is_made(stop),
        latest=format_clock(latest),
        expected=format_clock(expected),
        late_minutes=max(0, math.ceil((expected - latest) / MINUTE)),
        late_chance=round(risk.chance_late, 3) if risk else None,
        seats=seats,
        wheelchairs=wheelchairs,
    )
