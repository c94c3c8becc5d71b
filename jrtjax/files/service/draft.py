"""A proposal as the text of a service file, commented for the person who must confirm it."""

import json
from pathlib import Path
from string import Template

from jrtjax.files.bookings.proposal import Proposal
from jrtjax.files.bookings.values import meanings_of
from jrtjax.files.service.reader import FORMAT_VERSION
from jrtjax.problem.bookings import CHOICES, COLUMNS
from jrtjax.problem.clock import HOUR
from jrtjax.problem.words import counted

_TRIPS_PER_SHIFT = 12
_OFFERED = {
    "rider_id": "ties a rider's trips together, so that nobody is taken out and not brought home",
    "date": "for a file of several days",
    "status": "says which rows are cancelled; list its values under [codes.status]",
    "pickup_address": 'for the drivers\' manifests; a list, such as ["Number", "Street"], is joined',
    "dropoff_address": "the same for the drop-off",
    "pickup_time": "the pickup that the rider asked for",
    "appointment_time": "when the rider must be there",
    "will_call": "yes for a return that has no time until the rider rings",
    "mobility": "words such as wheelchair or walker, or codes such as AM1,WH1",
    "wheelchairs": "wheelchair places taken",
    "stretchers": 'each takes a wheelchair place, in a vehicle with the feature "stretcher"',
    "companions": "how many people ride along",
    "companion_mobility": "the companions' own aids, in the words of mobility",
    "boarding_minutes": "in place of dwell_minutes",
    "must_serve": "yes for trips that come first, such as dialysis",
}
# For each key of [bookings], an example and what it is for.
_SETTINGS: dict[str, tuple[object, str]] = {
    "printed": (["Name", "Phone"], "your columns to print on the drivers' manifests"),
    "ignored": (["Booking Device"], "your columns that look like mobility and hold no aid"),
    "sheet": ("Bookings", "if several sheets hold bookings"),
    "date_order": ("month-first", 'or "day-first": for dates such as 03/04/2026'),
    "bare_times": ("hhmm", 'for times such as 705: "hhmm", "hours", "minutes", "seconds" or "excel"'),
    "bare_durations": ("seconds", "if times to board are not in minutes"),
    "time_zone": ("America/New_York", "for times given in UTC"),
    "none_marks": (["-1"], "what your export writes for no value"),
    "will_call_marks": (["23:59"], "times that stand for will-call"),
}


def service_draft(proposal: Proposal, map_file: str | None = None) -> str:
    """`map_file` is a map to use if some stop has no coordinates, and otherwise to offer."""
    template = Template((Path(__file__).parent / "draft.toml").read_text(encoding="utf-8"))
    first, last = proposal.times or (6 * HOUR, 21 * HOUR)
    return template.substitute(
        version=FORMAT_VERSION,
        columns="\n".join(_column_lines(proposal)),
        codes="".join(_code_table(proposal, column) for column in proposal.codes),
        settings="\n".join(_setting_line(proposal, key) for key in _SETTINGS),
        depot=_depot(proposal),
        vehicles=2 + max(proposal.days.values(), default=0) // _TRIPS_PER_SHIFT,
        opens=f"{max(0, min(first, last) // HOUR - 1):02}:00",
        closes=f"{last // HOUR + 3:02}:00",
        max_ride=proposal.max_ride_minutes,
        max_idle=proposal.max_idle_minutes,
        map=f"{'' if map_file and proposal.needs_addresses else '# '}map = {_toml(map_file or 'region.osm.pbf')}",
        address_book=f'{"" if proposal.needs_addresses else "# "}address_book = "places.csv"',
    )


def _column_lines(proposal: Proposal) -> list[str]:
    lines = [f"{column} = {_toml(proposal.columns[column])}" for column in COLUMNS if column in proposal.columns]
    lines += [f'# {column} = ""  # NEEDED, and not recognised: fill in your header' for column in proposal.missing]
    offered = [column for column in _OFFERED if column not in (*proposal.columns, *proposal.missing)]
    lines += [
        f"# NEEDED: {_toml(header)} may hold an aid. Add it to {column}, or to bookings.ignored."
        for header, column in proposal.unmapped_mobility.items()
    ]
    return [*lines, *(f'# {column} = ""  # {_OFFERED[column]}' for column in offered)]


def _code_table(proposal: Proposal, column: str) -> str:
    if column in CHOICES:
        question = f"each of your codes is {meanings_of(column)}. One that is not listed is a fault"
    else:
        question = f"what each of your codes means for {column}"
    lines = [f"\n[codes.{column}]", f"# CONFIRM: {question}."]
    for word, meaning in proposal.codes[column].items():
        line = f"{_toml(word)} = {_toml(meaning)}"
        if column == "status":
            doubt = "; CONFIRM: not recognised" if word in proposal.unknown_statuses else ""
            line += f"  # {counted(proposal.statuses[word], 'row')}{doubt}"
        lines.append(line)
    return "\n".join(lines) + "\n"


def _setting_line(proposal: Proposal, key: str) -> str:
    example, purpose = _SETTINGS[key]
    if key in proposal.settings:
        return f"{f'{key} = {_toml(proposal.settings[key])}':<34} # CONFIRM: {purpose}"
    return f"{f'# {key} = {_toml(example)}':<34} # {'NEEDED: ' * (key in proposal.needed_keys)}{purpose}"


def _depot(proposal: Proposal) -> str:
    if middle := proposal.middle:
        advice = "# CONFIRM: this is only the middle of your pickups. Put your garage here."
        return f"{advice}\nlat = {middle.lat:.5f}\nlon = {middle.lon:.5f}"
    return '# NEEDED: your garage\'s coordinates, or its name in a matrix file.\n# lat =\n# lon =\n# place = "Garage"'


def _toml(value: object) -> str:
    """Text, numbers, flags and lists are the same in JSON and TOML, but for one control character that JSON allows."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
