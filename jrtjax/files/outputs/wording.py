"""Times, distances, money and offers in people's terms, alike in the report, the tables and the terminal."""

from dataclasses import dataclass
from functools import lru_cache

from jrtjax.files.outputs.spreadsheet import Clock
from jrtjax.problem.clock import HOUR, MINUTE, shown_clock
from jrtjax.problem.geography.travel import DISTANCE_UNITS
from jrtjax.problem.schedule import Offer
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Place, Trip, Window
from jrtjax.problem.words import in_words


# A day's outputs show the same times over and over.
@lru_cache(maxsize=2**16)
def _clock(seconds: int, clock_hours: int, exact: bool) -> Clock:
    return Clock(shown_clock(seconds, clock_hours, exact=exact))


@dataclass(frozen=True)
class Units:
    """Clock times and minutes; or, given a benchmark instance's `scale`, that instance's own plain numbers."""

    scale: int | None
    distance_unit: str = "km"
    clock_hours: int = 24

    @classmethod
    def of(cls, service: Service) -> "Units":
        return cls(service.travel.time_scale, service.travel.distance_unit, service.clock_hours)

    def exact(self, seconds: int) -> str | float:
        return round(seconds / self.scale, 3) if self.scale else _clock(seconds, self.clock_hours, True)

    def time(self, seconds: int) -> str:
        return f"{seconds / self.scale:.1f}" if self.scale else str(_clock(seconds, self.clock_hours, False))

    def window(self, window: Window) -> str:
        return f"{self.time(window.earliest)}\N{EN DASH}{self.time(window.latest)}"

    def minutes(self, seconds: float) -> float:
        return round(seconds / (self.scale or MINUTE), 1)

    def short(self, seconds: float) -> str:
        return f"{seconds / self.scale:,.1f}" if self.scale else f"{seconds / MINUTE:,.0f} min"

    def long(self, seconds: float) -> str:
        return f"{seconds / self.scale:,.1f}" if self.scale else f"{seconds / HOUR:,.1f} h"

    def length(self, meters: float) -> float:
        return round(meters / DISTANCE_UNITS[self.distance_unit], 2)

    def far(self, meters: float) -> str:
        return f"{self.length(meters):,.1f} {self.distance_unit}"

    def place(self, place: Place) -> str:
        if not place.located:
            return place.key
        if self.scale:
            return f"{place.lon:g}, {place.lat:g}"
        point = f"{place.lat:.5f}, {place.lon:.5f}"
        return f"{place.key} ({point})" if place.key else point

    def offer(self, offer: Offer) -> str:
        moves = dict(offer.moves)
        pickups = ", with ".join(
            f"{stop.trip_id} at {self.time(stop.time)} on run {vehicle} ({self._move(moves.get(stop.trip_id, 0))})"
            for vehicle, stop in offer.stops
            if stop.kind == "pickup"
        )
        return f"{pickups} [joint]" if offer.joint else pickups

    def _move(self, seconds: int) -> str:
        if not seconds:
            return "as booked"
        size = self.short(abs(seconds)) if self.scale else in_words(abs(seconds))
        return f"window {size} {'later' if seconds > 0 else 'earlier'}"


def money(amount: float) -> str:
    return f"{amount:,.2f}"


def needs_in_words(trip: Trip) -> str:
    needs = [f"needs {', '.join(trip.needs)}"] if trip.needs else []
    return "; ".join([*needs, "rides alone"] if trip.ride_alone else needs)


def percent(part: int, whole: int) -> str:
    """A share as text. It is shown as 0% or 100% only if it is exactly that."""
    share = 100 * part / whole if whole else 100.0
    return f"{min(max(share, 0.1), 99.9):.1f}%" if 0 < part < whole else f"{share:.0f}%"
