"""The sections of the service file that describe the bookings: [columns], [codes], [windows] and [bookings]."""

import io
from collections.abc import Callable
from zoneinfo import ZoneInfo

from jrtjax.files.bookings.values import code
from jrtjax.files.keys import Keys, given
from jrtjax.problem.bookings import (
    BARE_TIMES,
    CHOICES,
    CODED_COLUMNS,
    COLUMNS,
    DATE_ORDERS,
    DURATION_UNITS,
    FLAG_COLUMNS,
    LIST_COLUMNS,
    BookingFormat,
    WindowPolicy,
)
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.messages import shown

_MOST_LISTED = 50


def read_booking_format(document: Keys) -> BookingFormat:
    keys, windows = document.section("bookings"), _windows(document.section("windows"))
    fields = given(
        sheet=keys.get("sheet", str),
        encoding=_known_name(keys, "encoding", lambda name: io.TextIOWrapper(io.BytesIO(), name), "cp1250"),
        date_order=keys.choice("date_order", DATE_ORDERS),
        bare_times=keys.choice("bare_times", BARE_TIMES),
        time_zone=_known_name(keys, "time_zone", ZoneInfo, "America/New_York"),
        max_km_from_depot=keys.number("max_km_from_depot", 1, 25_000),
        bare_durations=keys.choice("bare_durations", list(DURATION_UNITS)),
        none_marks=_texts(keys, "none_marks", '["-1"]'),
        will_call_marks=_texts(keys, "will_call_marks", '["23:59"]'),
        printed=_texts(keys, "printed", '["Name", "Phone"]'),
        ignored=_texts(keys, "ignored", '["Booking Device"]'),
    )
    columns, codes = _columns(document.section("columns")), _codes(document.section("codes"))
    for column in ("time", "return_time", "round_trip"):
        if columns.get(column) and "windows" not in document:
            document.note(f"columns.{column} needs a [windows] section, to make windows from its times")
    return BookingFormat(columns, codes, windows if "windows" in document else None, **fields)


def _columns(keys: Keys) -> dict[str, str | tuple[str, ...]]:
    for header, ours in keys.table.items():
        if header not in COLUMNS and ours in COLUMNS:
            keys.raw(header)
            keys.note(f"columns: our name goes first, as in {ours} = {shown(header)}")
    return given(**{column: _headers(keys, column) for column in COLUMNS})


def _headers(keys: Keys, column: str) -> str | tuple[str, ...] | None:
    if column in LIST_COLUMNS and isinstance(keys.raw(column), list):
        return _texts(keys, column, '["Number", "Street"]')
    return keys.get(column, str, "a header of your file, in quotes")


def _texts(keys: Keys, key: str, example: str) -> tuple[str, ...] | None:
    expected = f"a list of at most {_MOST_LISTED} texts in quotes, such as {example}"
    if len(texts := keys.words(key, expected) or ()) > _MOST_LISTED:
        keys.wrong(key, expected)
    return tuple(dict.fromkeys(texts)) if key in keys else None


def _codes(keys: Keys) -> dict[str, dict[str, str]]:
    """Each code's meaning is kept as the text that a clean file would hold."""
    codes: dict[str, dict[str, str]] = {}
    for column in CODED_COLUMNS:
        table = keys.section(column)
        meanings = {word: str(_meaning(table, column, word)) for word in table.table}
        first: dict[str, str] = {}
        for word, meaning in meanings.items():
            if column in CHOICES and meanings[twin := first.setdefault(code(word), word)] != meaning:
                table.note(f"codes.{column}: {shown(twin)} and {shown(word)} are one code, with two meanings")
        if column in keys:
            codes[column] = meanings
    return codes


def _meaning(table: Keys, column: str, word: str) -> object:
    if column in CHOICES:
        return table.choice(word, CHOICES[column])
    if column in ("needs", "group"):
        return table.get(word, str)
    return table.get(word, bool) if column in FLAG_COLUMNS else table.number(word, 0, 10_000)


def _windows(keys: Keys) -> WindowPolicy:
    names = ("pickup_before", "pickup_after", "appointment_earliest", "appointment_latest", "detour")
    policy = WindowPolicy(**given(**{name: keys.duration(f"{name}_minutes", MINUTE) for name in names}))
    if policy.appointment_earliest < policy.appointment_latest:
        keys.note("windows.appointment_earliest_minutes counts back, so it must be at least appointment_latest_minutes")
    return policy


def _known_name(keys: Keys, key: str, look_up: Callable[[str], object], example: str) -> str | None:
    name = keys.get(key, str)
    try:
        if name is not None:
            look_up(name)
    except (LookupError, ValueError, OSError):
        keys.wrong(key, f'a name such as "{example}"')
        return None
    return name
