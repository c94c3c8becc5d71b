"""The rules that one route must keep from stop to stop, judged from its written times."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping

from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.checker.shift import break_name
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Break, Hold, Route, Stop
from jrtjax.problem.service import Layout, Service, VehicleType
from jrtjax.problem.trips import Place, Trip, Window
from jrtjax.problem.words import counted, in_words

_DONE = {"pickup": "picked up", "dropoff": "dropped off"}


class Journey:
    """Follows a vehicle from stop to stop. Without its `kind`, depots, capacities and needs go unchecked."""

    def __init__(self, trips: Mapping[str, Trip], service: Service, travel: TravelTimes, kind: VehicleType | None):
        self._trips, self._travel, self._kind = trips, travel, kind
        self._rules, self._periods = service.rules, service.travel.periods
        self._here = kind.depot if kind else None
        self._free_at = 0
        self._door = 0
        self._boarded: dict[str, int] = {}
        self._no_shows: deque[Hold] = deque()

    def faults(self, route: Route, holds: Iterable[Hold] = ()) -> Iterator[Fault]:
        self._free_at = route.shift_start
        self._no_shows.extend(hold for hold in holds if hold.vehicle == route.vehicle and hold.trip_id in self._trips)
        rules = self._kind.breaks_due(route.shift_start) if self._kind else ()
        fixed = {number for number, rule in enumerate(rules, 1) if not rule.on_the_way}
        pending = deque(enumerate(route.breaks, 1))
        for stop in route.stops:
            while pending and stop.time >= pending[0][1].end:
                number, taken = pending.popleft()
                # The vehicle cannot drive on while a break that is never taken on the way has yet to be taken here.
                stays = any(later in fixed for later, other in [(number, taken), *pending] if stop.time >= other.end)
                yield from self._take_break(taken, break_name(number, route, self._kind), None if stays else stop)
            self._pass_no_shows(stop.time - 1)
            yield from self._serve(stop)
        for number, taken in pending:
            yield from self._take_break(taken, break_name(number, route, self._kind), None)
        for trip_id in self._boarded:
            yield Fault("pairing", f"{trip_id} is picked up but not dropped off afterwards", trip_id=trip_id)
        self._pass_no_shows(route.shift_end)
        if (size := self._arrival(self._kind.last_depot if self._kind else None) - route.shift_end) > 0:
            yield Fault("travel", f"the vehicle is back {in_words(size)} after its shift ends", size=size)

    def _arrival(self, place: Place | None) -> int:
        drive = self._travel.between(self._here, place) if self._here and place else 0
        return arrival(self._periods, self._free_at + self._door, drive) if drive else self._free_at

    def _pass_no_shows(self, time: int) -> None:
        """A no-show is not among the stops. The vehicle continues from that door if it could be there in time."""
        while self._no_shows and self._no_shows[0].until <= time:
            hold = self._no_shows.popleft()
            if self._arrival(door := self._trips[hold.trip_id].pickup) <= hold.until:
                self._here, self._free_at, self._door = door, hold.until, self._rules.door

    def _take_break(self, taken: Break, name: str, ahead: Stop | None) -> Iterator[Fault]:
        """The break is at the door of the pickup `ahead` if the vehicle can be there in time, since that is best."""
        self._pass_no_shows(taken.start)
        if ahead and ahead.trip_id in self._trips and not (self._no_shows and self._no_shows[0].until < ahead.time):
            door = getattr(self._trips[ahead.trip_id], ahead.kind)
            if (reached := self._arrival(door)) <= taken.start:
                self._here, self._free_at, self._door = door, reached, 0
        if (size := self._free_at - taken.start) > 0:
            yield Fault("break", f"{name} starts {in_words(size)} before the driver is free", size=size)
        for trip_id in self._boarded:
            yield Fault("break", f"{trip_id} is aboard during {name}", trip_id=trip_id)
        self._free_at = max(self._free_at, taken.end)

    def _serve(self, stop: Stop) -> Iterator[Fault]:
        trip = self._trips.get(stop.trip_id)
        if trip is None:
            message = f"{stop.trip_id} is {_DONE[stop.kind]}, but is not among the trips"
            yield Fault("unknown_trip", message, trip_id=stop.trip_id)
            return
        boarding = stop.kind == "pickup"
        place, window = (trip.pickup, trip.pickup_window) if boarding else (trip.dropoff, trip.dropoff_window)
        yield from self._time_faults(stop, window, stop.time - self._arrival(place))
        self._here, self._door = place, self._rules.door
        self._free_at = stop.time + (self._rules.boarding(trip) if boarding else self._rules.alighting(trip))
        yield from self._board(trip) if boarding else self._alight(trip, stop.time)

    def _time_faults(self, stop: Stop, window: Window, wait: int) -> Iterator[Fault]:
        late, limit = stop.time - window.latest, self._rules.max_idle
        for rule, size, words in (
            ("window", window.earliest - stop.time, "early"),
            ("window", late, "late"),
            ("margin", 0 if late > 0 else stop.time - self._rules.planned(window).latest, "inside the margin"),
            ("travel", -wait, "before the vehicle can be there"),
        ):
            if size > 0:
                message = f"{stop.trip_id} {_DONE[stop.kind]} {in_words(size)} {words}"
                yield Fault(rule, message, trip_id=stop.trip_id, size=size)
        if self._boarded and limit is not None and wait > limit:
            idling = f"the vehicle idles {in_words(wait)} with {', '.join(self._boarded)} aboard"
            message = f"{idling} before {stop.trip_id} is {_DONE[stop.kind]}; the limit is {in_words(limit)}"
            yield Fault("idle", message, trip_id=stop.trip_id, size=wait - limit)

    def _board(self, trip: Trip) -> Iterator[Fault]:
        for other in (self._trips[trip_id] for trip_id in self._boarded if trip_id != trip.trip_id):
            yield from _company_faults(trip, other)
        self._boarded[trip.trip_id] = self._free_at
        if self._kind is None:
            return
        if not self._kind.may_take(trip):
            lacking = ", ".join(self._kind.lacks(trip))
            yield Fault("needs", f"{trip.trip_id} needs {lacking}, which {self._kind.name} lacks", trip_id=trip.trip_id)
        aboard = [self._trips[trip_id] for trip_id in self._boarded]
        seats, wheelchairs = sum(party.seats_taken for party in aboard), sum(party.wheelchairs for party in aboard)
        layouts = self._kind.layouts or (Layout(self._kind.seats, self._kind.wheelchairs),)
        # The layout that leaves the fewest wheelchairs without a place, and then the fewest riders without a seat.
        layout = min(layouts, key=lambda one: (max(0, wheelchairs - one.wheelchairs), -one.seats))
        for rule, noun, size in (
            ("seats", "seat", seats - layout.seats),
            ("wheelchairs", "wheelchair place", wheelchairs - layout.wheelchairs),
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


def _company_faults(trip: Trip, other: Trip) -> Iterator[Fault]:
    if trip.ride_alone or other.ride_alone:
        alone, beside = (trip, other) if trip.ride_alone else (other, trip)
        message = f"{alone.trip_id} must ride alone, but is aboard with {beside.trip_id}"
        yield Fault("ride_alone", message, trip_id=alone.trip_id)
    elif trip.group and other.group and trip.group != other.group:
        message = f"{trip.trip_id} of group {trip.group} is aboard with {other.trip_id} of group {other.group}"
        yield Fault("group", message, trip_id=trip.trip_id)
