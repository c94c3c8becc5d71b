"""Trips whose windows are made during the day: will-calls, and what is left of a ride after a breakdown."""

from collections.abc import Container, Iterable
from dataclasses import replace

from jrtjax.problem.bookings import WindowPolicy
from jrtjax.problem.clock import FOREVER
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Transfer
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips, Window

# Added to the id of a trip that a breakdown cut short, to name the rest of it.
CONTINUED = "+"


def with_calls(trips: Trips, calls: Iterable[tuple[str, int]], service: Service, travel: TravelTimes) -> Trips:
    """The day with each will-call trip in `calls`, as (trip, time at which its rider is ready), booked like any other.

    Calls for other trips are passed over, so doing this twice changes nothing. `travel` must know the trips' places.
    """
    ready = dict(calls)
    booked = [called(trip, ready[trip.trip_id], service, travel) for trip in trips.will_call if trip.trip_id in ready]
    waiting = tuple(trip for trip in trips.will_call if trip.trip_id not in ready)
    return replace(trips, items=(*trips, *booked), will_call=waiting) if booked else trips


def called(trip: Trip, ready: int, service: Service, travel: TravelTimes) -> Trip:
    """The will-call trip with a pickup window as wide as any other, which opens when the rider is ready."""
    policy, rules = service.bookings.windows or WindowPolicy(), service.rules
    closes = ready + policy.pickup_before + policy.pickup_after
    leaving = closes + rules.boarding(trip) + rules.door
    due = arrival(service.travel.periods, leaving, travel.between(trip.pickup, trip.dropoff)) + policy.detour
    return replace(trip, pickup_window=Window(ready, closes), dropoff_window=Window(ready, due))


def with_transfers(trips: Trips, transfers: Iterable[Transfer], service: Service) -> Trips:
    """The day with each trip that a breakdown cut short split in two. Doing this twice changes nothing."""
    by_id = {trip.trip_id: trip for trip in trips}
    for transfer in transfers:
        if transfer.trip_id in by_id and transfer.trip_id + CONTINUED not in by_id:
            by_id |= {part.trip_id: part for part in split(by_id[transfer.trip_id], transfer, service)}
    return trips if len(by_id) == len(trips) else replace(trips, items=tuple(by_id.values()))


def split(trip: Trip, transfer: Transfer, service: Service) -> tuple[Trip, Trip]:
    """The ride as far as the breakdown, and the rest, which is still due by the end of the booked drop-off window."""
    policy = service.bookings.windows or WindowPolicy()
    until = Window(transfer.time, transfer.time + policy.pickup_before + policy.pickup_after)
    unlinked = replace(trip, same_vehicle=False, vehicle_waits=False, linked_to="")
    stopped, no_limit = Window(0, transfer.time), FOREVER - 1
    first = replace(
        unlinked, dropoff=transfer.place, dropoff_window=stopped, alighting=0, max_ride=no_limit, appointment=None
    )
    return first, replace(unlinked, trip_id=trip.trip_id + CONTINUED, pickup=transfer.place, pickup_window=until)


def is_continuation(trip_id: str, known: Container[str]) -> bool:
    return trip_id.endswith(CONTINUED) and trip_id.removesuffix(CONTINUED) in known
