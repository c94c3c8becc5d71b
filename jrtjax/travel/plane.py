"""Travel in a benchmark instance: Euclidean distance, at one unit of distance to a unit of time."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Route
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Place, Trips


def plane_times(places: Sequence[Place], time_scale: int) -> TravelTimes:
    """Rounded up, so that a route that is on time here is on time with exact distances."""
    # Scaling first makes whole distances exact: noise would round them up and break the triangle inequality.
    y, x = np.round(np.array([(place.lat, place.lon) for place in places]) * time_scale, 6).T
    ticks = np.empty((len(places), len(places)), dtype=np.int32)
    for row in range(len(places)):
        ticks[row] = np.ceil(np.sqrt((x - x[row]) ** 2 + (y - y[row]) ** 2))
    return TravelTimes({place: row for row, place in enumerate(places)}, ticks, metric=True)


def exact_cost(routes: Iterable[Route], trips: Trips, service: Service) -> float:
    """The distance driven, in the instance's own unrounded units."""
    places = {"pickup": {t.trip_id: t.pickup for t in trips}, "dropoff": {t.trip_id: t.dropoff for t in trips}}
    depot = service.vehicle_types[0].depot
    paths = ([depot, *(places[stop.kind][stop.trip_id] for stop in route.stops), depot] for route in routes)
    return math.fsum(math.hypot(a.lat - b.lat, a.lon - b.lon) for path in paths for a, b in pairwise(path))
