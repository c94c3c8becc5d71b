"""Seeded, generated days of paratransit bookings: homes, clinics, peaks and return trips."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from random import Random

from jrtjax.learn.generated.further_rules import with_further_rules
from jrtjax.learn.generated.shapes import Shape, random_shape
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.geography.travel import TravelSettings
from jrtjax.problem.service import BreakRule, Service, TripRules, VehicleType
from jrtjax.problem.trips import Place, Trip, Trips, Window

# Kilometres east and north of the city's centre.
Point = complex

KM_PER_DEGREE = 111.195
CENTRE = Place(40.0, -89.0)
ROAD_FACTOR = 1.3
FIRST_PICKUP, LAST_PICKUP = 4.5 * HOUR, 22 * HOUR


@dataclass(frozen=True)
class _Site:
    """A clinic, workshop or shop. A day programme has one `session`, to which all its visitors come."""

    point: Point
    popularity: float
    session: float | None


def generate_day(shape: Shape, seed: int) -> tuple[Trips, Service]:
    city = _City(shape, Random(seed))
    trips: list[Trip] = []
    riders = 0
    while len(trips) < shape.trips:
        riders += 1
        for trip in city.rider(f"r{riders:03}")[: shape.trips - len(trips)]:
            trips.append(replace(trip, trip_id=f"t{len(trips) + 1:03}"))
    return Trips(tuple(trips)), city.service(trips)


def generate_days(
    count: int, fewest_trips: int, most_trips: int, seed: int = 0, further_rules: float = 0.0
) -> dict[str, tuple[Trips, Service]]:
    """Each day in a city of its own. A longer list starts with the shorter one, so cached labels stay of use."""
    rng, days = Random(seed), {}
    for number in range(count):
        shape, day_seed = random_shape(rng, fewest_trips, most_trips), rng.getrandbits(32)
        trips, service = generate_day(shape, day_seed)
        days[f"generated{number:03}"] = trips, with_further_rules(service, further_rules, Random(day_seed + 1))
    return days


class _City:
    def __init__(self, shape: Shape, rng: Random) -> None:
        self._shape = shape
        self._rng = rng
        self._districts = [self._near(0, shape.radius_km) for _ in range(shape.districts)]
        self._sites = [self._site(rank) for rank in range(1, shape.sites + 1)]
        self._care_homes = [self._house() for _ in range(max(1, shape.trips // 50))]

    def rider(self, rider_id: str) -> list[Trip]:
        """One rider's trips: out, perhaps on to a second place, and mostly home again."""
        shape, rng = self._shape, self._rng
        home = rng.choice(self._care_homes) if rng.random() < shape.care_home_share else self._house()
        site = self._destination(home)
        stops = [home, self._near(site.point, shape.site_spread_km)]
        departures = [self._outward_time(home, site)]
        if rng.random() < shape.return_share:
            if rng.random() < 0.08:
                stops.append(self._destination(site.point).point)
            stops.append(home)
        elif rng.random() < 0.4:
            stops.reverse()
            departures[0] = min(LAST_PICKUP, departures[0] + self._stay(site))
        for origin, destination in pairwise(stops[:-1]):
            over = departures[-1] + self._drive(origin, destination) + shape.window + shape.detour + 2 * shape.dwell
            departures.append(over + self._stay(site))
        party = self._party()
        legs = zip(stops[:-1], stops[1:], departures, strict=True)
        return [self._trip(rider_id, *leg, *party) for leg in legs if leg[2] <= LAST_PICKUP]

    def service(self, trips: list[Trip]) -> Service:
        shape = self._shape
        direct = sum(self._drive(_point(trip.pickup), _point(trip.dropoff)) for trip in trips)
        work = shape.fleet_factor * (2 * shape.dwell * len(trips) + 0.8 * direct)
        vans = VehicleType(
            name="van",
            count=max(1, round(work / shape.shift)),
            seats=shape.seats,
            wheelchairs=2 if shape.wheelchair_share else 0,
            depot=_place(self._near(0, shape.radius_km / 2)),
            earliest_start=3 * HOUR,
            latest_end=25 * HOUR,
            max_duration=shape.shift,
            step=shape.shift_step,
            driver_break=BreakRule(30 * MINUTE, 3 * HOUR, 5 * HOUR) if shape.breaks else None,
        )
        rules = TripRules(dwell=shape.dwell, all_or_nothing=shape.all_or_nothing, ride_extra=shape.ride_extra)
        return Service((vans,), rules, TravelSettings(speed_kmh=shape.speed_kmh, road_factor=ROAD_FACTOR))

    def _near(self, centre: Point, spread: float) -> Point:
        return centre + complex(self._rng.gauss(0, spread), self._rng.gauss(0, spread))

    def _house(self) -> Point:
        return self._near(self._rng.choice(self._districts), self._shape.radius_km * 0.45)

    def _site(self, rank: int) -> _Site:
        rng = self._rng
        point = self._near(0, self._shape.radius_km / 2) if rng.random() < 0.4 else self._house()
        session = rng.choice([6, 8, 8.5, 9, 9.5, 11]) * HOUR if rng.random() < self._shape.session_share else None
        return _Site(point, rank**-0.8, session)

    def _destination(self, origin: Point) -> _Site:
        """Popular and near sites draw most, but nobody books a van to go next door."""
        distances = [abs(site.point - origin) for site in self._sites]
        pull = [
            site.popularity * math.exp(-km / self._shape.reach_km) * min(1, km) ** 4 + 1e-12
            for site, km in zip(self._sites, distances, strict=True)
        ]
        return self._rng.choices(self._sites, pull)[0]

    def _outward_time(self, home: Point, site: _Site) -> float:
        rng = self._rng
        if site.session is not None:
            time = site.session - self._drive(home, site.point) - self._shape.window
        elif rng.random() < self._shape.peak_share:
            time = rng.gauss(self._shape.peak, 1.2 * HOUR)
        else:
            time = rng.triangular(FIRST_PICKUP, 19 * HOUR, 11 * HOUR)
        return max(FIRST_PICKUP, time)

    def _stay(self, site: _Site) -> float:
        if site.session is not None:
            return 4.5 * HOUR
        return HOUR * self._rng.choice([0.3, 0.7, 1.2, 2, 3.2, 3.2, 7]) * self._rng.uniform(0.7, 1.3)

    def _party(self) -> tuple[int, int]:
        """Seats and wheelchair places."""
        if self._rng.random() < self._shape.wheelchair_share:
            return int(self._rng.random() < 0.3), 1
        return (self._rng.choice([2, 3, 3, 4]) if self._rng.random() < self._shape.party_share else 1), 0

    def _drive(self, origin: Point, destination: Point) -> int:
        return math.ceil(abs(origin - destination) * ROAD_FACTOR / self._shape.speed_kmh * HOUR)

    def _trip(self, rider_id: str, origin: Point, destination: Point, time: float, seats: int, chairs: int) -> Trip:
        shape = self._shape
        opens = round(time / shape.booking_step) * shape.booking_step
        arrives = (opens + shape.dwell + self._drive(origin, destination)) // MINUTE * MINUTE
        pickup, dropoff = Window(opens, opens + shape.window), Window(arrives, arrives + shape.window + shape.detour)
        return Trip(rider_id, _place(origin), _place(destination), pickup, dropoff, rider_id, seats, chairs)


_KM_PER_DEGREE_EAST = KM_PER_DEGREE * math.cos(math.radians(CENTRE.lat))


def _place(point: Point) -> Place:
    lat, lon = CENTRE.lat + point.imag / KM_PER_DEGREE, CENTRE.lon + point.real / _KM_PER_DEGREE_EAST
    return Place(round(lat, 5), round(lon, 5))


def _point(place: Place) -> Point:
    return complex((place.lon - CENTRE.lon) * _KM_PER_DEGREE_EAST, (place.lat - CENTRE.lat) * KM_PER_DEGREE)
