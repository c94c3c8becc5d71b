"""What many routes take: the desk, the day in the path, and the revision that an edit was made on."""

import datetime
from typing import Annotated

from fastapi import Depends, Header, Path, Request
from pydantic import AfterValidator, BaseModel, ConfigDict

from jrtjax.server.days.desk import SAMPLE, Desk
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.web.answers import problems

EDIT_ANSWERS = problems(_409="Refused, with the `rule` if one is in the way", _412="The day has changed")


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


def _day_name(name: str) -> str:
    try:
        if name == SAMPLE or datetime.date.fromisoformat(name).isoformat() == name:
            return name
    except ValueError:
        pass
    raise ValueError("it must be a date such as 2026-03-04")


async def _desk(request: Request) -> Desk:
    return request.app.state.desk


async def _arrived(request: Request) -> float:
    return request.scope["arrived"]


TheDesk = Annotated[Desk, Depends(_desk)]
Arrived = Annotated[float, Depends(_arrived)]
DayName = Annotated[str, AfterValidator(_day_name), Path(description=f"A date such as 2026-03-04, or `{SAMPLE}`")]


def _day(desk: TheDesk, day: DayName) -> OpenDay:
    return desk.day(day)


_IF_MATCH = Header(pattern=r'^"?[0-9]{1,18}"?$', description="The `revision` of the day as it was seen")


async def _seen(if_match: Annotated[str, _IF_MATCH]) -> int:
    return int(if_match.strip('"'))


async def _perhaps_seen(if_match: Annotated[str | None, _IF_MATCH] = None) -> int | None:
    return await _seen(if_match) if if_match else None


Day = Annotated[OpenDay, Depends(_day)]
Seen = Annotated[int, Depends(_seen)]
PerhapsSeen = Annotated[int | None, Depends(_perhaps_seen)]
