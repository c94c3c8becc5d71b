"""Return trips that are booked for before the appointment that they return from."""

from collections.abc import Iterator, Sequence

from jrtjax.files.bookings.bad_rows import row_named
from jrtjax.files.bookings.booking import Booking
from jrtjax.files.bookings.row import column_fault
from jrtjax.problem.clock import HOUR, format_clock
from jrtjax.problem.geography.travel import great_circle_km
from jrtjax.problem.trips import Place, Trip, appointments_before, legs_by_rider

# A rider who leaves a place longer than this before an appointment there may have spent the night, as at work.
_LONGEST_SLIP = 4 * HOUR
_SAME_PLACE_KM = 0.15


def note_early_returns(bookings: Sequence[Booking], headers: dict[str, str]) -> list[str]:
    """Note a fault, naming both rows, on each such return. Return a warning for each that may be as intended.

    The bookings have both their windows.
    """
    if not any(booking.details.get("appointment") is not None for booking in bookings):
        return []
    trips, warnings = [booking.trip() for booking in bookings], []
    in_order = appointments_before(trips)
    for back, out in (*in_order.items(), *_reversed_pairs(trips)):
        closes, appointment, booking = trips[back].pickup_window.latest, trips[out].appointment or 0, bookings[back]
        if closes >= appointment or booking.faults:
            continue
        cause = (
            f"the pickup is by {format_clock(closes)}, before the rider's appointment at {format_clock(appointment)} "
            f"on {row_named(bookings[out])}"
        )
        if back in in_order or appointment - closes <= _LONGEST_SLIP:
            column = next(iter(booking.row.time_columns), "pickup_time")
            booking.faults.append(column_fault(booking.row, headers, column, cause))
        else:
            warnings.append(f"{row_named(booking)} looks like a return, but {cause}")
    return warnings


def _reversed_pairs(trips: Sequence[Trip]) -> Iterator[tuple[int, int]]:
    """(return, outbound) where a rider's first leg has no appointment, and is the exact reverse of the second."""
    for first, second, *rest in (legs for legs in legs_by_rider(trips) if len(legs) > 1):
        back, out = trips[first], trips[second]
        reverse = _same(back.pickup, out.dropoff) and _same(back.dropoff, out.pickup)
        if reverse and back.appointment is None and not any(_same(trips[leg].pickup, out.dropoff) for leg in rest):
            yield first, second


def _same(one: Place, other: Place) -> bool:
    return great_circle_km(one, other) <= _SAME_PLACE_KM if one.located and other.located else one.key == other.key
