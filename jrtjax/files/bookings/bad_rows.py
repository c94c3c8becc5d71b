"""A day's faulty bookings: how they are named, and which trips are skipped with them."""

from jrtjax.files.bookings.booking import Booking
from jrtjax.files.bookings.faults import Fault
from jrtjax.problem.messages import shown
from jrtjax.problem.trips import SkippedTrip


def fault_lines(bookings: list[Booking]) -> dict[Fault, str]:
    """Each fault in words, by row. What is wrong with both legs of a round trip is said once."""
    lines: dict[Fault, str] = {}
    said = set()
    for booking in sorted(bookings, key=lambda booking: booking.row.number):
        for fault in booking.faults:
            if not (booking.row.returns and (fault.row, fault.cause) in said):
                lines[fault] = f"{row_named(booking, fault.row)} {fault.cause}"
                said.add((fault.row, fault.cause))
    return lines


def row_named(booking: Booking, number: int | None = None) -> str:
    named = booking.quotable and booking.trip_id != f"row {booking.row.number}"
    return f"row {number or booking.row.number}" + (f" (trip {shown(booking.trip_id)})" if named else "")


def note_duplicates(bookings: list[Booking]) -> None:
    first: dict[str, Booking] = {}
    for booking in (booking for booking in bookings if booking.quotable):
        if (twin := first.setdefault(booking.trip_id, booking)) is not booking:
            booking.note(
                "trip_id", f"has a duplicate trip id: {shown(booking.trip_id)} is on row {twin.row.number} too"
            )


def split_off_bad(bookings: list[Booking], tied: bool) -> tuple[list[Booking], tuple[SkippedTrip, ...]]:
    """Leave out the faulty rows, any row that shares an id with one, and then their riders' other trips."""
    skipped: dict[str, SkippedTrip] = {}
    for booking in (booking for booking in bookings if booking.faults):
        name, rider = (booking.trip_id, booking.rider_id) if booking.quotable else (f"row {booking.row.number}", "")
        causes = "; ".join(fault.cause for fault in booking.faults)
        skipped.setdefault(name, SkippedTrip(name, f"Skipped: row {booking.faults[0].row} {causes}", rider))
    bad = [booking for booking in bookings if (booking.faults or booking.trip_id in skipped) and not booking.will_call]
    bad_riders = {booking.rider_id: booking for booking in reversed(bad) if booking.rider_id and tied}
    for booking in bookings:
        if booking.rider_id in bad_riders and not booking.faults:
            reason = f"Skipped with the rider's other trip, on {row_named(bad_riders[booking.rider_id])}, which is bad"
            skipped.setdefault(booking.trip_id, SkippedTrip(booking.trip_id, reason, booking.rider_id))
    return [b for b in bookings if not b.faults and b.trip_id not in skipped], tuple(skipped.values())
