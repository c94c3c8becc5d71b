"""Where each vehicle stands at a moment of the day, and which of its stops can no longer change.

A vehicle is taken to leave each stop as late as it can. Once it must have left, its next stop is fixed too.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from jrtjax.operations.commitments import between_legs
from jrtjax.operations.progress.driving import Driving, Item, Position, items_of, stops_of, with_items
from jrtjax.operations.workday import Run, Workday
from jrtjax.problem.checker.schedule import route_faults
from jrtjax.problem.operating_cost import route_cost
from jrtjax.problem.schedule import Break, Route, Stop
from jrtjax.problem.service import VehicleType


@dataclass(frozen=True)
class Vehicle:
    """A run's stops and breaks, split into the `fixed` ones and those `ahead`. After the former it is at `position`."""

    run: Run
    kind: VehicleType
    state: Literal["waiting", "running", "over"]
    fixed: tuple[Item, ...]
    ahead: tuple[Item, ...]
    position: Position

    @property
    def name(self) -> str:
        return self.run.route.vehicle

    @property
    def aboard(self) -> list[Stop]:
        """The fixed pickups whose drop-offs are not fixed."""
        stops = stops_of(self.fixed)
        alighted = {stop.trip_id for stop in stops if stop.kind == "dropoff"}
        return [stop for stop in stops if stop.trip_id not in alighted]

    @property
    def next_stop(self) -> Stop | None:
        return next((item for item in self.ahead if isinstance(item, Stop)), None)

    def count_through(self, stop: Stop | None) -> int:
        """How many of the items ahead it takes to get past this stop."""
        return self.ahead.index(stop) + 1 if stop in self.ahead else 0


class Tracker:
    """Follows these runs, and may put the `other` trips on them."""

    def __init__(self, workday: Workday, now: int, runs: Iterable[Run], others: Iterable[str] = ()) -> None:
        self.workday, self.now, runs = workday, now, list(runs)
        no_shows = (hold.trip_id for run in runs for hold in run.holds if hold.trip_id in workday.state.bookings)
        names = [*(name for run in runs for name in run.trip_ids), *no_shows, *others]
        trips = {name: workday.trip(name) for name in names}
        travel = workday.travel_for(list(trips.values()))
        self.driving = Driving(trips, workday.service, travel, _LegsOver(workday))

    def checked(self, run: Run) -> Run:
        """The run with its faults and cost renewed."""
        route, kind, driving = run.route, self.workday.kind_of(run), self.driving
        if not run.scheduled:
            return replace(run, faults=(), cost=0.0)
        faults = route_faults(route, kind, driving.trips, self.workday.service, driving.travel, run.holds)
        return replace(run, faults=tuple(faults), cost=route_cost(route, kind, driving.trips, driving.travel))

    def so_far(self, run: Run, before: Stop | None = None) -> Vehicle:
        """With the stops and breaks fixed that have been reported or whose time has come, but none from `before` on."""
        route, kind, items = run.route, self.workday.kind_of(run), items_of(run.route)
        hold = run.holds[-1] if run.holds else None
        passed = items[: items.index(before)] if before else items
        made = max((n for n, item in enumerate(passed, 1) if isinstance(item, Stop) and self._is_made(item)), default=0)
        if not run.scheduled or (route.shift_start > self.now and not made and not hold):
            return Vehicle(run, kind, "waiting", (), tuple(items), Position(kind.depot, self.now))
        last = stops_of(items[:made])[-1:]
        at = self.driving.after(last[0]) if last else Position(kind.depot, route.shift_start)
        # A hold lapses with the first stop that is made after it.
        if hold and (not last or last[0].time <= hold.until):
            absent = self.driving.trips.get(hold.trip_id)
            at = (Position(absent.pickup, at.free, self.driving.rules.door) if absent else at).until(hold.until)
        for item in passed[made:]:
            if isinstance(item, Stop) or item.at_next_stop or (item.start > self.now and item.end > at.free):
                break
            made, at = made + 1, at.until(item.end)
        return Vehicle(run, kind, "running", tuple(items[:made]), tuple(items[made:]), at)

    def locate(self, run: Run) -> Vehicle:
        """With the stop fixed too that the vehicle is driving to, or is waiting at for a rider's next leg."""
        vehicle = self.so_far(run)
        if vehicle.state == "waiting":
            return vehicle
        vehicle = self._through_wait(self._on_its_way(vehicle))
        return vehicle if self._keeps_moving(vehicle) else replace(vehicle, position=vehicle.position.until(self.now))

    def advanced(self, vehicle: Vehicle, count: int) -> Vehicle:
        """With so many more of its stops and breaks fixed."""
        if not count:
            return vehicle
        timed, position = self.driving.pushed(self.departure(vehicle), vehicle.ahead[:count])
        return Vehicle(vehicle.run, vehicle.kind, "running", (*vehicle.fixed, *timed), vehicle.ahead[count:], position)

    def through_faults(self, vehicle: Vehicle) -> Vehicle:
        """With every stop fixed up to the last that breaks a rule, so that the rest can be planned within the rules."""
        faulty, last = {fault.trip_id for fault in vehicle.run.faults}, None
        not_only_late = {fault.trip_id for fault in vehicle.run.faults if fault.rule not in ("window", "margin")}
        for stop in stops_of(vehicle.ahead) if faulty else ():
            if stop.trip_id in not_only_late or stop.time > self.driving.window(stop).latest:
                last = stop
        return self._through_wait(self.advanced(vehicle, vehicle.count_through(last))) if last else vehicle

    def emptied(self, vehicle: Vehicle) -> Vehicle:
        """Once the riders aboard have been driven straight to their drop-offs, in the planned order."""
        aboard = {stop.trip_id for stop in vehicle.aboard}
        theirs = [stop for stop in stops_of(vehicle.ahead) if stop.trip_id in aboard]
        others = [item for item in vehicle.ahead if item not in theirs]
        first = [self.driving.soonest(stop, self.now) for stop in theirs]
        return self._through_wait(self.advanced(replace(vehicle, ahead=(*first, *others)), len(first)))

    def projected(self, vehicle: Vehicle, ahead: Sequence[Item]) -> Route:
        """The whole route if the vehicle goes on with these stops and breaks, in this order, however late."""
        stops = stops_of(ahead)
        if vehicle.state == "over" and not stops:
            return vehicle.run.route
        timed, at = self.driving.pushed(self.departure(vehicle), ahead[: ahead.index(stops[-1]) + 1] if stops else ())
        return self.driving.closed(with_items(vehicle.run.route, [*vehicle.fixed, *timed]), vehicle.kind, at)

    def departure(self, vehicle: Vehicle) -> Position:
        waiting = vehicle.state == "waiting"
        return Position(vehicle.kind.depot, vehicle.run.route.shift_start) if waiting else vehicle.position

    def _is_made(self, stop: Stop) -> bool:
        return stop.time <= self.now or self.workday.state.bookings[stop.trip_id].report(stop.kind) is not None

    def _on_its_way(self, vehicle: Vehicle) -> Vehicle:
        """It may arrive later than planned: on real roads, leaving a cancelled stop out can take longer."""
        driving, at, stop = self.driving, vehicle.position, vehicle.next_stop
        place, due = (
            (driving.place(stop), stop.time) if stop else (vehicle.kind.last_depot, vehicle.run.route.shift_end)
        )
        if stop and isinstance(first := vehicle.ahead[0], Break) and first.at_next_stop:
            due = first.start - 1
        soonest = driving.arrival(at, place)
        arrival = max(due, soonest)
        left = driving.arrival(at.until(self.now), place) > arrival
        if self._keeps_moving(vehicle) and at.free < self.now:
            left = left or arrival - soonest <= (driving.rules.max_idle or 0)
        if not left:
            return vehicle
        if stop is None:
            return replace(vehicle, state="over", position=Position(place, arrival))
        too_late = vehicle.run.holds and stop.kind == "pickup" and arrival > driving.window(stop).latest
        if too_late and not self.must_wait(vehicle):
            # It will get there, but another vehicle may do so in time.
            return replace(vehicle, position=Position(place, arrival))
        return self.advanced(vehicle, vehicle.count_through(stop))

    def _through_wait(self, vehicle: Vehicle) -> Vehicle:
        return self.advanced(vehicle, vehicle.count_through(vehicle.next_stop)) if self.must_wait(vehicle) else vehicle

    def must_wait(self, vehicle: Vehicle) -> bool:
        """Whether it has just set down a rider whom it must take on again before any other stop."""
        last, following = stops_of(vehicle.fixed)[-1:], vehicle.next_stop
        return bool(last and following) and self.waits_between(last[0], following)

    def waits_between(self, item: Item | None, following: Item | None) -> bool:
        if not (isinstance(item, Stop) and isinstance(following, Stop) and item.kind == "dropoff"):
            return False
        trip = self.driving.trips[item.trip_id]
        return trip.vehicle_waits and trip.linked_to == following.trip_id

    def _keeps_moving(self, vehicle: Vehicle) -> bool:
        """Under a limit on idling, a vehicle with riders aboard has not stood still until now."""
        return self.driving.rules.max_idle is not None and bool(vehicle.aboard)


class _LegsOver(dict[str, int]):
    """By trip, worked out when first asked: the end of its rider's earlier legs on other runs."""

    def __init__(self, workday: Workday) -> None:
        self._workday = workday

    def __missing__(self, name: str) -> int:
        carriers = self._workday.carriers
        self[name] = between_legs(self._workday, name, lambda leg, _: carriers[leg] != carriers.get(name))[0]
        return self[name]
