"""A will-call trip has no time until its rider rings. This is the one place where a call becomes windows."""

from collections.abc import Iterable
from dataclasses import replace

from jrtjax.problem.bookings import WindowPolicy
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Trips, Window


def with_calls(trips: Trips, calls: Iterable[tuple[str, int]], service: Service, travel: TravelTimes) -> Trips:
    """The day with each will-call trip in `calls`, as (trip, time at which its rider is ready), booked like any other.

    Calls for other trips are passed over, so doing this twice changes nothing. `travel` must know the trips' places.
    """
    ready = dict(calls)
    called = [_booked(trip, ready[trip.trip_id], service, travel) for trip in trips.will_call if trip.trip_id in ready]
    waiting = tuple(trip for trip in trips.will_call if trip.trip_id not in ready)
    return replace(trips, items=(*trips, *called), will_call=waiting) if called else trips


def _booked(trip: Trip, ready: int, service: Service, travel: TravelTimes) -> Trip:
    """The pickup window is as wide as any other, and opens when the rider is ready."""
    policy, rules = service.bookings.windows or WindowPolicy(), service.rules
    closes = ready + policy.pickup_before + policy.pickup_after
    leaving = closes + rules.boarding(trip) + rules.door
    due = arrival(service.travel.periods, leaving, travel.between(trip.pickup, trip.dropoff)) + policy.detour
    return replace(trip, pickup_window=Window(ready, closes), dropoff_window=Window(ready, due))
