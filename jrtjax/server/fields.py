"""Field types that the records of riders, standing orders and the calendar share."""

import datetime
import re
from collections.abc import Iterable
from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from jrtjax.problem.clock import format_clock, parse_clock
from jrtjax.problem.errors import require
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.messages import shown

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)


class Record(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


def _one_line(text: str) -> str:
    text = " ".join(text.split())
    require(not re.search("[\0-\x1f\ud800-\udfff]", text), "it has a character that is not text")
    return text


def _iso_date(value: object) -> object:
    """Left alone, pydantic would read a number as a Unix time."""
    written = isinstance(value, str) and re.fullmatch(r"(19|2[0-9])[0-9]{2}-[0-9]{2}-[0-9]{2}", value)
    require(written or isinstance(value, datetime.date), "it must be a date such as 2026-03-04")
    return value


def _clock_time(text: str) -> str:
    require(parse_clock(text) <= HORIZON, f"{shown(text)} is too late a time")
    return format_clock(parse_clock(text)).removesuffix(":00")


Text = Annotated[str, AfterValidator(_one_line)]
Date = Annotated[datetime.date, BeforeValidator(_iso_date)]
# "HH:MM", with seconds only if there are any. Hours may pass 24.
ClockTime = Annotated[str, AfterValidator(_clock_time)]


def require_distinct(names: Iterable[str], what: str) -> None:
    met: set[str] = set()
    for name in names:
        require(name.casefold() not in met, f"{what} {shown(name)} appears twice")
        met.add(name.casefold())
