"""A summary of the bookings as the proposed mapping reads them, and ride and idle limits that they all satisfy."""

import math
from dataclasses import dataclass, field

from jrtjax.files.bookings.booking import Booking, BookingReader
from jrtjax.files.bookings.days import Calendar
from jrtjax.files.bookings.rows import Sheet
from jrtjax.files.bookings.unused import UnmappedMobility, likeliest_column
from jrtjax.files.tables.dates import AMBIGUOUS
from jrtjax.files.tables.times import BARE, IN_UTC
from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.geography.travel import TravelSettings, great_circle_km
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.screening.locations import middle_of
from jrtjax.problem.trips import Place

_KEY_FOR = {AMBIGUOUS: "date_order", BARE: "bare_times", IN_UTC: "time_zone"}
# A longer drive or wait is taken for a mistake in the bookings.
_LONGEST_DRIVE, _LONGEST_WAIT = 3 * HOUR, 2 * HOUR


@dataclass
class Understood:
    """Counts over the whole file. `trips` includes the will-calls and the faulty, and not the rows left out."""

    trips: int = 0
    riders: int = 0
    wheelchairs: int = 0
    stretchers: int = 0
    with_companions: int = 0
    will_call: int = 0
    left_out: int = 0
    faulty: int = 0


@dataclass
class Outline:
    """`needed_keys` are the keys of [bookings] that the times need. `days` counts each day's trips."""

    understood: Understood | None = None
    needed_keys: list[str] = field(default_factory=list)
    middle: Place | None = None
    times: tuple[int, int] | None = None
    days: dict[str, int] = field(default_factory=dict)
    needs_addresses: bool = False
    max_ride_minutes: int = 90
    max_idle_minutes: int = 15
    # For each header, the number of trips with a fault under it.
    faults: dict[str, int] = field(default_factory=dict)
    # The headers that will stop the import until they are mapped or ignored, and the column that each resembles.
    unmapped_mobility: dict[str, str] = field(default_factory=dict)

    def read(self, sheet: Sheet, form: BookingFormat) -> None:
        calendar = Calendar(sheet, form, None)
        bookings: list[Booking] = []
        for day, rows in [*((day, day.rows) for day in calendar.days.values()), (None, calendar.undated)]:
            reader = BookingReader(sheet, form, calendar.times, calendar.midnight(day) if day else None)
            live = [reader.read(row) for row in rows if not row.left_out]
            self.days |= {day.label: len(live)} if day else {}
            bookings += live
        self.understood = _counted(bookings, left_out=len(sheet.rows) - len(bookings))
        self._note_faults(bookings, sheet)
        unmapped = UnmappedMobility.among(((b.row, b.riders, b.party) for b in bookings if not b.faults), form)
        self.unmapped_mobility = {header: likeliest_column(header) for header in unmapped.blocking}
        pickups = [booking.places["pickup"] for booking in bookings if "pickup" in booking.places]
        self.middle = middle_of(pickups) if pickups else None
        self.needs_addresses = any(booking.addresses for booking in bookings)
        if windows := [window for booking in bookings for window in booking.windows.values()]:
            self.times = min(w.earliest for w in windows), min(max(w.latest for w in windows), HORIZON // 2)
        self._raise_limits(bookings)

    def _note_faults(self, bookings: list[Booking], sheet: Sheet) -> None:
        causes = {fault.cause for booking in bookings for fault in booking.faults}
        self.needed_keys = [key for words, key in _KEY_FOR.items() if any(words in cause for cause in causes)]
        for booking in bookings:
            columns = {booking.row.sources.get(fault.column, fault.column) for fault in booking.faults}
            for header in sorted({sheet.headers[column] for column in columns & sheet.headers.keys()}):
                self.faults[header] = self.faults.get(header, 0) + 1

    def _raise_limits(self, bookings: list[Booking]) -> None:
        """A limit that a trip's own windows or length would break is raised, so that the proposal refuses nobody."""
        for booking in bookings:
            drive, windows = _drive(booking), booking.windows
            apart = windows["dropoff"].earliest - windows["pickup"].latest if len(windows) == 2 else 0
            if drive <= _LONGEST_DRIVE and apart - drive <= _LONGEST_WAIT:
                self.max_ride_minutes = max(self.max_ride_minutes, _minutes(max(1.5 * drive, apart), step=15))
                self.max_idle_minutes = max(self.max_idle_minutes, _minutes(apart - drive, step=5))


def _counted(bookings: list[Booking], left_out: int) -> Understood:
    return Understood(
        trips=len(bookings),
        riders=len({booking.rider_id for booking in bookings} - {""}),
        wheelchairs=sum(booking.party.wheelchairs > 0 for booking in bookings),
        stretchers=sum(booking.party.stretchers > 0 for booking in bookings),
        with_companions=sum(sum(booking.party) > 1 for booking in bookings),
        will_call=sum(booking.will_call for booking in bookings),
        left_out=left_out,
        faulty=sum(bool(booking.faults) for booking in bookings),
    )


def _drive(booking: Booking) -> float:
    travel = TravelSettings()
    km = great_circle_km(*booking.places.values()) if len(booking.places) == 2 else 0
    return km * travel.road_factor / travel.speed_kmh * HOUR


def _minutes(seconds: float, step: int) -> int:
    return math.ceil(seconds / MINUTE / step) * step
