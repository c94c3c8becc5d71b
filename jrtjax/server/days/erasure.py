"""Removes what identifies one rider from a day, its log and its history. The trips stay, so that totals are true."""

import json
import re
import secrets
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from jrtjax.operations.stored.codec import load_entry
from jrtjax.operations.workday import Booking
from jrtjax.problem.trips import Place, Trip
from jrtjax.problem.will_call import CONTINUED
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.intake.contacts import contact_of
from jrtjax.server.store.event_log import EventLog, Record

ERASED = "(erased with a rider's record)"


def erase_rider_from(day: OpenDay, log: EventLog, rider_id: str, on_record: tuple[str, str] | None) -> None:
    """Earlier versions of the day go too, so none of its changes can be undone afterwards."""
    with day.turn() as workday:
        entries, marker = dict(log.entries(day.name)), _json(rider_id)
        about_rider = {revision for revision, entry in entries.items() if marker in entry}
        versions = [workday.state, *(load_entry(entries[revision]) for revision in about_rider)]
        trips = {trip for trip in _trips_in(versions) if trip.rider_id == rider_id}
        names = {trip.trip_id for trip in trips}
        contacts = [on_record or (), *(contact_of(trip, None) for trip in trips)]
        words = {rider_id, *names, *(word for contact in contacts for word in contact if word)}
        mention = re.compile("|".join(rf"(?<!\w){re.escape(word)}(?!\w)" for word in sorted(words, key=len)[::-1]))
        on_their_runs = {revision for revision, entry in entries.items() if any(_json(n) in entry for n in names)}

        def rewritten(record: Record) -> Record:
            # The text may have a name that the rider's record no longer has.
            named = record.revision in about_rider or mention.search(record.summary)
            details = [] if record.revision in on_their_runs else [d for d in record.details if not mention.search(d)]
            return replace(record, summary=ERASED if named else record.summary, details=details)

        keeps_places = bool(workday.service.travel.matrix)
        anonymous = _Anonymiser(rider_id, names - workday.state.runs.keys(), mention, keeps_places)
        log.forget_rider(day.name, rider_id, anonymous(workday.state), list(map(rewritten, log.history(day.name))))
        day.load()


class _Anonymiser:
    """Copies a day's state with new ids for the rider and their trips, and with no name, note or exact place."""

    def __init__(self, rider_id: str, trip_ids: set[str], mention: re.Pattern[str], keeps_places: bool) -> None:
        self._rider_id, self._mention, self._keeps_places = rider_id, mention, keeps_places
        self._alias = f"erased-{secrets.token_hex(4)}"
        self._aliases = {name: f"{self._alias}-{number}" for number, name in enumerate(sorted(trip_ids), 1)}
        # The rest of a ride that a breakdown cut short is known by its id.
        self._aliases |= {name + CONTINUED: self._aliases[name] + CONTINUED for name in trip_ids}

    def __call__(self, value: Any, field: str = "") -> Any:
        if isinstance(value, str):
            if field == "rider_id":
                return self._alias if value == self._rider_id else value
            is_sentence = field in ("reason", "message")
            return self._mention.sub("a rider", value) if is_sentence else self._aliases.get(value, value)
        if isinstance(value, Mapping):
            return {self(key): self(item) for key, item in value.items()}
        if isinstance(value, tuple | frozenset):
            return type(value)(map(self, value))
        if not is_dataclass(value) or isinstance(value, type | Place):
            return value
        if isinstance(value, Booking) and value.trip.rider_id == self._rider_id:
            value = replace(value, reason="", standing_order=value.standing_order and self._alias)
        if isinstance(value, Trip) and value.rider_id == self._rider_id:
            value = replace(value, pickup=self._area(value.pickup), dropoff=self._area(value.dropoff), printed=())
        return replace(value, **{one.name: self(getattr(value, one.name), one.name) for one in fields(value)})

    def _area(self, place: Place) -> Place:
        """To about a kilometre. A matrix file knows only its own places."""
        return place if self._keeps_places else Place(round(place.lat, 2), round(place.lon, 2))


def _trips_in(value: Any) -> Iterator[Trip]:
    if isinstance(value, Trip):
        yield value
    elif is_dataclass(value):
        for field in fields(value):
            yield from _trips_in(getattr(value, field.name))
    elif isinstance(value, Mapping | tuple | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _trips_in(item)


def _json(text: str) -> bytes:
    return json.dumps(text).encode()
