"""The columns that count a booking's riders and wheelchairs."""

import contextlib
import re

from jrtjax.files.bookings.guess.headers import candidates
from jrtjax.files.bookings.guess.survey import Survey
from jrtjax.files.bookings.guess.words import count_codes, flag_of, mobility_codes
from jrtjax.files.bookings.party import Party, parse_mobility
from jrtjax.files.tables.cells import header_key, is_number, parse_decimal
from jrtjax.problem.bookings import COUNT_COLUMNS
from jrtjax.problem.errors import InputError

_ALL_THE_OTHERS = re.compile("additional|addl|extra")


def map_party(survey: Survey, feeds: dict[str, tuple[int, ...]]) -> None:
    feeds["companions"] = tuple(candidates(survey.header, "companions"))
    for column in COUNT_COLUMNS:
        counted = tuple(at for at in feeds.pop(column, ()) if count_codes(survey.values(at), column) is not None)
        feeds |= {column: counted} if counted else {}
    _count_nobody_twice(survey, feeds)
    named = candidates(survey.header, "mobility")
    others = (at for at in range(len(survey.header)) if at not in named and at not in feeds.get("wheelchairs", ()))
    merits = {at: merit for at in (*named, *others) if (merit := _as_mobility(survey, at, at in named))}
    if merits:
        feeds["mobility"] = (max(merits, key=merits.__getitem__),)


def _count_nobody_twice(survey: Survey, feeds: dict[str, tuple[int, ...]]) -> None:
    def covers(whole: int, parts: list[int], rider: int) -> bool:
        return all(_count(row[whole]) >= rider + _count(row[at]) for row in survey.rows if row[whole] for at in parts)

    companions = list(feeds.pop("companions", ()))
    for total in feeds.get("total_passengers", ()):
        with_none = [row for row in survey.rows if row[total] and not _count(row[total])]
        if not with_none:
            companions = [] if covers(total, companions, rider=1) else companions
            continue
        # A count that can be zero leaves out the rider in a wheelchair, or else every rider.
        del feeds["total_passengers"]
        if all(any(_count(row[at]) for at in feeds.get("wheelchairs", ())) for row in with_none):
            feeds.setdefault("seats", (total,))
        else:
            companions.append(total)
    wholes = [at for at in companions if _ALL_THE_OTHERS.search(header_key(survey.header[at]))]
    if wholes and covers(wholes[0], companions, rider=0):
        companions = wholes[:1]
    feeds |= {"companions": tuple(companions)} if companions else {}


def _count(text: str) -> float:
    return parse_decimal(text) if is_number(text) else float(bool(text) and flag_of(text) is not False)


def _as_mobility(survey: Survey, position: int, named: bool) -> tuple[int, int] | None:
    """The wheelchairs and the seats that a column shows, if it is understood: mostly, or under any header wholly."""
    if not named and survey.codes(position) is None:
        return None
    values = survey.values(position)
    codes = {value.lower(): meaning for value, meaning in mobility_codes(values).items() if named}
    parties: dict[str, Party] = {}
    for value in values:
        with contextlib.suppress(InputError):
            parties[value] = parse_mobility(value, codes)
    known = [parties[row[position]] for row in survey.rows if row[position] in parties]
    seats, wheelchairs = sum(party.seats for party in known), sum(party.wheelchairs for party in known)
    if named:
        understood = wheelchairs > 0 or 2 * len(known) >= sum(bool(row[position]) for row in survey.rows)
    else:
        understood = len(parties) == len(values) > 1 and wheelchairs > 0
    return (wheelchairs, seats) if understood else None
