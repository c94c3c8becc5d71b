"""What rules a trip out of every schedule. Judged on the bookings as made and on shortest times, so it is certain."""

from itertools import combinations
from typing import NamedTuple

from jrtjax.problem.clock import format_clock
from jrtjax.problem.day import Day
from jrtjax.problem.schedule import Unserved
from jrtjax.problem.service import VehicleType
from jrtjax.problem.words import counted, in_words


class Obstacle(NamedTuple):
    cause: str
    reason: str

    def entry(self, trip_id: str) -> Unserved:
        return Unserved(trip_id, self.reason, self.cause)


class _Alone(NamedTuple):
    """A trip's times with a vehicle to itself."""

    first_pickup: int
    last_pickup: int
    takes: int
    first_end: int


def own_obstacle(day: Day, index: int) -> Obstacle | None:
    fitting = [
        number
        for number, kind in enumerate(day.fleet)
        if kind.count and day.seats[index] <= kind.seats and day.wheelchairs[index] <= kind.wheelchairs
    ]
    if not fitting:
        return _party_obstacle(day, index)
    if obstacle := _window_obstacle(day, index):
        return obstacle
    by_type = {day.fleet[number].name: one for number in fitting if (one := _shift_obstacle(day, index, number))}
    if len(by_type) < len(fitting):
        return None
    first = min(by_type.values())
    if len(day.fleet) == 1:
        return first
    each = "; ".join(f"{name}: {one.reason}" for name, one in by_type.items())
    return Obstacle(first.cause, f"no vehicle that holds the party can serve it ({each})")


def order_obstacle(day: Day, legs: list[int]) -> Obstacle:
    """For tied legs that can each be served, but not one after the other."""
    for earlier, later in combinations(legs, 2):
        ends, starts = _alone(day, earlier).first_end, _alone(day, later).last_pickup
        if ends > starts:
            first, second = day.trips[earlier].trip_id, day.trips[later].trip_id
            times = f"{first} cannot end before {format_clock(ends)}, and {second} must start by {format_clock(starts)}"
            return Obstacle("leg_order", f"the rider's trips cannot be made in order: {times}")
    names = ", ".join(day.trips[leg].trip_id for leg in legs)
    return Obstacle("leg_order", f"the rider's trips ({names}) cannot be made in order within their windows and shifts")


def _party_obstacle(day: Day, index: int) -> Obstacle:
    if not day.vehicles:
        return Obstacle("capacity", "the fleet has no vehicles")
    needs = [(int(day.seats[index]), "seat"), (int(day.wheelchairs[index]), "wheelchair place")]
    party = " and ".join(counted(count, noun) for count, noun in needs if count)
    return Obstacle("capacity", f"the party fits no vehicle: it needs {party}")


def _quickest(day: Day, index: int) -> int:
    return int(day.shortest[day.place[index], day.place[day.size + index]])


def _window_obstacle(day: Day, index: int) -> Obstacle | None:
    trip, drive = day.trips[index], _quickest(day, index)
    boarding, limit = int(day.dwell[index]), int(day.max_ride[index])
    arrival, closes = trip.pickup_window.earliest + boarding + drive, trip.dropoff_window.latest
    if arrival > closes:
        times = f"the earliest arrival is {format_clock(arrival)}, and the drop-off is due by {format_clock(closes)}"
        return Obstacle("window", f"it cannot be driven in its window: {times}")
    ride = max(drive, trip.dropoff_window.earliest - trip.pickup_window.latest - boarding)
    if ride > limit:
        lengths = f"the shortest ride within its windows is {in_words(ride)}, and its limit is {in_words(limit)}"
        return Obstacle("ride_limit", f"it cannot be driven within its ride limit: {lengths}")
    return None


def _alone(day: Day, index: int) -> _Alone:
    pickup, dropoff = day.trips[index].pickup_window, day.trips[index].dropoff_window
    boarding, alighting = int(day.dwell[index]), int(day.dwell[day.size + index])
    takes = boarding + _quickest(day, index) + alighting
    first = max(pickup.earliest, dropoff.earliest - int(day.max_ride[index]) - boarding)
    last = min(pickup.latest, dropoff.latest + alighting - takes)
    return _Alone(first, last, takes, max(first + takes, dropoff.earliest + alighting))


def _shift_obstacle(day: Day, index: int, vehicle: int) -> Obstacle | None:
    kind, alone, depot = day.fleet[vehicle], _alone(day, index), day.place[2 * day.size + vehicle]
    outward = int(day.shortest[depot, day.place[index]])
    homeward = int(day.shortest[day.place[day.size + index], depot])

    def end_after(start: int) -> int:
        return max(alone.first_end, start + outward + alone.takes) + homeward

    if (arrival := kind.earliest_start + outward) > alone.last_pickup:
        times = f"no vehicle can be there before {format_clock(arrival)}"
        return _outside_hours(f"{times}, and the pickup is due by {format_clock(alone.last_pickup)}")
    if (end := end_after(kind.earliest_start)) > kind.latest_end:
        times = f"the vehicle could not be back before {format_clock(end)}"
        return _outside_hours(f"{times}, and shifts end by {format_clock(kind.latest_end)}")
    start = _last_start(kind, min(alone.last_pickup, kind.latest_end - homeward - alone.takes) - outward)
    if (length := end_after(start) - start) > kind.max_duration:
        lengths = f"the shortest that serves it lasts {in_words(length)}, and {in_words(kind.max_duration)} is allowed"
        return Obstacle("shift", f"no shift can hold it: {lengths}")
    return None


def _outside_hours(why: str) -> Obstacle:
    return Obstacle("hours", f"it lies outside service hours: {why}")


def _last_start(kind: VehicleType, time: int) -> int:
    time = time if kind.latest_start is None else min(time, kind.latest_start)
    return time - (time - kind.earliest_start) % (kind.step or 1)
