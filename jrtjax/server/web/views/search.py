"""Finding a day's trips by any part of a name, a phone number, a street or an id."""

import re
import unicodedata

from jrtjax.operations.workday import Booking
from jrtjax.server.web.views.moment import Moment

_PHONE = re.compile(r"[0-9 ()+.-]+")
_FEWEST_DIGITS = 3


def matching(moment: Moment, query: str) -> list[Booking]:
    """Those with every word of the query, or with its digits in their phone number, in order of pickup."""
    words = _folded(query).replace(",", " ").split()
    digits = _digits(query) if _PHONE.fullmatch(query) else ""

    def matches(booking: Booking) -> bool:
        trip = booking.trip
        name, phone = moment.desk.contact_of(trip)
        text = _folded(" ".join((name, trip.rider_id, trip.trip_id, trip.pickup.key, trip.dropoff.key)))
        return all(word in text for word in words) or (len(digits) >= _FEWEST_DIGITS and digits in _digits(phone))

    found = filter(matches, moment.workday.state.bookings.values()) if words else ()
    return sorted(found, key=lambda booking: (booking.awaits_call, booking.trip.pickup_window.earliest))


def _folded(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(letter)
    )


def _digits(text: str) -> str:
    return re.sub("[^0-9]", "", text)
