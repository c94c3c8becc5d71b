"""The columns that count a booking's riders and wheelchairs."""

import contextlib
import re

from jrtjax.files.bookings.guess.headers import candidates
from jrtjax.files.bookings.guess.survey import Survey
from jrtjax.files.bookings.guess.words import count_codes, flag_of, mobility_codes
from jrtjax.files.bookings.party import COMPANIONS, Party, parse_mobility
from jrtjax.files.bookings.unused import likeliest_column, looks_of
from jrtjax.files.tables.cells import header_key, is_number, parse_decimal
from jrtjax.problem.bookings import COUNT_COLUMNS
from jrtjax.problem.errors import InputError

_ALL_THE_OTHERS = re.compile("additional|addl|extra")


def map_party(survey: Survey, feeds: dict[str, tuple[int, ...]]) -> None:
    feeds["companions"] = tuple(candidates(survey.header, "companions"))
    for column in ("wheelchairs", "stretchers", "companion_wheelchairs"):
        feeds[column] = tuple(dict.fromkeys((*feeds.get(column, ()), *candidates(survey.header, column))))
    for column in COUNT_COLUMNS:
        counted = tuple(at for at in feeds.pop(column, ()) if count_codes(survey.values(at), column) is not None)
        feeds |= {column: counted} if counted else {}
    counts = {at for column in COUNT_COLUMNS for at in feeds.get(column, ())}
    rest = [at for at in range(len(survey.header)) if at not in counts]
    of_companions = [at for at in rest if likeliest_column(survey.header[at]).startswith("companion")]
    _map_companion_mobility(survey, feeds, of_companions)
    _count_nobody_twice(survey, feeds)
    named = candidates(survey.header, "mobility")
    others = (at for at in rest if at not in named and at not in of_companions)
    merits = {at: merit for at in (*named, *others) if (merit := _as_mobility(survey, at, at in named))}
    if merits:
        feeds["mobility"] = (max(merits, key=merits.__getitem__),)


def _map_companion_mobility(survey: Survey, feeds: dict[str, tuple[int, ...]], positions: list[int]) -> None:
    """Map the companions' aids, and put each count of companions in the position of its own column of aids."""

    def holds_aids(at: int) -> bool:
        named = looks_of([survey.header[at]]).get(survey.header[at]) == "mobility"
        return (named and not survey.values(at)) or _as_mobility(survey, at, named) is not None

    def groups(at: int) -> set[str]:
        return set(re.findall(f"{COMPANIONS}|child|additional", header_key(survey.header[at])))

    if aids := tuple(filter(holds_aids, positions)):
        counts = feeds.get("companions", ())
        paired = [count for at in aids for count in counts if groups(at) & groups(count)]
        # Columns that cannot be paired are left unmapped, so that the import stops and the user decides.
        if len(counts) <= 1 or len(paired) == len(set(paired)) == len(aids):
            feeds["companion_mobility"] = aids
            feeds["companions"] = tuple(dict.fromkeys((*paired, *counts)))


def _count_nobody_twice(survey: Survey, feeds: dict[str, tuple[int, ...]]) -> None:
    def covers(whole: int, parts: list[int], rider: int) -> bool:
        return all(_count(row[whole]) >= rider + _count(row[at]) for row in survey.rows if row[whole] for at in parts)

    companions, paired = list(feeds.pop("companions", ())), "companion_mobility" in feeds
    for total in feeds.get("total_passengers", ()):
        with_none = [row for row in survey.rows if row[total] and not _count(row[total])]
        if not with_none:
            companions = [] if covers(total, companions, rider=1) and not paired else companions
            continue
        # A count that can be zero leaves out the rider in a wheelchair, or else every rider.
        del feeds["total_passengers"]
        if all(any(_count(row[at]) for at in feeds.get("wheelchairs", ())) for row in with_none):
            feeds.setdefault("seats", (total,))
        else:
            companions.append(total)
    wholes = [at for at in companions if _ALL_THE_OTHERS.search(header_key(survey.header[at]))]
    if wholes and not paired and covers(wholes[0], companions, rider=0):
        companions = wholes[:1]
    feeds |= {"companions": tuple(companions)} if companions else {}


def _count(text: str) -> float:
    return parse_decimal(text) if is_number(text) else float(bool(text) and flag_of(text) is not False)


def _as_mobility(survey: Survey, position: int, named: bool) -> tuple[int, int] | None:
    """The wheelchair places and the seats that a column gives, or None if it does not hold mobility words.

    Under a header that is not `named` like mobility, every value must be a known word.
    """
    if not named and survey.codes(position) is None:
        return None
    values = survey.values(position)
    codes = {value.lower(): meaning for value, meaning in mobility_codes(values).items() if named}
    parties: dict[str, Party] = {}
    for value in values:
        with contextlib.suppress(InputError):
            parties[value] = parse_mobility(value, codes)
    known = [parties[row[position]] for row in survey.rows if row[position] in parties]
    seats, wheelchairs = (
        sum(party.seats for party in known),
        sum(party.wheelchairs + party.stretchers for party in known),
    )
    if named:
        understood = wheelchairs > 0 or 2 * len(known) >= sum(bool(row[position]) for row in survey.rows)
    else:
        fewest = 1 if "mobility" in looks_of([survey.header[position]]).values() else 2
        understood = len(parties) == len(values) >= fewest and wheelchairs > 0
    return (wheelchairs, seats) if understood else None
