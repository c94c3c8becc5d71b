"""The rule that keeps a trip out of every schedule. It is judged on the booked windows and on shortest times."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from jrtjax.problem.clock import FOREVER, MINUTE, format_clock
from jrtjax.problem.day import Day
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.schedule import Unserved
from jrtjax.problem.words import counted, in_words


class Obstacle(NamedTuple):
    cause: str
    reason: str

    def entry(self, trip_id: str) -> Unserved:
        return Unserved(trip_id, self.reason, self.cause)


class _Alone:
    """A trip's times with a vehicle to itself, if its ride takes `drive` seconds at the ordinary pace."""

    def __init__(self, day: Day, index: int, drive: int | None = None) -> None:
        trip, rules, self._day = day.trips[index], day.service.rules, day
        self.origin, self.destination = day.place[index], day.place[day.size + index]
        self.drive = int(day.shortest[self.origin, self.destination]) if drive is None else drive
        self.pickup, self.dropoff = rules.planned(trip.pickup_window), rules.planned(trip.dropoff_window)
        self.boarding, self.alighting = int(day.dwell[index]), int(day.dwell[day.size + index])
        self.limit = int(day.max_ride[index])
        self.first_pickup = max(self.pickup.earliest, self.dropoff.earliest - self.limit - self.boarding)
        self.last_pickup = min(self.pickup.latest, self.last_pickup_for(self.dropoff.latest))

    def driven(self, leaving: int, drive: int) -> int:
        """The arrival after a drive from one of the trip's own stops."""
        return arrival(self._day.periods, leaving + self._day.service.rules.door, drive) if drive else leaving

    def arrival(self, pickup: int) -> int:
        return self.driven(pickup + self.boarding, self.drive)

    def last_pickup_for(self, due: int) -> int:
        return bisect_right(range(due + 1), due, key=self.arrival) - 1

    def end(self, pickup: int = 0) -> int:
        return max(self.arrival(max(pickup, self.first_pickup)), self.dropoff.earliest) + self.alighting

    def shortest_ride(self) -> int:
        """The pace changes only where a ride starts or ends at the edge of a period."""
        first, last, edges = (
            self.pickup.earliest,
            self.last_pickup,
            [e for p in self._day.periods for e in (p.start, p.end)],
        )
        leaving = self.boarding + self._day.service.rules.door
        turns = [*(edge - leaving for edge in edges), *map(self.last_pickup_for, [*edges, self.dropoff.earliest])]
        pickups = [first, last, *(time for turn in turns for time in (turn, turn + 1) if first < time < last)]
        return min(max(self.arrival(time), self.dropoff.earliest) - time for time in pickups) - self.boarding


def own_obstacle(day: Day, index: int) -> Obstacle | None:
    fitting = [
        number
        for number, kind in enumerate(day.fleet)
        if kind.count and kind.has_room(day.seats[index], day.wheelchairs[index])
    ]
    if not fitting:
        return _party_obstacle(day, index)
    if not (fitting := [number for number in fitting if day.allowed[index, number]]):
        return Obstacle(
            "needs", f"no vehicle that holds the party has what it needs: {', '.join(day.trips[index].needs)}"
        )
    if not any(_within_range(day, index, number) for number in fitting):
        return Obstacle("range", "it is beyond the range of every vehicle that could take it, from depot to depot")
    direct = int(day.travel[day.place[index], day.place[day.size + index]])
    # Looking for a quicker way round takes long on a large day.
    if not _time_obstacle(day, _Alone(day, index, direct), fitting):
        return None
    return _time_obstacle(day, _Alone(day, index, _quickest(day, index)), fitting)


def _within_range(day: Day, index: int, vehicle: int) -> bool:
    if day.distance is None or (limit := day.fleet[vehicle].max_meters) is None:
        return True
    path = np.append(day.place[[2 * day.size + vehicle, index, day.size + index]], day.last_place[vehicle])
    return int(day.distance[path[:-1], path[1:]].sum()) <= limit


def _time_obstacle(day: Day, alone: _Alone, fitting: list[int]) -> Obstacle | None:
    if obstacle := _window_obstacle(day, alone):
        return obstacle
    by_type = {}
    for number in fitting:
        if not (obstacle := _shift_obstacle(day, alone, number)):
            return None
        by_type[day.fleet[number].name] = obstacle
    first = min(by_type.values())
    if len(day.fleet) == 1:
        return first
    each = [f"{name}: {one.reason}" for name, one in by_type.items()]
    return Obstacle(first.cause, f"no vehicle that holds the party can serve it ({some(each, '; ')})")


def order_obstacle(day: Day, legs: list[int]) -> Obstacle:
    """For tied legs that can each be served, but not one after the other."""
    if len(legs) == 1:
        return Obstacle("shift", "no shift can hold it within its windows and its ride limit")
    earlier, ends = legs[0], -1
    for later in legs:
        alone = _Alone(day, later)
        if ends > (starts := alone.last_pickup):
            first, second = day.trips[earlier].trip_id, day.trips[later].trip_id
            times = f"{first} cannot end before {format_clock(ends)}, and {second} must start by {format_clock(starts)}"
            return Obstacle("leg_order", f"the rider's trips cannot be made in order: {times}")
        ends, earlier = max((ends, earlier), (alone.end(), later))
    names = some([day.trips[leg].trip_id for leg in legs])
    how = "by one vehicle" if (day.next_leg[legs] >= 0).any() else "in order"
    return Obstacle("leg_order", f"the rider's trips ({names}) cannot be made {how} within their windows and shifts")


def some(names: list[str], separator: str = ", ", most: int = 5) -> str:
    return separator.join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def _party_obstacle(day: Day, index: int) -> Obstacle:
    if not day.vehicles:
        return Obstacle("capacity", "the fleet has no vehicles")
    needs = [(int(day.seats[index]), "seat"), (int(day.wheelchairs[index]), "wheelchair place")]
    party = " and ".join(counted(count, noun) for count, noun in needs if count)
    return Obstacle("capacity", f"the party fits no vehicle: it needs {party}")


def _quickest(day: Day, index: int) -> int:
    """A way round that beats the direct road must be by stops that can be made while the trip lasts.

    The quickest such way is found by Dijkstra's algorithm (1959).
    """
    n, trip = day.size, day.trips[index]
    origin, destination = day.place[index], day.place[n + index]
    shortest = int(day.shortest[origin, destination])
    if shortest >= day.travel[origin, destination]:
        return shortest
    meanwhile = (day.earliest <= trip.dropoff_window.latest) & (day.latest >= trip.pickup_window.earliest)
    places = np.array([destination, *np.unique(day.place[: 2 * n][meanwhile[: 2 * n]])])
    reached, settled = np.array(day.travel[origin, places]), np.zeros(len(places), dtype=bool)
    while nearest := int(np.where(settled, FOREVER, reached).argmin()):
        settled[nearest] = True
        reached = np.minimum(reached, reached[nearest] + day.travel[places[nearest], places])
    return max(shortest, int(reached[0]))


def _window_obstacle(day: Day, alone: _Alone) -> Obstacle | None:
    if (soonest := alone.arrival(alone.pickup.earliest)) > alone.dropoff.latest:
        road = "the direct drive" if alone.drive == day.travel[alone.origin, alone.destination] else "the quickest way"
        pace = " at that hour" if day.periods else ""
        due = format_clock(alone.dropoff.latest) + (", with the margin" if day.service.rules.margin else "")
        times = f"by {road}{pace} the earliest arrival is {format_clock(soonest)}, and the drop-off is due by {due}"
        return Obstacle("window", f"it cannot be driven in its window: {times}")
    if (ride := alone.shortest_ride()) > alone.limit:
        lengths = f"the shortest ride within its windows is {in_words(ride)}, and its limit is {in_words(alone.limit)}"
        return Obstacle("ride_limit", f"it cannot be driven within its ride limit: {lengths}")
    return None


def _shift_obstacle(day: Day, alone: _Alone, vehicle: int) -> Obstacle | None:
    kind = day.fleet[vehicle]
    outward = int(day.shortest[day.place[2 * day.size + vehicle], alone.origin])
    homeward = int(day.shortest[alone.destination, day.last_place[vehicle]])

    def there(start: int) -> int:
        return arrival(day.periods, start, outward)

    def back(start: int) -> int:
        return alone.driven(alone.end(there(start)), homeward)

    if (soonest := there(kind.earliest_start)) > alone.last_pickup:
        times = f"no vehicle can be there before {format_clock(soonest)}"
        return _outside_hours(f"{times}, and the pickup is due by {format_clock(alone.last_pickup)}")
    if (end := back(kind.earliest_start)) > kind.latest_end:
        times = f"the vehicle could not be back before {format_clock(end)}"
        return _outside_hours(f"{times}, and shifts end by {format_clock(kind.latest_end)}")
    last = kind.latest_end if kind.latest_start is None else kind.latest_start
    starts = range(kind.earliest_start, max(last, kind.earliest_start) + 1, kind.step or 1)
    in_time = bisect_right(starts, False, key=lambda t: there(t) > alone.last_pickup or back(t) > kind.latest_end)
    # At one pace all day, the last start makes the shortest shift.
    tried = starts[in_time - 1 :: -max(1, MINUTE // starts.step)] if day.periods else [starts[in_time - 1]]
    if (length := min(back(start) - start for start in tried)) > kind.max_duration:
        lengths = f"the shortest that serves it lasts {in_words(length)}, and {in_words(kind.max_duration)} is allowed"
        return Obstacle("shift", f"no shift can hold it: {lengths}")
    return None


def _outside_hours(why: str) -> Obstacle:
    return Obstacle("hours", f"it lies outside service hours: {why}")
