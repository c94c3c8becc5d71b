"""The lengths of drives, for vehicles with a range. Each is rounded up to a whole meter."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.errors import InputError
from jrtjax.problem.geography.computed_times import StraightLines
from jrtjax.problem.geography.travel import Drive, Table, TravelSettings, TravelTimes

# The arithmetic's error, which must not round a length up.
_ROUNDING = 1e-6
_METER_A_SECOND_KMH = 3.6


def meters_of(drives: Sequence[Drive], travel: TravelTimes) -> list[int]:
    if travel.meters is None:
        raise InputError(
            "a range (max_km or max_miles) needs distances, and these travel times have none; "
            "use coordinates, travel.map or travel.osrm_url, or remove the range"
        )
    return [math.ceil(min(length, FOREVER - 1) - _ROUNDING) for length in travel.meters(drives)]


def distance_table(travel: TravelTimes, settings: TravelSettings) -> Table:
    """Meters by pair of places, numbered as in `travel`."""
    place_of = {row: place for place, row in travel.index.items()}
    places = [place_of.get(row, next(iter(travel.index))) for row in range(len(travel.table))]
    if settings.on_roads or travel.meters is None:
        return np.array([meters_of([(origin, end) for end in places], travel) for origin in places], dtype=np.int32)
    degrees = np.array([(place.lat, place.lon) for place in places])
    return StraightLines(degrees, replace(settings, speed_kmh=_METER_A_SECOND_KMH))
