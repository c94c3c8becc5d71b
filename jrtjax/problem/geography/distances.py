"""The lengths of drives, for vehicles with a range. Each is rounded up to a whole meter."""

import math
from collections.abc import Sequence

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.errors import InputError
from jrtjax.problem.geography.travel import Drive, TravelTimes

# Floating-point error, which must not round a length up.
_ROUNDING = 1e-6


def meters_of(drives: Sequence[Drive], travel: TravelTimes) -> list[int]:
    if travel.meters is None:
        raise InputError(
            "a range (max_km or max_miles) needs distances, and these travel times have none; "
            "use coordinates, travel.map or travel.osrm_url, or remove the range"
        )
    # A drive with no known length is beyond every range.
    return [math.ceil(length - _ROUNDING) if length < FOREVER - 1 else FOREVER - 1 for length in travel.meters(drives)]
