"""One route followed from depot to depot: its places, loads and drives."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.geography.travel import Drive, TravelTimes
from jrtjax.problem.operating_cost import route_cost
from jrtjax.problem.schedule import Route, vehicle_type_of
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Place, Trip, Window


class Visit(NamedTuple):
    """A line of a manifest. `seats` and `wheelchairs` are those in use on leaving; a drop-off knows its `ride`."""

    kind: Literal["pickup", "dropoff", "break"]
    time: int
    until: int
    place: Place
    seats: int = 0
    wheelchairs: int = 0
    trip: Trip | None = None
    window: Window | None = None
    ride: int | None = None
    # What the ride would take with no other stop, at the pace of its hour.
    direct: int | None = None
    # Of a break: it is taken at the next pickup, after the drive there.
    after_drive: bool = False


class Leg(NamedTuple):
    """A drive, begun as soon as the vehicle is free."""

    leave: int
    arrive: int


@dataclass(frozen=True)
class Shift:
    """`legs[k]` leads to `visits[k]`, and the last one to the depot.

    A leg is None before a break that is taken where the vehicle stands.
    """

    route: Route
    name: str
    vehicle: VehicleType
    visits: tuple[Visit, ...]
    legs: tuple[Leg | None, ...]
    cost: float

    @property
    def title(self) -> str:
        name = self.name if self.vehicle.named_run else f"Run {self.name}"
        return f"{name} (van {self.route.van})" if self.route.van else name

    @cached_property
    def stops(self) -> list[Visit]:
        return [visit for visit in self.visits if visit.trip]

    @cached_property
    def places(self) -> list[Place]:
        return [self.vehicle.depot, *(stop.place for stop in self.stops), self.vehicle.last_depot]

    @property
    def drives(self) -> list[Drive]:
        return list(pairwise(self.places))

    @cached_property
    def trips(self) -> list[Trip]:
        return [visit.trip for visit in self.visits if visit.trip and visit.kind == "pickup"]

    @property
    def passengers(self) -> int:
        return sum(trip.seats_taken + trip.wheelchairs for trip in self.trips)

    @property
    def duration(self) -> int:
        return self.route.shift_end - self.route.shift_start

    @property
    def driving(self) -> int:
        return sum(leg.arrive - leg.leave for leg in self.legs if leg)

    @property
    def break_time(self) -> int:
        return sum(taken.end - taken.start for taken in self.route.breaks)

    @property
    def revenue(self) -> int:
        """The National Transit Database's revenue time: from the first pickup to the last drop-off, less breaks."""
        if not self.stops:
            return 0
        first, last = self.stops[0].time, self.stops[-1].until
        return last - first - sum(taken.end - taken.start for taken in self.route.breaks if first < taken.end <= last)

    @property
    def deadhead(self) -> int:
        return self.duration - self.revenue - self.break_time


def shift_of(
    route: Route, name: str, trips: Mapping[str, Trip], service: Service, travel: TravelTimes, held_until: int = 0
) -> Shift:
    """A vehicle that was reported late drives on no sooner than `held_until`."""
    vehicle = vehicle_type_of(route, service.vehicle_types) or service.vehicle_types[0]
    visits = _stop_visits(route, trips, service, travel)
    for taken in route.breaks:
        before = sum(visit.time < taken.end for visit in visits)
        place = visits[before - 1].place if before else vehicle.depot
        if after_drive := taken.at_next_stop and before < len(visits):
            place = visits[before].place
        visits.insert(before, Visit("break", taken.start, taken.end, place, after_drive=after_drive))

    legs: list[Leg | None] = []
    here, free, door = vehicle.depot, route.shift_start, 0
    for visit in *visits, Visit("dropoff", route.shift_end, route.shift_end, vehicle.last_depot):
        if visit.kind == "break" and not visit.after_drive:
            legs.append(None)
        else:
            ordinary = travel.between(here, visit.place)
            leave = free + door if ordinary else free
            if visit.time >= held_until + ordinary:
                leave = max(leave, held_until)
            legs.append(Leg(leave, arrival(service.travel.periods, leave, ordinary)))
            here, door = visit.place, service.rules.door if visit.trip else 0
        free = visit.until
    return Shift(route, name, vehicle, tuple(visits), tuple(legs), route_cost(route, vehicle, trips, travel))


def _stop_visits(route: Route, trips: Mapping[str, Trip], service: Service, travel: TravelTimes) -> list[Visit]:
    rules = service.rules
    visits, boarded, seats, wheelchairs = [], {}, 0, 0
    for stop in route.stops:
        trip = trips[stop.trip_id]
        if stop.kind == "pickup":
            sign, place, window, ride, direct = 1, trip.pickup, trip.pickup_window, None, None
            until = boarded[trip.trip_id] = stop.time + rules.boarding(trip)
        else:
            since = boarded[trip.trip_id]
            sign, place, window, ride = -1, trip.dropoff, trip.dropoff_window, stop.time - since
            direct = arrival(service.travel.periods, since, travel.between(trip.pickup, trip.dropoff)) - since
            until = stop.time + rules.alighting(trip)
        seats, wheelchairs = seats + sign * trip.seats_taken, wheelchairs + sign * trip.wheelchairs
        visits.append(Visit(stop.kind, stop.time, until, place, seats, wheelchairs, trip, window, ride, direct))
    return visits
