"""Why each unserved trip is unserved, in a sentence that can be read to its rider."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import takewhile

import numpy as np

from jrtjax.operations.explain.obstacles import Obstacle, order_obstacle, own_obstacle, some
from jrtjax.operations.explain.offers import OfferFinder
from jrtjax.problem.checker.schedule import CALLED_OFF, MUST_SERVE_NOTE
from jrtjax.problem.clock import FOREVER, MINUTE, format_clock
from jrtjax.problem.day import Day, Tour
from jrtjax.problem.messages import shown
from jrtjax.problem.schedule import Offer, Route, Unserved
from jrtjax.problem.trips import Trips, legs_by_rider
from jrtjax.problem.words import counted, in_words
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import servable
from jrtjax.solver.model.part import part_of
from jrtjax.solver.model.timetable import keeps_rules

# Said of the offers that are nearer than the joint one.
_CONTESTED = " unless another rider takes that room"
# No rider makes more trips in a day. Looking for offers for so many would take very long.
MOST_LEGS = 20


def explain_unserved(
    day: Day, routes: Sequence[Route], budget: Budget, overflow: Collection[str] = ()
) -> tuple[Unserved, ...]:
    """An entry for each trip that is neither on the routes nor in a taxi. Offers are sought until the budget ends."""
    riders = waiting_riders(day, routes, overflow)
    if not riders:
        return listed(day.trips, [])
    explainer, finder = Explainer(day, len(overflow)), OfferFinder(day, routes, taxis=day.taxis - len(overflow))
    entries: list[Unserved] = []
    for legs in riders:
        entries += explainer.ruled_out(legs) or explainer.no_room(
            legs, None if budget.exhausted else finder.offers(legs)
        )
    return listed(day.trips, entries)


def shared_rider_ids(trips: Trips) -> list[str]:
    """A sentence for each rider id with so many trips that it is most likely a placeholder, such as UNKNOWN."""
    counts = Counter(trip.rider_id for trip in trips if trip.rider_id)
    return [_shared_id(name, count, len(trips)) for name, count in counts.items() if count > MOST_LEGS]


def _shared_id(rider_id: str, count: int, total: int) -> str:
    share = "every trip" if count == total else f"{count:,} of the {total:,} trips"
    return (
        f"the one rider id {shown(rider_id)} holds {share}, and a rider's trips are served in order and together; "
        "give each rider their own id, or leave it empty"
    )


def waiting_riders(day: Day, routes: Sequence[Route], overflow: Collection[str]) -> list[list[int]]:
    """The unserved trips, grouped as they are tied and in the order of legs. Those that must be served come first."""
    served = {stop.trip_id for route in routes for stop in route.stops}.union(overflow)
    waiting = [index for index, trip in enumerate(day.trips) if trip.trip_id not in served]
    riders: dict[int, list[int]] = {}
    for legs in legs_by_rider([day.trips[index] for index in waiting]):
        for index in (waiting[leg] for leg in legs):
            riders.setdefault(int(day.rider[index]), []).append(index)
    return sorted(riders.values(), key=lambda legs: not day.must_serve[legs].any())


class Explainer:
    """For a schedule of the day that hands `in_taxis` trips to taxis."""

    def __init__(self, day: Day, in_taxis: int) -> None:
        self._day, self._in_taxis, self._servable = day, in_taxis, servable(day) | np.isfinite(day.fare)

    def ruled_out(self, legs: list[int]) -> list[Unserved]:
        """Entries for tied legs that no schedule can serve; none if some schedule might."""
        day, possible = self._day, self._servable[legs].all()
        if len(legs) > MOST_LEGS:
            shared = Obstacle("leg_order", _shared_id(day.trips[legs[0]].rider_id, len(legs), day.size))
            return [shared.entry(day.trips[leg].trip_id) for leg in legs]
        suspects = [leg for leg in legs if day.fare[leg] == np.inf and (not possible or self._has_a_shortcut(leg))]
        obstacles = {leg: one for leg in suspects if (one := own_obstacle(day, leg))}
        if not obstacles:
            order = None if possible else order_obstacle(day, legs)
            return [order.entry(day.trips[leg].trip_id) for leg in legs] if order else []
        obstacles = {leg: one._replace(reason=one.reason + self._no_taxi(leg)) for leg, one in obstacles.items()}
        culprit, obstacle = next(iter(obstacles.items()))
        blame = f"the rider's other trip, {day.trips[culprit].trip_id}, cannot be served: {obstacle.reason}"
        return [obstacles.get(leg, Obstacle("other_trip", blame)).entry(day.trips[leg].trip_id) for leg in legs]

    def no_room(self, legs: list[int], offers: tuple[Offer, ...] | None) -> Iterator[Unserved]:
        """Entries for legs that found no room. If `offers` is None, time has run out, and the reason stays general."""
        names = [self._day.trips[leg].trip_id for leg in legs]
        for leg, name in zip(legs, names, strict=True):
            reason, others = "no room was found in this schedule", [other for other in names if other != name]
            if others:
                reason += f" for it and the rider's other {'trip' if len(others) == 1 else 'trips'}, {some(others)}"
            if offers is not None and self._day.fare[leg] < np.inf and (obstacle := own_obstacle(self._day, leg)):
                reason = obstacle.reason
            elif offers is not None and (why := self._not_alone(leg)):
                reason = f"{why}; no route was found on which other riders' stops make up for that"
            yield Unserved(name, reason + self._no_taxi(leg) + offered(offers), "no_room", offers or ())

    def _has_a_shortcut(self, leg: int) -> bool:
        cell = self._day.place[leg], self._day.place[self._day.size + leg]
        return bool(self._day.shortest[cell] < self._day.travel[cell])

    @cached_property
    def _direct(self) -> Day:
        return replace(self._day, shortest=self._day.travel)

    def _not_alone(self, leg: int) -> str:
        """Why even an idle vehicle could not take the trip, if that is so. Room is then not what it lacks."""
        day = self._day
        if day.shortest is day.travel and day.max_idle == FOREVER and not any(kind.breaks for kind in day.fleet):
            return ""
        alone = part_of(day, [leg], [number for number, kind in enumerate(day.fleet) if kind.count])
        if _drivable(alone):
            return ""
        if obstacle := own_obstacle(self._direct, leg):
            return obstacle.reason
        if _drivable(replace(alone, max_idle=FOREVER)):
            return f"by itself it would wait aboard for longer than the limit of {in_words(day.max_idle)}"
        return "by itself it leaves no time for the driver's break" if any(kind.breaks for kind in alone.fleet) else ""

    def _no_taxi(self, leg: int) -> str:
        """The clause that says why no taxi takes the trip, where the service has taxis."""
        terms = self._day.service.overflow
        if (
            terms
            and terms.max_trips is not None
            and terms.takes(self._day.trips[leg])
            and self._in_taxis >= terms.max_trips
        ):
            return f"; taxis are limited to {counted(terms.max_trips, 'trip')}"
        return "; it cannot go by taxi" if terms and self._day.fare[leg] == np.inf else ""


def _drivable(alone: Day) -> bool:
    return any(keeps_rules(alone, [Tour(vehicle, (0, 1))]) for vehicle in range(len(alone.fleet)))


def offered(offers: tuple[Offer, ...] | None) -> str:
    """The clause of a reason that lists the offers. None means that no offer was looked for."""
    if offers:
        contested = len(list(takewhile(lambda offer: not offer.joint, offers)))
        words = [_offer_in_words(offer) + _CONTESTED * (number < contested) for number, offer in enumerate(offers)]
        return "; there is room to pick up " + ", or ".join(words)
    return "" if offers is None else "; no other time within an hour was found"


def listed(trips: Trips, entries: Iterable[Unserved]) -> tuple[Unserved, ...]:
    """The entries in the order of the bookings, those that must be served saying so; then the skipped bookings."""
    entry_of = {entry.trip_id: entry for entry in entries}
    ordered = [
        replace(entry, reason=f"{MUST_SERVE_NOTE} {entry.reason}")
        if trip.must_serve and entry.cause not in CALLED_OFF
        else entry
        for trip in (*trips, *trips.will_call)
        if (entry := entry_of.get(trip.trip_id))
    ]
    return (*ordered, *(Unserved(skipped.trip_id, skipped.reason, "skipped") for skipped in trips.skipped))


def _offer_in_words(offer: Offer) -> str:
    pickups = [stop for _, stop in offer.stops if stop.kind == "pickup"]
    parts = []
    for stop, (name, move) in zip(pickups, offer.moves, strict=True):
        change = f"window {abs(move) // MINUTE} min {'later' if move > 0 else 'earlier'}" if move else "as booked"
        parts.append(f"{name} at {format_clock(stop.time)[:-3]} ({change})")
    return " and ".join(parts)
