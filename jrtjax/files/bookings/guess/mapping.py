"""Which headers feed which of our columns, judged by the headers and by the values under them."""

import re
from collections import Counter

from jrtjax.files.bookings.guess.headers import candidates, guess_columns
from jrtjax.files.bookings.guess.party import map_party
from jrtjax.files.bookings.guess.places import map_places
from jrtjax.files.bookings.guess.survey import Survey
from jrtjax.files.bookings.guess.words import (
    are_codes,
    count_codes,
    flag_of,
    round_trips,
    status_of,
    stop_kind_of,
    time_kinds,
)
from jrtjax.files.bookings.values import is_set
from jrtjax.files.tables.cells import header_key, is_number
from jrtjax.problem.bookings import COLUMNS, FLAG_COLUMNS, MINUTE_COLUMNS

# The positions of the headers that feed each column.
Feeds = dict[str, tuple[int, ...]]
_TIME = re.compile(r"[0-9]:[0-9]{2}|^[0-9]+( ?[ap]m)?$", re.IGNORECASE)


def guess_feeds(survey: Survey) -> Feeds:
    feeds: Feeds = {column: (position,) for column, position in guess_columns(survey.header).items()}
    _map_bare_headers(survey, feeds)
    _map_stops(survey, feeds)
    _map_legs(survey, feeds)
    _map_one_time(survey, feeds)
    _map_round_trips(survey, feeds)
    _map_status(survey, feeds)
    map_places(survey, feeds)
    map_party(survey, feeds)
    return {column: feeds[column] for column in COLUMNS if column in feeds and _holds_its_kind(survey, column, feeds)}


def stop_kinds(survey: Survey, position: int, trip_ids: int | None) -> dict[str, str] | None:
    """Which codes mean pickup and drop-off: by their words, or else by their usual order in a trip's two rows."""
    values = survey.codes(position)
    if not values or not are_codes(values):
        return None
    kinds = {value: stop_kind_of(value) for value in sorted(values)}
    if not {"pickup", "dropoff"} <= set(kinds.values()) and trip_ids is not None:
        by_trip: dict[str, list[str]] = {}
        for row in survey.rows:
            by_trip.setdefault(row[trip_ids], []).append(row[position])
        pairs = Counter(
            tuple(own) for trip, own in by_trip.items() if trip not in ("", "0") and len({*own}) == len(own) == 2
        )
        if pairs.total() < len(by_trip) / 2 or not pairs:
            return None
        kinds = dict.fromkeys(kinds) | dict(zip(max(pairs, key=pairs.__getitem__), ("pickup", "dropoff"), strict=True))
    return {value: kind or "other" for value, kind in kinds.items()} if any(kinds.values()) else None


def _map_bare_headers(survey: Survey, feeds: Feeds) -> None:
    """A column headed only "Pickup" holds a time or a place."""
    for stop, time in ("pickup", "pickup_time"), ("dropoff", "appointment_time"):
        if stop in feeds and (values := survey.values(feeds[stop][0])):
            timed = sum(bool(_TIME.search(value)) for value in values) >= len(values) / 2
            feeds.setdefault(time if timed else f"{stop}_place", feeds[stop])


def _map_legs(survey: Survey, feeds: Feeds) -> None:
    """Where a booking's legs share its number, the leg is part of the id."""
    if {"trip_id", "leg"} <= feeds.keys() and "stop_kind" not in feeds:
        number, leg = feeds["trip_id"][0], feeds["leg"][0]
        if len({(row[number], row[leg]) for row in survey.rows}) > len({row[number] for row in survey.rows}):
            feeds["trip_id"] = number, leg


def _map_stops(survey: Survey, feeds: Feeds) -> None:
    """In a file with a row for each stop, one header feeds a column of both stops."""
    if feeds.keys() & {"dropoff_lat", "dropoff_address", "dropoff_place"}:
        return
    trip_ids = feeds["trip_id"][0] if "trip_id" in feeds else None
    kind = next((at for at in candidates(survey.header, "stop_kind") if stop_kinds(survey, at, trip_ids)), None)
    if kind is None:
        return
    for part in [column.removeprefix("stop_") for column in feeds if column.startswith("stop_")]:
        both = ("boarding_minutes", "alighting_minutes") if part == "minutes" else (f"pickup_{part}", f"dropoff_{part}")
        feeds |= {column: feeds[f"stop_{part}"] for column in both if column not in feeds}
    if time := feeds.pop("time", None):
        feeds |= {column: time for column in ("pickup_time", "appointment_time") if column not in feeds}
    feeds["stop_kind"] = (kind,)


def _map_one_time(survey: Survey, feeds: Feeds) -> None:
    """A time that is of neither stop is the pickup's, unless another column tells."""
    if not (time := feeds.pop("time", None)) or "pickup_time" in feeds:
        return
    kinds = [at for at in candidates(survey.header, "time_kind") if time_kinds(survey.values(at))]
    feeds |= (
        {"time": time, "time_kind": (kinds[0],)} if kinds and "appointment_time" not in feeds else {"pickup_time": time}
    )


def _map_round_trips(survey: Survey, feeds: Feeds) -> None:
    """Map round trips only if there is a return time: files with a row for each leg have round-trip flags too."""
    times = survey.values(feeds["return_time"][0]) if "return_time" in feeds else None
    if times is None or (times and all(flag_of(value) is not None for value in times)):
        feeds.pop("return_time", None)
        return
    for at in candidates(survey.header, "round_trip"):
        values = survey.values(at)
        if values and (round_trips(values) or all(flag_of(value) is not None for value in values)):
            feeds.setdefault("round_trip", (at,))


def _map_status(survey: Survey, feeds: Feeds) -> None:
    def meanings(at: int) -> set[str | None]:
        return set(map(status_of, survey.values(at)))

    coded = [at for at in range(len(survey.header)) if survey.values(at) and are_codes(survey.codes(at))]
    named = [at for at in candidates(survey.header, "status") if at in coded]
    # Under any other header, only a column that holds nothing but the usual words.
    evident = [at for at in coded if {"live", "left out"} <= meanings(at) and None not in meanings(at)]
    if found := sorted([*named, *evident], key=lambda at: "left out" not in meanings(at)):
        feeds["status"] = (found[0],)
    for at in candidates(survey.header, "cancelled"):
        is_flag = all(flag_of(value) is not None for value in survey.values(at))
        # A column that is never blank holds something other than the time of cancelling.
        if is_flag or (not found and not all(row[at] and is_set(row[at]) for row in survey.rows)):
            feeds.setdefault("cancelled", (at,))


def _holds_its_kind(survey: Survey, column: str, feeds: Feeds) -> bool:
    """Whether the values suit the column. A header that is our own name always passes, so its faults are named."""
    at = feeds[column][0]
    if header_key(survey.header[at]) == header_key(column) or column in ("cancelled", "round_trip"):
        return True
    if column in MINUTE_COLUMNS:
        return all(is_number(value) or re.fullmatch("0?0:[0-9:]{5}", value) for value in survey.values(at))
    return column not in FLAG_COLUMNS or count_codes(survey.values(at), column) is not None
