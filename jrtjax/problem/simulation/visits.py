"""A route as the sequence of drives, stops and breaks that the simulation follows. Times are seconds."""

from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Route, Stop
from jrtjax.problem.service import Service, VehicleType
from jrtjax.problem.trips import Place, Trip


class Visit(NamedTuple):
    """A drive at the ordinary pace, and the service that follows it, which starts no sooner than `opens`.

    `door` is spent before the drive. With no `stop` it is a break or the pull-in, whose `dwell` does not vary.
    """

    door: int
    drive: int
    opens: int
    closes: int
    dwell: int
    stop: Stop | None = None


class Position(NamedTuple):
    """A vehicle is free to leave `place` at `time`, and has made the first `stops_made` stops of its route."""

    place: Place
    time: int
    stops_made: int = 0


def visits_of(
    route: Route, kind: VehicleType, start: Position, trips: Mapping[str, Trip], service: Service, travel: TravelTimes
) -> list[Visit]:
    """The rest of the route from `start`. The last visit is the pull-in, which closes when overtime begins."""
    rules, visits, ahead = service.rules, [], route.stops[start.stops_made :]
    made_until = route.stops[start.stops_made - 1].time if start.stops_made else route.shift_start
    breaks = deque(taken for taken in route.breaks if taken.start >= made_until and taken.end > start.time)
    here, door = start.place, rules.door if start.stops_made else 0
    for stop in *ahead, None:
        if stop is None:
            overtime_from = min(kind.latest_end, route.shift_start + kind.max_duration)
            place, planned, visit = kind.last_depot, route.shift_end, Visit(0, 0, 0, overtime_from, 0)
        else:
            trip, planned = trips[stop.trip_id], stop.time
            if stop.kind == "pickup":
                place, window, dwell = trip.pickup, trip.pickup_window, rules.boarding(trip)
            else:
                place, window, dwell = trip.dropoff, trip.dropoff_window, rules.alighting(trip)
            visit = Visit(0, 0, window.earliest, window.latest, dwell, stop)
        drive = travel.between(here, place)
        while breaks and breaks[0].end <= planned:
            taken = breaks.popleft()
            visits.append(Visit(0, 0, taken.start, FOREVER, taken.end - taken.start))
            # With no time for the drive after it, the break is taken at the drive's end.
            if drive and arrival(service.travel.periods, taken.end + door, drive) > planned:
                visits[-1], drive = visits[-1]._replace(door=door, drive=drive), 0
        visits.append(visit._replace(door=door if drive else 0, drive=drive))
        here, door = place, rules.door
    return visits
