"""Where each vehicle stands at a moment of the day, if it has followed its schedule.

A vehicle is taken to leave each stop as late as it can. Once it must have left, its next stop is settled too.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from jrtjax.problem.schedule import Break, Route, Stop
from jrtjax.problem.service import TripRules, VehicleType
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import Place, Trip


@dataclass(frozen=True)
class VehicleState:
    """`plan` is the route less its withdrawn trips. `settled` is the part of it that can no longer change.

    After that the vehicle is at `here`, and can leave at `ready`.
    """

    plan: Route
    kind: VehicleType
    state: Literal["waiting", "running", "over"]
    settled: tuple[Stop, ...]
    rest: Break | None
    here: Place
    ready: int

    @property
    def aboard(self) -> list[Stop]:
        """The pickups of the riders who are in the vehicle."""
        alighted = {stop.trip_id for stop in self.settled if stop.kind == "dropoff"}
        return [stop for stop in self.settled if stop.trip_id not in alighted]

    @property
    def ahead(self) -> tuple[Stop, ...]:
        return self.plan.stops[len(self.settled) :]


@dataclass(frozen=True)
class Tracker:
    trips: Mapping[str, Trip]
    rules: TripRules
    travel: TravelTimes
    now: int

    def state_of(self, route: Route, kind: VehicleType, withdrawn: Collection[str]) -> VehicleState:
        """No stop of a `withdrawn` trip may lie in the past."""
        plan = replace(route, stops=tuple(stop for stop in route.stops if stop.trip_id not in withdrawn))
        past = stops_made(plan, self.now)
        if plan.shift_start > self.now and not past:
            return VehicleState(plan, kind, "waiting", (), None, kind.depot, self.now)
        rest = plan.driver_break if plan.driver_break and plan.driver_break.start <= self.now else None
        at = VehicleState(plan, kind, "running", (), rest, kind.depot, rest.end if rest else plan.shift_start)
        at = self._under_way(self._after(at, past))
        return replace(at, ready=max(at.ready, self.now))

    def _under_way(self, at: VehicleState) -> VehicleState:
        """Settle where the vehicle is driving to, if it has had to leave. It may get there later than planned:
        where roads break the triangle inequality, leaving a withdrawn stop out can take longer."""
        target, due = (self._place(at.ahead[0]), at.ahead[0].time) if at.ahead else (at.kind.depot, at.plan.shift_end)
        drive = self.travel.between(at.here, target)
        arrival = max(due, at.ready + drive)
        if arrival - drive >= self.now:
            return at
        if at.ahead:
            return self._after(at, (replace(at.ahead[0], time=arrival),))
        return replace(at, plan=replace(at.plan, shift_end=arrival), state="over")

    def emptied(self, at: VehicleState) -> VehicleState:
        """Once the riders aboard have been driven straight to their drop-offs, in the planned order."""
        aboard = {stop.trip_id for stop in at.aboard}
        others = tuple(stop for stop in at.ahead if stop.trip_id not in aboard)
        for stop in [stop for stop in at.ahead if stop.trip_id in aboard]:
            arrival = at.ready + self.travel.between(at.here, self._place(stop))
            at = self._after(at, (replace(stop, time=max(arrival, self.trips[stop.trip_id].dropoff_window.earliest)),))
        return replace(at, plan=replace(at.plan, stops=at.settled + others))

    def sent_home(self, at: VehicleState) -> Route:
        """The whole route of a running vehicle that takes nobody else on."""
        at = self.emptied(at)
        rest, rule, start = at.rest, at.kind.driver_break, at.plan.shift_start
        homeward = self.travel.between(at.here, at.kind.depot)
        end = at.ready + homeward
        if rule and not rest and end > start + rule.latest:
            pause = max(at.ready, start + rule.earliest)
            rest = Break(pause, pause + rule.length)
            end = rest.end + homeward
        return replace(at.plan, stops=at.settled, driver_break=rest, shift_end=end)

    def _after(self, at: VehicleState, stops: tuple[Stop, ...]) -> VehicleState:
        if not stops:
            return at
        last, trip = stops[-1], self.trips[stops[-1].trip_id]
        ends = last.time + (self.rules.boarding(trip) if last.kind == "pickup" else self.rules.alighting(trip))
        return replace(at, settled=at.settled + stops, here=self._place(last), ready=max(at.ready, ends))

    def _place(self, stop: Stop) -> Place:
        trip = self.trips[stop.trip_id]
        return trip.pickup if stop.kind == "pickup" else trip.dropoff


def stops_made(route: Route, now: int) -> tuple[Stop, ...]:
    count = max((number for number, stop in enumerate(route.stops, 1) if stop.time <= now), default=0)
    return route.stops[:count]
