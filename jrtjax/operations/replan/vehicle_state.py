"""Where each vehicle stands at a moment of the day, if it has followed its route.

A vehicle is taken to leave each stop as late as it can. Once it must have left, its next stop is settled too.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from jrtjax.operations.replan.driving import Driving, Position, with_breaks
from jrtjax.operations.replan.progress import RouteProgress
from jrtjax.problem.schedule import Break, Route, Stop
from jrtjax.problem.service import VehicleType


@dataclass(frozen=True)
class VehicleState:
    """`plan` is the route less its withdrawn trips. Its `settled` stops and its `rests` can no longer change.

    After those the vehicle is at `position`. It is `delayed` if it has been reported off its plan.
    """

    plan: Route
    kind: VehicleType
    state: Literal["waiting", "running", "over"]
    settled: tuple[Stop, ...]
    rests: tuple[Break, ...]
    position: Position
    delayed: bool = False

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
    """`waits_for` gives, by trip, the later one that its vehicle waits for."""

    driving: Driving
    now: int
    waits_for: Mapping[str, str]

    def state_of(self, progress: RouteProgress, withdrawn: Collection[str]) -> VehicleState:
        """No stop that has been made may be of a `withdrawn` trip."""
        route, kind, delayed = progress.route, progress.kind, progress.hold is not None
        plan = replace(route, stops=tuple(stop for stop in route.stops if stop.trip_id not in withdrawn))
        if plan.shift_start > self.now and not progress.made and not delayed:
            return VehicleState(plan, kind, "waiting", (), (), Position(kind.depot, self.now))
        position = progress.position(self.driving)
        at = self._under_way(VehicleState(plan, kind, "running", progress.made, progress.rests, position, delayed))
        # Under a limit on idling, a vehicle with riders aboard has not stood still until now.
        return at if self._hurries(at) else replace(at, position=at.position.until(self.now))

    def projected(self, at: VehicleState, trips: Collection[str]) -> Route:
        """The whole route if the vehicle serves only these trips from here on, in the planned order, however late."""
        ahead = [stop for stop in at.ahead if stop.trip_id in trips]
        stops, rests, position = self.driving.pushed(at.position, ahead, at.plan.breaks[len(at.rests) :])
        route = with_breaks(replace(at.plan, stops=at.settled + stops), at.rests + rests)
        return self.driving.closed(route, at.kind, position)

    def hurried(self, at: VehicleState) -> VehicleState:
        """With a plan that sets the riders aboard down first, in their order and as early as they may be."""
        aboard = {stop.trip_id for stop in at.aboard}
        theirs = [stop for stop in at.ahead if stop.trip_id in aboard]
        soonest = [replace(stop, time=max(self.now, self.driving.window(stop).earliest)) for stop in theirs]
        others = [stop for stop in at.ahead if stop.trip_id not in aboard]
        return replace(at, plan=replace(at.plan, stops=(*at.settled, *soonest, *others)))

    def emptied(self, at: VehicleState) -> VehicleState:
        """Once the riders aboard have been driven straight to their drop-offs."""
        ahead, count = self.hurried(at).ahead, len(at.aboard)
        stops, _, position = self.driving.pushed(at.position, ahead[:count], ())
        settled = at.settled + stops
        return replace(at, plan=replace(at.plan, stops=settled + ahead[count:]), settled=settled, position=position)

    def sent_home(self, at: VehicleState) -> Route:
        """The whole route of a running vehicle that takes nobody else on."""
        return self.projected(self.emptied(at), ())

    def _under_way(self, at: VehicleState) -> VehicleState:
        """Settle where the vehicle is driving to, if it has had to leave. It may get there later than planned:
        where roads break the triangle inequality, leaving a withdrawn stop out can take longer."""
        driving, stop = self.driving, at.ahead[0] if at.ahead else None
        place, due = (driving.place(stop), stop.time) if stop else (at.kind.last_depot, at.plan.shift_end)
        soonest = driving.arrival(at.position, place)
        arrival = max(due, soonest)
        left = driving.arrival(at.position.until(self.now), place) > arrival
        if self._hurries(at) and at.position.free < self.now:
            left = arrival - soonest <= (driving.rules.max_idle or 0)
        if left and stop is None:
            return replace(at, plan=replace(at.plan, shift_end=arrival), state="over")
        if left and stop:
            if at.delayed and stop.kind == "pickup" and arrival > driving.window(stop).latest and not self._waits(at):
                # It will get there, but another vehicle may do so in time.
                return replace(at, position=Position(place, arrival))
            at = self._after(at, stop)
        if self._waits(at):
            window = driving.window(at.ahead[0])
            at = self._after(at, replace(at.ahead[0], time=min(max(at.ahead[0].time, window.earliest), window.latest)))
        return at

    def _hurries(self, at: VehicleState) -> bool:
        return self.driving.rules.max_idle is not None and bool(at.aboard)

    def _waits(self, at: VehicleState) -> bool:
        """Whether it has just set down a rider whom it must take on again before any other stop."""
        last = at.settled[-1] if at.settled and at.ahead else None
        return last is not None and last.kind == "dropoff" and self.waits_for.get(last.trip_id) == at.ahead[0].trip_id

    def _after(self, at: VehicleState, stop: Stop) -> VehicleState:
        stops, rests, position = self.driving.pushed(at.position, [stop], at.plan.breaks[len(at.rests) :])
        return replace(at, settled=at.settled + stops, rests=at.rests + rests, position=position)
