"""The [codes] and the keys of [bookings] that the mapped columns seem to need."""

from collections.abc import Mapping
from statistics import median

from jrtjax.files.bookings.guess.mapping import Feeds, stop_kinds
from jrtjax.files.bookings.guess.survey import Survey
from jrtjax.files.bookings.guess.words import are_codes, count_codes, mobility_codes, round_trips, status_of, time_kinds
from jrtjax.files.bookings.values import Marks, code
from jrtjax.files.tables.cells import header_key, is_number, parse_decimal
from jrtjax.problem.bookings import COUNT_COLUMNS, MINUTE_COLUMNS, MOBILITY_COLUMNS, TIME_COLUMNS
from jrtjax.problem.clock import DAY, MINUTE

Meaning = str | int | bool
# Nobody takes this many minutes to board.
_FEWEST_SECONDS = 45
# So many times do not all end in 00 to 59 by chance.
_ENOUGH_TIMES = 12


def guess_codes(survey: Survey, feeds: Feeds) -> dict[str, dict[str, Meaning]]:
    codes = {column: _codes(survey, column, feeds) for column in feeds}
    return {column: dict(table) for column, table in codes.items() if table}


def guess_settings(survey: Survey, feeds: Feeds) -> dict[str, str | tuple[str, ...]]:
    def cells(*columns: str) -> list[str]:
        return [row[at] for column in columns for at in feeds.get(column, ()) for row in survey.rows if row[at]]

    def is_common(mark: str, texts: list[str]) -> bool:
        marks = Marks([mark])
        return sum(text in marks for text in texts) > len(texts) / 10

    times = cells(*TIME_COLUMNS, "time", "return_time")
    minus_one = Marks(["-1"])
    none_marks = ["-1"] * any(text in minus_one for text in {*times, *cells(*MINUTE_COLUMNS, "rider_id", "cancelled")})
    none_marks += ["00:00"] * is_common("00:00", cells("appointment_time", "return_time"))
    stays = [at for column in MINUTE_COLUMNS[:2] for at in feeds.get(column, ())]
    lengths = [parse_decimal(text) for text in cells(*MINUTE_COLUMNS[:2]) if is_number(text)]
    in_seconds = (
        any("sec" in header_key(survey.header[at]) for at in stays) or median(lengths or [0]) >= _FEWEST_SECONDS
    )
    settings: dict[str, str | tuple[str, ...]] = {
        "bare_times": _unit({code(text) for text in times if is_number(text) and text not in minus_one}),
        "bare_durations": "seconds" if in_seconds else "",
        "none_marks": tuple(none_marks),
        "will_call_marks": ("23:59",) * is_common("23:59", cells("pickup_time", "time", "return_time")),
    }
    return {key: value for key, value in settings.items() if value}


def _codes(survey: Survey, column: str, feeds: Feeds) -> Mapping[str, Meaning] | None:
    position = feeds[column][0]
    if column in COUNT_COLUMNS:
        return count_codes({value for at in feeds[column] for value in survey.values(at)}, column)
    if column == "status" and are_codes(values := survey.codes(position)):
        return {value: status_of(value) or "live" for value in sorted(values or ())}
    if column == "stop_kind":
        return stop_kinds(survey, position, feeds["trip_id"][0] if "trip_id" in feeds else None)
    if column in MOBILITY_COLUMNS:
        return mobility_codes({value for at in feeds[column] for value in survey.values(at)})
    if column == "time_kind":
        return time_kinds(survey.values(position))
    return round_trips(survey.values(position)) if column == "round_trip" else None


def _unit(numbers: set[str]) -> str:
    """The one reading of bare times that fits them all, if there is one."""
    if not numbers or not all(text.isdigit() for text in numbers):
        return ""
    values = list(map(int, numbers))
    as_clock = all(value % 100 < 60 for value in values)
    if max(values) > 4800:
        # Read as HHMMSS, smaller numbers would all be before dawn.
        as_long_clock = as_clock and max(values) >= 60_000 and all(value // 100 % 100 < 60 for value in values)
        return "seconds" if max(values) <= 2 * DAY and not as_long_clock else ""
    if not as_clock:
        return "minutes" if 100 < max(values) <= 1.25 * DAY / MINUTE else ""
    padded = any(len(text) == 4 and text[0] == "0" for text in numbers)
    return "hhmm" if padded or (len(values) >= _ENOUGH_TIMES and max(values) > 100) else ""
