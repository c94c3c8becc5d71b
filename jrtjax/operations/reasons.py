"""Why each unserved trip is unserved, in a sentence that can be read to its rider."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from jrtjax.operations.obstacles import Obstacle, order_obstacle, own_obstacle
from jrtjax.operations.offers import OfferFinder
from jrtjax.problem.checker.schedule import CANCELLED, MUST_SERVE_NOTE
from jrtjax.problem.clock import MINUTE, format_clock
from jrtjax.problem.day import Day, Flags
from jrtjax.problem.schedule import Offer, Route, Unserved
from jrtjax.problem.trips import Trips, legs_by_rider
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import servable


def explain_unserved(day: Day, routes: Sequence[Route], budget: Budget) -> tuple[Unserved, ...]:
    """An entry for each trip that is not on the routes. Offers are looked for until the budget ends."""
    riders = waiting_riders(day, routes)
    if not riders:
        return listed(day.trips, [])
    possible, finder = servable(day), OfferFinder(day, routes)
    entries: list[Unserved] = []
    for legs in riders:
        certain = ruled_out(day, legs, possible)
        entries += certain or no_room(day, legs, None if budget.exhausted else finder.offers(legs))
    return listed(day.trips, entries)


def waiting_riders(day: Day, routes: Sequence[Route]) -> list[list[int]]:
    """The unserved trips, grouped as they are tied and in the order of legs. Those that must be served come first."""
    served = {stop.trip_id for route in routes for stop in route.stops}
    waiting = [index for index, trip in enumerate(day.trips) if trip.trip_id not in served]
    riders: dict[int, list[int]] = {}
    for legs in legs_by_rider([day.trips[index] for index in waiting]):
        for index in (waiting[leg] for leg in legs):
            riders.setdefault(int(day.rider[index]), []).append(index)
    return sorted(riders.values(), key=lambda legs: not day.must_serve[legs].any())


def ruled_out(day: Day, legs: list[int], possible: Flags) -> list[Unserved]:
    """Entries for tied legs that no schedule can serve; none if some schedule might."""
    if possible[legs].all():
        return []
    names = [day.trips[leg].trip_id for leg in legs]
    obstacles = {name: one for name, leg in zip(names, legs, strict=True) if (one := own_obstacle(day, leg))}
    if not obstacles:
        return list(map(order_obstacle(day, legs).entry, names))
    culprit, obstacle = next(iter(obstacles.items()))
    blame = Obstacle("other_trip", f"the rider's other trip, {culprit}, cannot be served: {obstacle.reason}")
    return [obstacles.get(name, blame).entry(name) for name in names]


def no_room(day: Day, legs: list[int], offers: tuple[Offer, ...] | None) -> Iterator[Unserved]:
    names = [day.trips[leg].trip_id for leg in legs]
    for name in names:
        reason, others = "no room was found in this schedule", [other for other in names if other != name]
        if others:
            reason += f" for it and the rider's other {'trip' if len(others) == 1 else 'trips'}, {_some(others)}"
        yield Unserved(name, reason + offered(offers), "no_room", offers or ())


def offered(offers: tuple[Offer, ...] | None) -> str:
    """The end of a reason. None means that no offer was looked for."""
    if offers:
        return "; there is room to pick up " + ", or ".join(map(_offer_in_words, offers))
    return "" if offers is None else "; no other time within an hour was found"


def listed(trips: Trips, entries: Iterable[Unserved]) -> tuple[Unserved, ...]:
    """The entries in the order of the bookings, those that must be served saying so; then the skipped bookings."""
    entry_of = {entry.trip_id: entry for entry in entries}
    ordered = [
        replace(entry, reason=f"{MUST_SERVE_NOTE} {entry.reason}")
        if trip.must_serve and entry.cause != CANCELLED
        else entry
        for trip in trips
        if (entry := entry_of.get(trip.trip_id))
    ]
    return (*ordered, *(Unserved(skipped.trip_id, skipped.reason, "skipped") for skipped in trips.skipped))


def _some(names: list[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _offer_in_words(offer: Offer) -> str:
    pickups = [stop for _, stop in offer.stops if stop.kind == "pickup"]
    parts = []
    for stop, (name, move) in zip(pickups, offer.moves, strict=True):
        change = f"window {abs(move) // MINUTE} min {'later' if move > 0 else 'earlier'}" if move else "as booked"
        parts.append(f"{name} at {format_clock(stop.time)[:-3]} ({change})")
    return " and ".join(parts)
