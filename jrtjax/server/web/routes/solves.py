"""Solving a day afresh. Its progress is in the day's status."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import Field

from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, Day, TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow

router = APIRouter(prefix="/api/days/{day}/solve", tags=["planning"])


class Effort(Body):
    seconds: Annotated[float, Field(gt=0, le=3600)] = 30


@router.post("", status_code=202, responses=EDIT_ANSWERS)
@allow(Audience.SCHEDULING)
def solve(desk: TheDesk, day: Day, effort: Effort, user: TheUser) -> Effort:
    """Start a solve that keeps every promise and lock. Bookings and changes go on meanwhile, and are kept too."""
    desk.solve(day, effort.seconds, user.name)
    return effort


@router.delete("", status_code=204)
@allow(Audience.SCHEDULING)
def stop(desk: TheDesk, day: Day) -> None:
    """Stop the solve. When this answers, its best schedule is stored."""
    desk.stop_solving(day)
