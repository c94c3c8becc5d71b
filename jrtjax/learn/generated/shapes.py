"""The parameters of a generated city and its service."""

import math
from dataclasses import dataclass
from random import Random

from jrtjax.problem.clock import HOUR, MINUTE


@dataclass(frozen=True)
class Shape:
    """Durations are seconds. The defaults are those of the packaged sample day."""

    trips: int = 120

    # The map. `reach_km` is how far people like to travel; `site_spread_km` scatters a site's doors.
    radius_km: float = 5.0
    districts: int = 6
    sites: int = 30
    site_spread_km: float = 0.0
    reach_km: float = 8.0
    speed_kmh: float = 35.0

    # The riders.
    care_home_share: float = 0.1
    session_share: float = 0.15
    peak: float = 8.5 * HOUR
    peak_share: float = 0.4
    return_share: float = 0.75
    party_share: float = 0.15
    wheelchair_share: float = 0.0

    # The windows. A drop-off's window is `detour` longer than its pickup's.
    booking_step: int = 5 * MINUTE
    window: int = 30 * MINUTE
    detour: int = 15 * MINUTE
    dwell: int = 4 * MINUTE
    ride_extra: int | None = None
    all_or_nothing: bool = True

    # The fleet. At a `fleet_factor` of about 1.3 nearly everyone can be served.
    fleet_factor: float = 1.3
    seats: int = 8
    shift: int = 8 * HOUR
    shift_step: int = 30 * MINUTE
    breaks: bool = False


def random_shape(rng: Random, fewest_trips: int, most_trips: int) -> Shape:
    """From a small town to a wide county, with fleets from far too small to ample."""
    trips = round(_spread(rng, fewest_trips, most_trips))
    radius = _spread(rng, 2.5, 9)
    return Shape(
        trips=trips,
        radius_km=radius,
        districts=rng.randint(2, 14),
        sites=max(4, round(trips * _spread(rng, 0.08, 0.8))),
        site_spread_km=rng.choice([0, 0.05, 0.2, 0.5]),
        reach_km=radius * _spread(rng, 0.6, 3),
        speed_kmh=rng.uniform(20, 36) + 2 * radius,
        care_home_share=rng.choice([0, 0.05, 0.2]),
        session_share=rng.choice([0, 0, 0.1, 0.3]),
        peak=rng.uniform(7, 10) * HOUR,
        peak_share=rng.uniform(0.1, 0.7),
        return_share=rng.uniform(0.45, 0.95),
        party_share=rng.uniform(0, 0.4),
        wheelchair_share=rng.choice([0, 0, 0.15, 0.3]),
        booking_step=rng.choice([1, 1, 5, 15]) * MINUTE,
        window=rng.choice([10, 15, 20, 20, 30, 30, 30, 30, 40]) * MINUTE,
        detour=rng.choice([5, 10, 15, 15, 20, 30]) * MINUTE,
        dwell=rng.choice([1, 2, 3, 4, 5, 5, 6, 7]) * MINUTE,
        ride_extra=rng.choice([None, None, None, None, 20 * MINUTE, 35 * MINUTE]),
        all_or_nothing=rng.random() < 0.8,
        fleet_factor=_spread(rng, 0.8, 1.7),
        seats=rng.choice([4, 6, 8, 9, 12]),
        shift=rng.choice([6, 8, 8, 8, 9, 10]) * HOUR,
        shift_step=rng.choice([0, 15, 30, 30, 60]) * MINUTE,
        breaks=rng.random() < 0.1,
    )


def _spread(rng: Random, least: float, most: float) -> float:
    """A log-uniform draw."""
    return math.exp(rng.uniform(math.log(least), math.log(most)))
