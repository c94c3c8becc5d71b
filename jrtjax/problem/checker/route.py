"""The rules that one route must keep, judged from its written times."""

from collections.abc import Iterator, Mapping

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.clock import format_clock
from jrtjax.problem.schedule import Break, Route, Stop
from jrtjax.problem.service import TripRules, VehicleType
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import Place, Trip
from jrtjax.problem.words import counted, in_words

_DONE = {"pickup": "picked up", "dropoff": "dropped off"}


def shift_faults(route: Route, kind: VehicleType) -> Iterator[Fault]:
    start, end = route.shift_start, route.shift_end
    if (size := kind.earliest_start - start) > 0:
        yield Fault("hours", f"the shift starts {in_words(size)} before {format_clock(kind.earliest_start)}", size=size)
    elif kind.step and (size := (start - kind.earliest_start) % kind.step):
        yield Fault("grid", f"the shift starts {in_words(size)} off the grid of shift starts", size=size)
    if kind.latest_start is not None and (size := start - kind.latest_start) > 0:
        yield Fault("hours", f"the shift starts {in_words(size)} after {format_clock(kind.latest_start)}", size=size)
    if (size := end - kind.latest_end) > 0:
        yield Fault("hours", f"the shift ends {in_words(size)} after {format_clock(kind.latest_end)}", size=size)
    if (size := end - start - kind.max_duration) > 0:
        yield Fault("shift_length", f"the shift is {in_words(size)} too long", size=size)
    yield from _break_faults(route, kind)


def _break_faults(route: Route, kind: VehicleType) -> Iterator[Fault]:
    rule, taken = kind.driver_break, route.driver_break
    if taken and (size := taken.start - taken.end) > 0:
        yield Fault("break", f"the break ends {in_words(size)} before it starts", size=size)
    if rule is None or (overtime := route.shift_end - route.shift_start - rule.latest) <= 0:
        return
    if taken is None:
        yield Fault("break", f"the shift has no break, and is {in_words(overtime)} too long for that", size=overtime)
        return
    if (size := rule.length - (taken.end - taken.start)) > 0:
        yield Fault("break", f"the break is {in_words(size)} too short", size=size)
    if (size := route.shift_start + rule.earliest - taken.start) > 0:
        yield Fault("break", f"the break starts {in_words(size)} early", size=size)
    if (size := taken.start - route.shift_start - rule.latest) > 0:
        yield Fault("break", f"the break starts {in_words(size)} late", size=size)


class Journey:
    """Follows a vehicle from stop to stop. Without its `kind`, depot and capacities go unchecked."""

    def __init__(self, trips: Mapping[str, Trip], rules: TripRules, travel: TravelTimes, kind: VehicleType | None):
        self._trips, self._rules, self._travel, self._kind = trips, rules, travel, kind
        self._here = kind.depot if kind else None
        self._free_at = 0
        self._boarded: dict[str, int] = {}

    def faults(self, route: Route) -> Iterator[Fault]:
        self._free_at, pending = route.shift_start, route.driver_break
        for stop in route.stops:
            if pending and stop.time >= pending.end:
                yield from self._take_break(pending)
                pending = None
            yield from self._serve(stop)
        if pending:
            yield from self._take_break(pending)
        for trip_id in self._boarded:
            yield Fault("pairing", f"{trip_id} is picked up but not dropped off afterwards", trip_id=trip_id)
        if (size := self._arrival(self._kind.depot if self._kind else None) - route.shift_end) > 0:
            yield Fault("travel", f"the vehicle is back {in_words(size)} after its shift ends", size=size)

    def _arrival(self, place: Place | None) -> int:
        return self._free_at + (self._travel.between(self._here, place) if self._here and place else 0)

    def _take_break(self, taken: Break) -> Iterator[Fault]:
        if (size := self._free_at - taken.start) > 0:
            yield Fault("break", f"the break starts {in_words(size)} before the driver is free", size=size)
        for trip_id in self._boarded:
            yield Fault("break", f"{trip_id} is aboard during the break", trip_id=trip_id)
        self._free_at = max(self._free_at, taken.end)

    def _serve(self, stop: Stop) -> Iterator[Fault]:
        trip = self._trips.get(stop.trip_id)
        if trip is None:
            message = f"{stop.trip_id} is {_DONE[stop.kind]}, but is not among the trips"
            yield Fault("unknown_trip", message, trip_id=stop.trip_id)
            return
        boarding = stop.kind == "pickup"
        place, window = (trip.pickup, trip.pickup_window) if boarding else (trip.dropoff, trip.dropoff_window)
        for rule, size, words in (
            ("window", window.earliest - stop.time, "early"),
            ("window", stop.time - window.latest, "late"),
            ("travel", self._arrival(place) - stop.time, "before the vehicle can be there"),
        ):
            if size > 0:
                message = f"{trip.trip_id} {_DONE[stop.kind]} {in_words(size)} {words}"
                yield Fault(rule, message, trip_id=trip.trip_id, size=size)
        self._here = place
        self._free_at = stop.time + (self._rules.boarding(trip) if boarding else self._rules.alighting(trip))
        yield from self._board(trip) if boarding else self._alight(trip, stop.time)

    def _board(self, trip: Trip) -> Iterator[Fault]:
        self._boarded[trip.trip_id] = self._free_at
        if self._kind is None:
            return
        aboard = [self._trips[trip_id] for trip_id in self._boarded]
        for rule, noun, size in (
            ("seats", "seat", sum(party.seats_taken for party in aboard) - self._kind.seats),
            ("wheelchairs", "wheelchair place", sum(party.wheelchairs for party in aboard) - self._kind.wheelchairs),
        ):
            if size > 0:
                message = f"{counted(size, noun)} short once {trip.trip_id} is picked up"
                yield Fault(rule, message, trip_id=trip.trip_id, size=size)

    def _alight(self, trip: Trip, time: int) -> Iterator[Fault]:
        boarded = self._boarded.pop(trip.trip_id, None)
        if boarded is None:
            yield Fault("pairing", f"{trip.trip_id} is dropped off but is not aboard", trip_id=trip.trip_id)
            return
        limit = self._rules.ride_limit(trip, self._travel.between(trip.pickup, trip.dropoff))
        if (size := time - boarded - limit) > 0:
            message = f"{trip.trip_id} rides {in_words(size)} longer than its limit of {in_words(limit)}"
            yield Fault("ride", message, trip_id=trip.trip_id, size=size)
