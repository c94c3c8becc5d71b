"""The service file's account of the agency's bookings: [columns], [codes], [windows] and [bookings]."""

import io
from collections.abc import Callable
from zoneinfo import ZoneInfo

from jrtjax.files.keys import Keys, given
from jrtjax.problem.bookings import BARE_TIMES, CODED_COLUMNS, COLUMNS, DATE_ORDERS, BookingFormat, WindowPolicy
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.messages import shown


def read_booking_format(document: Keys) -> BookingFormat:
    keys, windows = document.section("bookings"), _windows(document.section("windows"))
    fields = given(
        sheet=keys.get("sheet", str),
        encoding=_known_name(keys, "encoding", lambda name: io.TextIOWrapper(io.BytesIO(), name), "cp1250"),
        date_order=keys.choice("date_order", DATE_ORDERS),
        bare_times=keys.choice("bare_times", BARE_TIMES),
        time_zone=_known_name(keys, "time_zone", ZoneInfo, "America/New_York"),
        max_km_from_depot=keys.number("max_km_from_depot", 1, 25_000),
    )
    columns, codes = _columns(document.section("columns")), _codes(document.section("codes"))
    return BookingFormat(columns, codes, windows if "windows" in document else None, **fields)


def _columns(keys: Keys) -> dict[str, str]:
    for header, ours in keys.table.items():
        if header not in COLUMNS and ours in COLUMNS:
            keys.raw(header)
            keys.note(f"columns: our name goes first, as in {ours} = {shown(header)}")
    return given(**{column: keys.get(column, str, "a header of your file, in quotes") for column in COLUMNS})


def _codes(keys: Keys) -> dict[str, dict[str, str]]:
    """Each code's meaning is kept as the text that a clean file would hold."""
    codes: dict[str, dict[str, str]] = {}
    for column in CODED_COLUMNS:
        table = keys.section(column)
        for code in table.table:
            meaning = table.get(code, bool) if column == "must_serve" else table.number(code, 0, 10_000)
            codes.setdefault(column, {})[code] = str(meaning)
    return codes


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
