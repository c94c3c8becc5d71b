"""How far each trip of a flexible booking may be moved. A shift is seconds, and is negative for earlier."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from jrtjax.operations.effects.bookings import shifted
from jrtjax.operations.events import Book
from jrtjax.operations.workday import Workday
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.service import TripRules
from jrtjax.problem.trips import Trip, Window

# Where it can be, a shift is a multiple of this.
STEP = 5 * MINUTE


class Range(NamedTuple):
    least: int
    most: int


def ranges_of(workday: Workday, booking: Book) -> dict[str, Range]:
    """An appointment never moves later. A return, which is any trip but its rider's first, never moves earlier."""
    reach, ranges = booking.flexible_minutes * MINUTE, {}
    known = [*booking.trips, *(one.trip for one in workday.state.bookings.values() if one.due)]
    for trip in booking.trips:
        opens = trip.pickup_window.earliest
        others = [one.pickup_window.earliest for one in known if trip.rider_id and one.rider_id == trip.rider_id]
        least = 0 if min(others, default=opens) < opens else -min(reach, opens, trip.dropoff_window.earliest)
        # Legs are ordered by their windows, so none may pass another.
        gaps = [other - opens - 1 for other in others if other > opens]
        ranges[trip.trip_id] = Range(least, 0 if trip.appointment is not None else min([reach, *gaps]))
    return ranges


def allows(ranges: Mapping[str, Range], shifts: Mapping[str, int]) -> bool:
    return all(
        ranges.get(name, Range(0, 0)).least <= s <= ranges.get(name, Range(0, 0)).most for name, s in shifts.items()
    )


def round_shifts(ranges: Mapping[str, Range]) -> Iterator[dict[str, int]]:
    """No shift, and then all the trips together by a third of their range at a time, the nearest first."""
    for thirds in 0, 1, -1, 2, -2, 3, -3:
        reach = {name: span.most if thirds > 0 else -span.least for name, span in ranges.items()}
        yield {name: int(far * thirds / 3 / STEP) * STEP for name, far in reach.items()}


def moved(booking: Book, shifts: Mapping[str, int]) -> Book:
    return replace(booking, trips=tuple(shifted(trip, shifts.get(trip.trip_id, 0)) for trip in booking.trips))


def widened(trip: Trip, span: Range, rules: TripRules, direct: int) -> Trip:
    """With windows that cover every shift, and a ride no longer than the windows of any one shift would allow."""
    pickup, dropoff = (
        Window(max(0, own.earliest + span.least), own.latest + span.most)
        for own in (trip.pickup_window, trip.dropoff_window)
    )
    longest = rules.planned(trip.dropoff_window).latest - trip.pickup_window.earliest - rules.boarding(trip)
    max_ride = max(0, min(longest, rules.ride_limit(trip, direct)))
    return replace(trip, pickup_window=pickup, dropoff_window=dropoff, max_ride=max_ride)


def least_shift(trip: Trip, span: Range, rules: TripRules, pickup: int | None, dropoff: int | None) -> int:
    """The smallest shift whose windows hold these times. A trip with none, such as one in a taxi, needs no shift."""
    if pickup is None or dropoff is None:
        return 0
    on, off = rules.planned(trip.pickup_window), rules.planned(trip.dropoff_window)
    least = max(span.least, pickup - on.latest, dropoff - off.latest)
    most = min(span.most, pickup - on.earliest, dropoff - off.earliest)
    rounded = (-(-least // step) * step if least > 0 else min(0, most // step * step) for step in (STEP, MINUTE, 1))
    return next((shift for shift in rounded if least <= shift <= most), min(least, span.most))
