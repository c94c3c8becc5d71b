"""What many routes take: the desk, the day in the path, a time, and the revision that an edit was made on."""

import datetime
import re
from typing import Annotated

from fastapi import Depends, Header, Path, Request
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from jrtjax.files.tables.times import clock_readings
from jrtjax.problem.clock import format_clock
from jrtjax.problem.errors import require
from jrtjax.problem.limits import HORIZON
from jrtjax.server.days import open_day
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import SAMPLE, OpenDay
from jrtjax.server.errors import BadInput, Stale
from jrtjax.server.web.answers import problems

EDIT_ANSWERS = problems(_409="Refused, with the `rule` if one is in the way", _412="The day has changed")
_ENTITY_TAG = re.compile(r'\s*(?:(?P<weak>W/)?"(?P<quoted>[^"]*)"|(?P<bare>[0-9]+))\s*(?:,[\s,]*|$)')


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


def _day_name(name: str) -> str:
    try:
        if name == SAMPLE or datetime.date.fromisoformat(name).isoformat() == name:
            return name
    except ValueError:
        pass
    raise ValueError("it must be a date such as 2026-03-04")


def _time_of_day(text: str) -> str:
    """Any form that a booking's time may have, as HH:MM:SS. With no AM or PM, it is on the 24-hour clock."""
    seconds = clock_readings(text)[0]
    require(seconds <= HORIZON, "it lies outside the service day")
    return format_clock(seconds)


async def _desk(request: Request) -> Desk:
    return request.app.state.desk


async def _arrived(request: Request) -> float:
    return request.scope["arrived"]


TheDesk = Annotated[Desk, Depends(_desk)]
Arrived = Annotated[float, Depends(_arrived)]
DayName = Annotated[str, AfterValidator(_day_name), Path(description=f"A date such as 2026-03-04, or `{SAMPLE}`")]
Clock = Annotated[str, AfterValidator(_time_of_day), Field(examples=["10:30", "4:30 PM"])]


def _day(desk: TheDesk, day: DayName) -> OpenDay:
    return desk.day(day)


_IF_MATCH = Header(description="The `revision` of the day as it was seen, or `*` for any")


async def _seen(if_match: Annotated[list[str], _IF_MATCH]) -> open_day.Seen:
    """As RFC 9110, section 13.1.1, has it: `*` or a list of tags, of which a weak one matches nothing."""
    text = ",".join(if_match).strip(", \t")
    if text == "*":
        return None
    tags = list(_ENTITY_TAG.finditer(text))
    if not tags or "".join(tag[0] for tag in tags) != text:
        cause = 'it must be the revision that you saw, such as "12", a list of them, or *'
        raise BadInput(f"If-Match: {cause}", faults=[{"row": None, "field": "if-match", "cause": cause}])
    strong = [tag["quoted"] or tag["bare"] or "" for tag in tags if not tag["weak"]]
    if not strong:
        raise Stale("If-Match has a weak tag, which never matches, so nothing was done. Send the tag without its W/.")
    return [int(tag) for tag in strong if re.fullmatch("[0-9]{1,18}", tag)]


async def _perhaps_seen(if_match: Annotated[list[str] | None, _IF_MATCH] = None) -> open_day.Seen:
    return await _seen(if_match) if if_match and any(if_match) else None


Day = Annotated[OpenDay, Depends(_day)]
Seen = Annotated[open_day.Seen, Depends(_seen)]
PerhapsSeen = Annotated[open_day.Seen, Depends(_perhaps_seen)]
