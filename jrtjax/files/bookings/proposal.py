"""What a table of bookings suggests about the service file that it needs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from jrtjax.files.bookings.columns import missing_columns
from jrtjax.files.bookings.faults import BookingsError
from jrtjax.files.bookings.guess.headers import guess_columns
from jrtjax.files.bookings.guess.mapping import Feeds, guess_feeds
from jrtjax.files.bookings.guess.outline import Outline
from jrtjax.files.bookings.guess.settings import Meaning, guess_codes, guess_settings
from jrtjax.files.bookings.guess.survey import Survey
from jrtjax.files.bookings.guess.words import status_of
from jrtjax.files.bookings.rows import held, open_bookings, read_sheet
from jrtjax.files.bookings.unused import looks_of
from jrtjax.problem.bookings import COLUMNS, LIST_COLUMNS, BookingFormat, WindowPolicy, headers_in
from jrtjax.problem.errors import require
from jrtjax.problem.messages import shown


@dataclass
class Proposal(Outline):
    """`columns`, `codes` and `settings` are the service file's [columns], [codes] and [bookings].

    `missing` are needed columns that no header suggests. `unused` gives each other header that looks like mobility,
    status or a time, and which. `statuses` counts the rows with each status. `obstacle` says why no row was read.
    """

    headers: list[str] = field(default_factory=list)
    columns: dict[str, str | tuple[str, ...]] = field(default_factory=dict)
    codes: dict[str, dict[str, Meaning]] = field(default_factory=dict)
    settings: dict[str, str | tuple[str, ...]] = field(default_factory=dict)
    missing: list[str] = field(default_factory=list)
    unused: dict[str, str] = field(default_factory=dict)
    statuses: dict[str, int] = field(default_factory=dict)
    obstacle: str = ""

    @property
    def unknown_statuses(self) -> list[str]:
        """The statuses that were not recognised, and so are proposed as live."""
        return [value for value in self.statuses if status_of(value) is None]


def propose(
    source: Any,
    sheet: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    ignored: Sequence[str] = (),
) -> Proposal:
    """`columns` corrects the guesses: for a column of ours, its header or headers, or "" for none.

    `ignored` are headers that the user has confirmed to hold no mobility aid.
    """
    source, columns = held(source), columns or {}
    chosen = {header for headers in columns.values() for header in headers_in(headers)}

    def likeness(cells: list[str]) -> int:
        return len(guess_columns(cells)) + len(chosen.intersection(cells))

    survey = Survey(open_bookings(source, BookingFormat(sheet=sheet), likeness))
    feeds = guess_feeds(survey) | {column: _positions(survey, column, headers) for column, headers in columns.items()}
    proposal = _proposal(survey, {column: own for column, own in feeds.items() if own})
    proposal.columns |= {column: "" for column, own in feeds.items() if not own}
    proposal.settings |= {"sheet": sheet} if sheet else {}
    proposal.settings |= {"ignored": tuple(ignored)} if ignored else {}
    proposal.missing = [column for column in proposal.missing if column != "trip_id" or column not in feeds]
    if set(proposal.missing) <= {"trip_id"}:
        form = _format(proposal)
        try:
            proposal.read(read_sheet(open_bookings(source, form, likeness), form), form)
        except BookingsError as error:
            proposal.obstacle = error.faults[0].cause
    return proposal


def _positions(survey: Survey, column: str, headers: str | Sequence[str]) -> tuple[int, ...]:
    require(column in COLUMNS, f"{shown(column)} is not one of our columns")
    require(column in LIST_COLUMNS or len(headers_in(headers)) <= 1, f"only one header can feed {column}")
    for header in headers_in(headers):
        require(header in survey.header, f"no column is headed {shown(header)}")
    return tuple(map(survey.header.index, headers_in(headers)))


def _proposal(survey: Survey, feeds: Feeds) -> Proposal:
    headers = {column: tuple(survey.header[at] for at in own) for column, own in feeds.items()}
    used, codes = {at for own in feeds.values() for at in own}, guess_codes(survey, feeds)
    return Proposal(
        headers=survey.header,
        columns={column: own if len(own) > 1 else own[0] for column, own in headers.items()},
        codes=codes,
        settings=guess_settings(survey, feeds),
        missing=missing_columns(feeds, by_policy=True),
        unused=looks_of(header for at, header in enumerate(survey.header) if at not in used),
        statuses=dict(sorted((survey.codes(feeds["status"][0]) or {}).items())) if "status" in codes else {},
    )


def _format(proposal: Proposal) -> BookingFormat:
    codes = {column: {word: str(means) for word, means in table.items()} for column, table in proposal.codes.items()}
    settings: dict[str, Any] = proposal.settings
    return BookingFormat({"trip_id": "", **proposal.columns}, codes, WindowPolicy(), **settings)
