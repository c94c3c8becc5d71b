"""The nearest times at which an unserved rider fits a schedule as it stands.

Every served trip keeps its vehicle, its place in the order of stops and its windows; its times may slide within them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from jrtjax.problem.clock import FOREVER, HOUR
from jrtjax.problem.day import Day
from jrtjax.problem.schedule import Offer, Route, Stop
from jrtjax.problem.service import TripRules, VehicleType
from jrtjax.problem.trips import Trip
from jrtjax.solver.model.prepare import instance_of
from jrtjax.solver.model.start import tour_of, trip_numbers
from pricing.routes.openings import Openings

# How far an agency may negotiate a pickup time.
LONGEST_MOVE = HOUR


class ServedLeg(NamedTuple):
    trip: Trip
    starts: int
    ends: int


def served_legs(trips: Iterable[Trip], rules: TripRules, routes: Sequence[Route]) -> dict[str, list[ServedLeg]]:
    """By rider id."""
    times = {(stop.trip_id, stop.kind): stop.time for route in routes for stop in route.stops}
    legs = defaultdict(list)
    for trip in trips:
        if trip.rider_id and (trip.trip_id, "dropoff") in times:
            ends = times[trip.trip_id, "dropoff"] + rules.alighting(trip)
            legs[trip.rider_id].append(ServedLeg(trip, times[trip.trip_id, "pickup"], ends))
    return dict(legs)


class OfferFinder:
    """`served` is needed only where riders have served legs that are no part of `day`."""

    def __init__(
        self, day: Day, routes: Sequence[Route], served: dict[str, list[ServedLeg]] | None = None, now: int = 0
    ) -> None:
        self._day, self._ordered, self._now = day, day.service.rules.legs_in_order, now
        self._served = served_legs(day.trips, day.service.rules, routes) if served is None else served
        numbers, types = trip_numbers(day), {kind.name: number for number, kind in enumerate(day.fleet)}
        vehicles = [types[route.vehicle_type] for route in routes]
        nodes = [tour_of(day, route, 0, numbers).nodes for route in routes]
        spares = _spares(day, vehicles)
        self._names = [route.vehicle for route in routes]
        self._names += [_spare_name(day.fleet[vehicle], number) for vehicle, number in spares]
        vehicles += [vehicle for vehicle, _ in spares]
        self._openings = Openings(instance_of(day), vehicles, nodes + [()] * len(spares))
        if self._ordered:
            self._hold_legs_apart(numbers, {node for route in nodes for node in route})

    def offers(self, legs: Sequence[int]) -> tuple[Offer, ...]:
        """For these trips of one rider, in order: the nearest fit, and the nearest earlier and later ones."""
        nearest = self._offer(legs, -LONGEST_MOVE, LONGEST_MOVE)
        moves = [move for _, move in nearest.moves] if nearest else []
        found = [nearest]
        if any(move > 0 for move in moves) or (not nearest and len(legs) > 1):
            found.append(self._offer(legs, -LONGEST_MOVE, 0))
        if any(move < 0 for move in moves):
            found.append(self._offer(legs, 0, LONGEST_MOVE))
        return tuple(sorted(filter(None, found), key=lambda offer: sum(abs(move) for _, move in offer.moves)))

    def _hold_legs_apart(self, numbers: dict[str, int], on_routes: set[int]) -> None:
        """Routes are timed one at a time, so legs that could slide into each other are fenced where they now are."""
        day, n = self._day, self._day.size
        leg_of = {numbers.get(leg.trip.trip_id): leg for legs in self._served.values() for leg in legs}
        for earlier, later in day.leg_order.tolist():
            if earlier in on_routes and later in on_routes:
                self._openings.narrow(later, leg_of[later].starts, FOREVER)
                self._openings.narrow(n + earlier, 0, leg_of[later].starts - day.dwell[n + earlier])
        waiting = {trip.rider_id for number, trip in enumerate(day.trips) if number not in on_routes}
        for number, leg in leg_of.items():
            if number is not None and leg.trip.rider_id in waiting:
                self._openings.narrow(number, leg.starts, FOREVER)
                self._openings.narrow(n + number, 0, leg.ends - day.dwell[n + number])

    def _offer(self, legs: Sequence[int], least: int, most: int) -> Offer | None:
        placed: list[tuple[int, int, int]] = []
        for leg in legs:
            request = self._request(leg, least, most)
            if placed and self._ordered:
                self._after(request, *placed[-1])
            opening = self._openings.insert_nearest(request)
            if opening is None:
                break
            placed.append((leg, *opening))
        offer = self._written(placed) if len(placed) == len(legs) else None
        for leg, _, slot in reversed(placed):
            self._openings.remove(leg, slot)
        return offer

    def _request(self, leg: int, least: int, most: int) -> dict[str, int]:
        trip = self._day.trips[leg]
        pickup, dropoff = trip.pickup_window, trip.dropoff_window
        least, not_before, over_by = max(least, -pickup.earliest), self._now, FOREVER
        for other in self._served.get(trip.rider_id, ()) if self._ordered else ():
            # Legs are ordered by their windows, so a move must not carry this one past another.
            distance = other.trip.pickup_window.earliest - pickup.earliest
            if distance <= 0:
                not_before = max(not_before, other.ends)
                least = max(least, distance + 1)
            else:
                over_by = min(over_by, other.starts)
                most = min(most, distance - 1)
        return {
            "trip": leg,
            "pickup_earliest": pickup.earliest,
            "pickup_latest": pickup.latest,
            "dropoff_earliest": dropoff.earliest,
            "dropoff_latest": dropoff.latest,
            "least_move": least,
            "most_move": most,
            "not_before": not_before,
            "alight_by": over_by - int(self._day.dwell[self._day.size + leg]),
        }

    def _after(self, request: dict[str, int], leg: int, move: int, slot: int) -> None:
        """Keep the requested leg behind the one just placed, which is left all the slack that the other cannot use."""
        dropoff = self._day.size + leg
        dwell = int(self._day.dwell[dropoff])
        distance = self._day.trips[leg].pickup_window.earliest + move - request["pickup_earliest"]
        request["least_move"] = max(request["least_move"], distance + (leg > request["trip"]))
        ends = self._openings.trip_times(leg, slot)[1] + dwell
        fence = max(ends, request["pickup_earliest"] + request["least_move"])
        self._openings.narrow(dropoff, 0, fence - dwell)
        request["not_before"] = max(request["not_before"], fence)

    def _written(self, placed: list[tuple[int, int, int]]) -> Offer:
        moves, stops = [], []
        for leg, move, slot in placed:
            name, (pickup, dropoff) = self._day.trips[leg].trip_id, self._openings.trip_times(leg, slot)
            moves.append((name, move))
            stops.append((self._names[slot], Stop(name, "pickup", pickup)))
            stops.append((self._names[slot], Stop(name, "dropoff", dropoff)))
        return Offer(tuple(moves), tuple(stops))


def _spares(day: Day, vehicles: list[int]) -> list[tuple[int, int]]:
    """Idle vehicles as (type, number): of each type, no more than one rider could use."""
    most_legs, in_use = max(Counter(day.rider.tolist()).values(), default=0), Counter(vehicles)
    idle = [min(most_legs, kind.count - in_use[vehicle]) for vehicle, kind in enumerate(day.fleet)]
    return [(vehicle, number + 1) for vehicle, count in enumerate(idle) for number in range(count)]


def _spare_name(kind: VehicleType, number: int) -> str:
    return kind.name if kind.named_run else f"spare {kind.name} {number}"
