"""Master schedules: runs that hold standing trips alone, from which days of one weekday start.

A master that serves all of a date's itineraries proves that the date has room for them. One master usually covers a
weekday for the whole year, so an order is booked once a weekday and not once a date.
"""

import math
import secrets
import time
import zlib
from collections.abc import Mapping, Set
from dataclasses import dataclass, replace

from jrtjax.api.workday import open_workday
from jrtjax.operations.apply import apply
from jrtjax.operations.events import Cancel, ChangeService
from jrtjax.operations.refusal import Refusal
from jrtjax.operations.stored.codec import dump_state, load_state
from jrtjax.operations.workday import DayState, Workday
from jrtjax.problem.service import Service
from jrtjax.server.standing_orders.itinerary import Itinerary, key_of, number_of

# The search for room for one itinerary takes at most the first figure. Once a request has used up the second,
# each further search gets the third.
SEARCH_SECONDS, REQUEST_SECONDS, LEAST_SECONDS = 0.4, 3.0, 0.03


@dataclass(frozen=True, eq=False)
class Master:
    """`service` is a fingerprint. `runs` has the run of each itinerary's first trip, by its key."""

    id: str
    weekday: int
    service: str
    runs: dict[str, str]
    state: bytes

    @classmethod
    def of(cls, workday: Workday, weekday: int, fingerprint: str) -> "Master":
        runs = {key_of(trip_id): "" for trip_id in workday.state.bookings}
        runs |= {key_of(trip_id): run for trip_id, run in sorted(workday.carriers.items(), reverse=True)}
        return cls(secrets.token_hex(8), weekday, fingerprint, runs, zlib.compress(dump_state(workday.state), 1))

    def covers(self, keys: Set[str], weekday: int, fingerprint: str) -> bool:
        return (self.weekday, self.service) == (weekday, fingerprint) and keys <= self.runs.keys()


def opened(master: Master | None, service: Service, fingerprint: str) -> Workday:
    """The master under this service. Trips that no longer fit are left unserved, for `Fitter` to book again."""
    workday = open_workday(service, load_state(zlib.decompress(master.state)) if master else DayState())
    if master is None or master.service == fingerprint:
        return workday
    outcome = apply(workday, ChangeService(), None, consent=True)
    return open_workday(service) if isinstance(outcome, Refusal) else outcome.workday


class Fitter:
    """Books itineraries into masters, within one request's time. `usual_runs` are by the order's number."""

    def __init__(self, itineraries: Mapping[str, Itinerary], usual_runs: dict[int, str]) -> None:
        self._itineraries, self._usual_runs = itineraries, usual_runs
        self._deadline = time.monotonic() + REQUEST_SECONDS

    def fitted(self, workday: Workday, keys: Set[str], give_up: bool = False) -> tuple[Workday, dict[str, str]]:
        """The schedule of just these itineraries, and why each that it lacks was refused.

        Older orders are booked first. With `give_up`, the first refusal ends the attempt.
        """
        workday, refusals = _reduced(workday, keys), {}
        for key in sorted(keys - set(map(key_of, workday.state.bookings)), key=number_of):
            itinerary = self._itineraries[key]
            seconds = max(LEAST_SECONDS, min(SEARCH_SECONDS, self._deadline - time.monotonic()))
            outcome = apply(workday, itinerary.booking(self._usual_runs.get(number_of(key), "")), None, seconds=seconds)
            if isinstance(outcome, Refusal):
                refusals[key] = outcome.reason
                if give_up:
                    break
            else:
                workday = outcome.workday
                self._usual_runs.setdefault(number_of(key), workday.carriers.get(itinerary.legs[0].trip_id, ""))
        return workday, refusals


def _reduced(workday: Workday, keys: Set[str]) -> Workday:
    """Without the other itineraries, and without those that have lost a trip or are on a run that breaks a rule.

    A change of service can cause either, and so can the removal of a neighbouring stop.
    """
    while True:
        bookings = workday.state.bookings
        faulty = {name for fault in workday.breaches for name in (fault.vehicle, fault.trip_id) if name}
        runs = {name: workday.carriers.get(name) for name, booking in bookings.items() if booking.due}
        broken = {key_of(name) for name, run in runs.items() if run is None or run in faulty or name in faulty}
        gone = {name for name in bookings if key_of(name) not in keys or key_of(name) in broken}
        if not gone:
            return open_workday(workday.service) if workday.breaches else workday
        outcome = apply(workday, [Cancel(name) for name in sorted(gone)], None, seconds=LEAST_SECONDS, consent=True)
        if isinstance(outcome, Refusal):
            return open_workday(workday.service)
        workday = outcome.workday.with_bookings(dict.fromkeys(gone))


def starting_state(workday: Workday, itineraries: Mapping[str, Itinerary]) -> DayState:
    """The state for a day to start from, with the present phones and notes. Each trip prefers its run in the master."""
    carriers, bookings = workday.carriers, workday.state.bookings
    printed = {trip.trip_id: trip.printed for key in set(map(key_of, bookings)) for trip in itineraries[key].legs}
    preferring = {
        name: replace(one, trip=replace(one.trip, printed=printed[name]), preferred_run=carriers.get(name, ""))
        for name, one in bookings.items()
    }
    # A fleet that follows the number of trips is sized by this day's own, unless its runs need more.
    runs = sum(run.scheduled for run in workday.state.runs.values())
    most_trips = max(len(workday.trips), math.floor((runs - 1) * (workday.service.trips_per_vehicle or 0)) + 1)
    return replace(workday.state, bookings=preferring, most_trips=most_trips)
