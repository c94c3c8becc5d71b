"""An index of the route and position at which each trip is picked up and dropped off."""

from collections import defaultdict
from collections.abc import Container
from typing import NamedTuple

from jrtjax.problem.schedule import Schedule, StopKind


class Visit(NamedTuple):
    """Where and when a stop is made. `route` counts from 1."""

    route: int
    position: int
    time: int


class Placings:
    """Of the booked trips: each one's pickups and drop-offs, those in taxis, and those served either way."""

    def __init__(self, schedule: Schedule, booked: Container[str]) -> None:
        self.pickups, self.dropoffs = _visits(schedule, booked, "pickup"), _visits(schedule, booked, "dropoff")
        self._routes = schedule.routes
        self.in_taxis = {name for name in schedule.overflow if name in booked}
        self.served = self.pickups.keys() | self.in_taxis

    def run_name(self, route: int) -> str:
        return self._routes[route - 1].vehicle or str(route)

    def route_of(self, trip_id: str) -> int:
        """The number of the route that picks the trip up, or 0 if none does."""
        return self.pickups[trip_id][0].route if trip_id in self.pickups else 0


def _visits(schedule: Schedule, booked: Container[str], kind: StopKind) -> dict[str, list[Visit]]:
    visits = defaultdict(list)
    for number, route in enumerate(schedule.routes, 1):
        for position, stop in enumerate(route.stops):
            if stop.kind == kind and stop.trip_id in booked:
                visits[stop.trip_id].append(Visit(number, position, stop.time))
    return dict(visits)
