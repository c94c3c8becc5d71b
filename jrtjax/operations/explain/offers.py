"""The nearest times at which an unserved rider fits a schedule as it stands.

Every served trip keeps its vehicle, its place in the order of stops and its windows; its times may slide within them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jrtjax.problem.clock import FOREVER, HOUR, MINUTE
from jrtjax.problem.day import Day
from jrtjax.problem.schedule import Offer, Route, Stop
from jrtjax.problem.service import TripRules, VehicleType
from jrtjax.problem.trips import Trip, legs_by_rider
from jrtjax.solver.model.instance import instance_of
from jrtjax.solver.model.part import part_of
from jrtjax.solver.model.start import tour_of, trip_numbers
from pricing.routes.openings import Openings

# How far an agency may negotiate a pickup time.
LONGEST_MOVE = HOUR
MOST_OFFERS = 3

# For each leg: its move in minutes, its slot, and its pickup and drop-off times.
_Fit = list[tuple[int, int, int, int]]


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
    """`served` is needed only where riders have served legs that are no part of `day`. No offer lies before `now`.

    Taxis may take `taxis` more trips. Riders who are asked about first have first call on the joint offers.
    """

    def __init__(
        self,
        day: Day,
        routes: Sequence[Route],
        served: dict[str, list[ServedLeg]] | None = None,
        now: int = 0,
        taxis: int = 0,
    ) -> None:
        self._day, self._ordered, self._now = day, day.service.rules.legs_in_order, now
        self._served = served_legs(day.trips, day.service.rules, routes) if served is None else served
        self._numbers, types = trip_numbers(day), {kind.name: number for number, kind in enumerate(day.fleet)}
        vehicles = [types[route.vehicle_type] for route in routes]
        nodes = [tour_of(day, route, 0, self._numbers).nodes for route in routes]
        spares = _spares(day, vehicles, day.size - sum(map(len, nodes)) // 2)
        if len(routes) + len(spares) + len(day.busy) > day.max_at_once:
            self._day, vehicles, spares = _within_written_hours(day, routes, vehicles), list(range(len(routes))), []
        self._names = [route.vehicle for route in routes]
        self._names += [_spare_name(day.fleet[vehicle], number) for vehicle, number in spares]
        self._vehicles, self._nodes = vehicles + [vehicle for vehicle, _ in spares], nodes + [()] * len(spares)
        linked = [legs for legs in legs_by_rider(day.trips) if max(day.next_leg[leg] for leg in legs) >= 0]
        self._linked_riders = {leg: legs for legs in linked for leg in legs}
        self._alone, self._taxis = self._openings(), taxis
        # The schedule with the joint offers taken up.
        self._together, self._taxis_together, self._taken = self._openings(), taxis, set[str | int]()

    def offers(self, legs: Sequence[int]) -> tuple[Offer, ...]:
        """For these trips of one rider, in order: the nearest fit, the nearest earlier and later ones, and a joint one.

        Where some of the legs can go by taxi and some cannot, the offers are for the latter.
        """
        own = [leg for leg in legs if self._day.fare[leg] == np.inf]
        own = own if own and len(legs) - len(own) <= self._taxis else list(legs)
        nearest = self._alone.nearest(self._requests(own, -LONGEST_MOVE, LONGEST_MOVE))
        if nearest is None:
            return ()
        found = [nearest]
        for sign in -1, 1:
            if any(move * sign < 0 for move, *_ in nearest):
                found += filter(None, [self._alone.nearest(self._requests(own, *sorted((0, sign * LONGEST_MOVE))))])
        offers = [self._written(own, fit) for fit in sorted(found, key=lambda fit: sum(abs(move) for move, *_ in fit))]
        if len(legs) - len(own) <= self._taxis_together and (fit := self._joint(own, nearest)):
            self._taxis_together -= len(legs) - len(own)
            joint = replace(self._written(own, fit), joint=True)
            offers = [joint, *[offer for offer in offers if offer.moves != joint.moves][: MOST_OFFERS - 1]]
        offers = [offer for offer in offers if self._keeps_appointments(offer)]
        return tuple(sorted(offers, key=lambda offer: sum(abs(move) for _, move in offer.moves)))

    def _keeps_appointments(self, offer: Offer) -> bool:
        """Whether no leg is picked up before the appointment of an earlier one, which moves with its trip."""
        pickups, appointment = {s.trip_id: s.time for _, s in offer.stops if s.kind == "pickup"}, 0
        for name, move in offer.moves if self._ordered else ():
            if pickups[name] < appointment:
                return False
            if (own := self._day.trips[self._numbers[name]].appointment) is not None:
                appointment = max(appointment, own + move)
        return True

    def _joint(self, legs: Sequence[int], nearest: _Fit) -> _Fit | None:
        """The nearest fit beside the joint offers so far, if it also holds without them."""
        # Legs that are offered apart might be put out of order, so a rider has one joint offer at most.
        rider = self._day.trips[legs[0]].rider_id or legs[0]
        if rider in self._taken:
            return None
        fit = self._together.nearest(self._requests(legs, -LONGEST_MOVE, LONGEST_MOVE)) if self._taken else nearest
        if fit is None:
            return None
        pinned = self._requests(legs, 0, 0)
        for request, (_, slot, pickup, dropoff) in zip(pinned, fit, strict=True):
            request.update(dict.fromkeys(("pickup_earliest", "pickup_latest"), pickup), slot=slot)
            request.update(dict.fromkeys(("dropoff_earliest", "dropoff_latest"), dropoff), least_move=0, most_move=0)
        if not (self._alone.nearest(pinned) and self._together.nearest(pinned, keep=True)):
            return None
        self._taken.add(rider)
        return fit

    def _openings(self) -> Openings:
        day = self._day
        unlinked = replace(day, next_leg=np.full_like(day.next_leg, -1), waits=np.zeros_like(day.waits))
        waits_for = np.where(day.waits, day.next_leg, -1).tolist()
        openings = Openings(instance_of(unlinked), self._vehicles, self._nodes, waits_for)
        for node, earliest, latest in self._leg_limits() if self._ordered else ():
            openings.narrow(node, earliest, latest)
        return openings

    def _leg_limits(self) -> Iterator[tuple[int, int, int]]:
        """Routes are timed one at a time, so legs that could slide into each other are held where they now are."""
        day, n, on_routes = self._day, self._day.size, {node for route in self._nodes for node in route}
        leg_of = {self._numbers.get(leg.trip.trip_id): leg for legs in self._served.values() for leg in legs}
        for earlier, later in day.leg_order.tolist():
            if earlier in on_routes and later in on_routes:
                yield later, leg_of[later].starts, FOREVER
                yield n + earlier, 0, leg_of[later].starts - day.dwell[n + earlier]
        waiting = {trip.rider_id for number, trip in enumerate(day.trips) if number not in on_routes}
        for number, leg in leg_of.items():
            if number is not None and leg.trip.rider_id in waiting:
                yield number, leg.starts, FOREVER
                yield n + number, 0, leg.ends - day.dwell[n + number]

    def _requests(self, legs: Sequence[int], least: int, most: int) -> list[dict[str, int]]:
        # Which legs stay with one vehicle follows from their order, so such a rider's other legs keep their places too.
        others = [self._day.trips[leg] for leg in self._linked_riders.get(legs[0], ()) if leg not in legs]
        requests = [self._request(leg, least, most, others) for leg in legs]
        for before, request in pairwise(requests):
            request["stays"] = int(self._day.next_leg[before["trip"]]) == request["trip"]
            request["follows"] = self._ordered or request["stays"]
        return requests

    def _request(self, leg: int, least: int, most: int, others: list[Trip]) -> dict[str, int]:
        trip, rules = self._day.trips[leg], self._day.service.rules
        pickup, dropoff = rules.planned(trip.pickup_window), rules.planned(trip.dropoff_window)
        served = self._served.get(trip.rider_id, []) if self._ordered else []
        # Legs are ordered by their windows, so a move must not carry this one past another.
        gaps = [other.pickup_window.earliest - pickup.earliest for other in (*(one.trip for one in served), *others)]
        least = max([least, -pickup.earliest, *(gap + 1 for gap in gaps if gap <= 0)])
        most = min([most, *(gap - 1 for gap in gaps if gap > 0)])
        not_before = max(
            [
                self._now,
                *(max(one.ends, one.trip.appointment or 0) for one, gap in zip(served, gaps, strict=False) if gap <= 0),
            ]
        )
        over_by = min([FOREVER, *(one.starts for one, gap in zip(served, gaps, strict=False) if gap > 0)])
        return {
            "trip": leg,
            "pickup_earliest": pickup.earliest,
            "pickup_latest": pickup.latest,
            "dropoff_earliest": dropoff.earliest,
            "dropoff_latest": dropoff.latest,
            "least_move": -(-least // MINUTE),
            "most_move": most // MINUTE,
            "not_before": not_before,
            "alight_by": over_by - int(self._day.dwell[self._day.size + leg]),
            "slot": -1,
            "follows": False,
            "stays": False,
        }

    def _written(self, legs: Sequence[int], fit: _Fit) -> Offer:
        moves, stops = [], []
        for leg, (move, slot, pickup, dropoff) in zip(legs, fit, strict=True):
            name = self._day.trips[leg].trip_id
            moves.append((name, move * MINUTE))
            stops.append((self._names[slot], Stop(name, "pickup", pickup)))
            stops.append((self._names[slot], Stop(name, "dropoff", dropoff)))
        return Offer(tuple(moves), tuple(stops))


def _within_written_hours(day: Day, routes: Sequence[Route], vehicles: list[int]) -> Day:
    """Each route as a type whose shift cannot grow, so that no offer can need one more van on the road."""
    own = part_of(day, range(day.size), vehicles)
    fleet = [
        replace(kind, earliest_start=max(kind.earliest_start, route.shift_start), latest_end=min(kind.latest_end, end))
        if route.stops and (end := max(kind.earliest_start, route.shift_end))
        else kind
        for kind, route in zip(own.fleet, routes, strict=True)
    ]
    return replace(own, fleet=tuple(fleet))


def _spares(day: Day, vehicles: list[int], waiting: int) -> list[tuple[int, int]]:
    """Idle vehicles as (type, number): of each type, no more than the waiting trips could use."""
    in_use = Counter(vehicles)
    idle = [min(waiting, kind.count - in_use[vehicle]) for vehicle, kind in enumerate(day.fleet)]
    return [(vehicle, number + 1) for vehicle, count in enumerate(idle) for number in range(count)]


def _spare_name(kind: VehicleType, number: int) -> str:
    return kind.name if kind.named_run else f"spare {kind.name} {number}"
