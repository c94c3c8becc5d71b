"""A proposal as the text of a service file, commented for the person who must confirm it."""

import json
from pathlib import Path
from string import Template

from jrtjax.files.bookings.proposal import Proposal
from jrtjax.files.service.reader import FORMAT_VERSION
from jrtjax.problem.bookings import COLUMNS
from jrtjax.problem.clock import HOUR

_TRIPS_PER_SHIFT = 12
_OFFERED = {
    "rider_id": "ties a rider's trips together, so that nobody is taken out and not brought home",
    "date": "for a file of several days",
    "pickup_place": "an address for the drivers' manifests, or a name in your matrix file",
    "dropoff_place": "the same for the drop-off",
    "pickup_time": "the pickup that the rider asked for",
    "appointment_time": "when the rider must be there",
    "seats": "seats taken; 1 if not given",
    "wheelchairs": "wheelchair places taken",
    "companions": "further seats taken",
    "boarding_minutes": "in place of dwell_minutes",
    "max_ride_minutes": "this trip's own limit",
    "must_serve": "yes for trips that come first, such as dialysis",
}


def service_draft(proposal: Proposal) -> str:
    template = Template((Path(__file__).parent / "draft.toml").read_text(encoding="utf-8"))
    first, last = proposal.times or (6 * HOUR, 21 * HOUR)
    middle = proposal.middle
    return template.substitute(
        version=FORMAT_VERSION,
        columns="\n".join(_column_lines(proposal)),
        codes="".join(_code_table(column, codes) for column, codes in proposal.codes.items()),
        sheet=f"sheet = {_quoted(proposal.sheet)}" if proposal.sheet else '# sheet = "Bookings"',
        depot=f"lat = {middle.lat:.5f}\nlon = {middle.lon:.5f}" if middle else "# lat =\n# lon =",
        vehicles=2 + max(proposal.days.values(), default=0) // _TRIPS_PER_SHIFT,
        opens=f"{max(0, min(first, last) // HOUR - 1):02}:00",
        closes=f"{last // HOUR + 3:02}:00",
    )


def _column_lines(proposal: Proposal) -> list[str]:
    lines = [f"{column} = {_quoted(proposal.columns[column])}" for column in COLUMNS if column in proposal.columns]
    lines += [f'# {column} = ""  # NEEDED, and not recognised: fill in your header' for column in proposal.missing]
    offered = [column for column in _OFFERED if column not in (*proposal.columns, *proposal.missing)]
    return [*lines, *(f'# {column} = ""  # {_OFFERED[column]}' for column in offered)]


def _code_table(column: str, codes: dict[str, int]) -> str:
    lines = "".join(f"{_quoted(code)} = {count}\n" for code, count in codes.items())
    return f"\n[codes.{column}]\n# CONFIRM: how many {column} each of your codes means.\n{lines}"


def _quoted(text: str) -> str:
    """A JSON string is a TOML string, but for the one control character that JSON allows."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
