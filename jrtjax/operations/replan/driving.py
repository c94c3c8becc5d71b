"""How soon a vehicle gets from one written stop to the next."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Break, Route, Stop
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Place, Trip, Window


class Position(NamedTuple):
    """A vehicle can leave `place` at `free`, and then pays `door` unless the drive takes no time."""

    place: Place
    free: int
    door: int = 0

    def until(self, time: int) -> "Position":
        return self._replace(free=max(self.free, time))


class Driving:
    def __init__(self, trips: Iterable[Trip], service: Service, travel: TravelTimes) -> None:
        self.trips, self.rules = {trip.trip_id: trip for trip in trips}, service.rules
        self._periods, self._travel = service.travel.periods, travel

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
        drive = self._travel.between(at.place, place)
        return arrival(self._periods, at.free + at.door, drive) if drive else at.free

    def leaving(self, at: Position, place: Place, due: int) -> int:
        """The first departure that arrives no sooner than `due`."""
        return bisect_left(range(due), due, key=lambda time: self.arrival(at._replace(free=time), place))

    def pushed(
        self, at: Position, stops: Sequence[Stop], breaks: Sequence[Break]
    ) -> tuple[tuple[Stop, ...], tuple[Break, ...], Position]:
        """The stops and the breaks before them, in their order and none sooner than written; and where that ends.

        A stop of a trip that is no longer booked is passed over, in no time.
        """
        made: list[Stop] = []
        taken: list[Break] = []
        for stop in stops:
            taken += self.rested(at, breaks_before(stop, breaks[len(taken) :]))
            at = at.until(taken[-1].end) if taken else at
            booked = stop.trip_id in self.trips
            made.append(replace(stop, time=max(stop.time, self.arrival(at, self.place(stop)) if booked else at.free)))
            at = self.after(made[-1]) if booked else at
        return tuple(made), tuple(taken), at

    def rested(self, at: Position, breaks: Sequence[Break]) -> list[Break]:
        """The breaks one after the other, none sooner than written."""
        taken: list[Break] = []
        for rest in breaks:
            start = max(taken[-1].end if taken else at.free, rest.start)
            taken.append(Break(start, start + rest.end - rest.start))
        return taken

    def closed(self, route: Route, kind: VehicleType, at: Position) -> Route:
        """The route once its vehicle has gone home from `at`, after any break that the shift then still needs."""
        breaks = list(route.breaks)
        for rule in kind.breaks[len(breaks) :]:
            if self.arrival(at, kind.last_depot) <= route.shift_start + rule.latest:
                break
            start = max(at.free, route.shift_start + rule.earliest)
            breaks.append(Break(start, start + rule.length))
            at = at.until(breaks[-1].end)
        return with_breaks(replace(route, shift_end=self.arrival(at, kind.last_depot)), breaks)


def breaks_before(stop: Stop, breaks: Sequence[Break]) -> tuple[Break, ...]:
    return tuple(rest for rest in breaks if rest.end <= stop.time)


def with_breaks(route: Route, breaks: Sequence[Break]) -> Route:
    return replace(route, driver_break=breaks[0] if breaks else None, later_breaks=tuple(breaks[1:]))
