"""How soon a vehicle gets from one stop to the next, whatever rules that breaks."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Break, Route, Stop
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Place, Trip, Window

Item = Stop | Break


class Position(NamedTuple):
    """A vehicle can leave `place` at `free`. It then spends `door` seconds, unless the drive takes no time."""

    place: Place
    free: int
    door: int = 0

    def until(self, time: int) -> "Position":
        return self._replace(free=max(self.free, time))


class Driving:
    """`not_before` gives, by trip, the time at which its rider's earlier legs are over."""

    def __init__(
        self, trips: Mapping[str, Trip], service: Service, travel: TravelTimes, not_before: Mapping[str, int]
    ) -> None:
        self.trips, self.rules, self.travel, self._not_before = trips, service.rules, travel, not_before
        self._periods = service.travel.periods

    def place(self, stop: Stop) -> Place:
        trip = self.trips[stop.trip_id]
        return trip.pickup if stop.kind == "pickup" else trip.dropoff

    def window(self, stop: Stop) -> Window:
        trip = self.trips[stop.trip_id]
        return self.rules.planned(trip.pickup_window if stop.kind == "pickup" else trip.dropoff_window)

    def after(self, stop: Stop) -> Position:
        dwell = self.rules.boarding if stop.kind == "pickup" else self.rules.alighting
        return Position(self.place(stop), stop.time + dwell(self.trips[stop.trip_id]), self.rules.door)

    def arrival(self, at: Position, place: Place) -> int:
        drive = self.travel.between(at.place, place)
        return arrival(self._periods, at.free + at.door, drive) if drive else at.free

    def leaving(self, at: Position, place: Place, due: int) -> int:
        """The first departure that arrives no sooner than `due`."""
        return bisect_left(range(due), due, key=lambda time: self.arrival(at._replace(free=time), place))

    def soonest(self, stop: Stop, now: int) -> Stop:
        """The stop at the opening of its window."""
        return Stop(stop.trip_id, stop.kind, max(now, self.window(stop).earliest))

    def pushed(self, at: Position, items: Sequence[Item]) -> tuple[list[Item], Position]:
        """The stops and breaks in this order, each at its written time or as soon after as can be; and the end."""
        timed: list[Item] = []
        for number, item in enumerate(items):
            if isinstance(item, Stop):
                ready = self._not_before[item.trip_id] if item.kind == "pickup" else 0
                item = Stop(item.trip_id, item.kind, max(item.time, ready, self.arrival(at, self.place(item))))
                at = self.after(item)
            else:
                ahead = stops_of(items[number:])[:1] if item.at_next_stop else ()
                at = Position(self.place(ahead[0]), self.arrival(at, self.place(ahead[0]))) if ahead else at
                start = max(at.free, item.start)
                item = Break(start, start + item.end - item.start, bool(ahead))
                at = at.until(item.end)
            timed.append(item)
        return timed, at

    def closed(self, route: Route, kind: VehicleType, at: Position) -> Route:
        """The route once its vehicle has pulled in from `at`, after any break that the shift then still needs."""
        breaks = list(route.breaks)
        for rule in kind.breaks_due(route.shift_start)[len(breaks) :]:
            opens, closes = rule.window(route.shift_start)
            if self.arrival(at, kind.last_depot) <= closes:
                break
            breaks.append(Break(max(at.free, opens), max(at.free, opens) + rule.length))
            at = at.until(breaks[-1].end)
        return with_items(replace(route, shift_end=self.arrival(at, kind.last_depot)), [*route.stops, *breaks])


def items_of(route: Route) -> list[Item]:
    """The route's stops and breaks in the order in which they come."""
    items: list[Item] = []
    breaks = list(route.breaks)
    for stop in route.stops:
        while breaks and breaks[0].end <= stop.time:
            items.append(breaks.pop(0))
        items.append(stop)
    return items + breaks


def stops_of(items: Sequence[Item]) -> tuple[Stop, ...]:
    return tuple(item for item in items if isinstance(item, Stop))


def breaks_of(items: Sequence[Item]) -> tuple[Break, ...]:
    return tuple(item for item in items if isinstance(item, Break))


def with_items(route: Route, items: Sequence[Item]) -> Route:
    breaks = breaks_of(items)
    return replace(route, stops=stops_of(items), driver_break=breaks[0] if breaks else None, later_breaks=breaks[1:])
