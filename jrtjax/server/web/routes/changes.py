"""Moves by hand, undo, and the history."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from jrtjax.operations import events
from jrtjax.operations.moves import MoveOption, move_options
from jrtjax.operations.workday import TAXI
from jrtjax.problem.messages import shown
from jrtjax.server.days.undo import undone
from jrtjax.server.errors import NotFound
from jrtjax.server.store.event_log import NEWEST
from jrtjax.server.web.answers import Changed, changed
from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, Day, Seen, TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow

router = APIRouter(prefix="/api/days/{day}", tags=["changes"])


class Place(Body):
    run: Annotated[str, Field(description=f"A run's name, or `{TAXI}`")]
    force: Annotated[bool, Field(description="Break time rules if need be, and record them as exceptions")] = False


class MoveOptions(BaseModel):
    revision: int
    options: list[MoveOption]


class Undo(Body):
    revision: Annotated[int | None, Field(ge=1, lt=NEWEST, description="Of the change to take back")] = None


class HistoryEntry(BaseModel):
    """`author` is empty for the desk's own work, and for changes from before there were accounts."""

    revision: int
    at: str
    author: str
    action: str
    summary: str
    details: list[str]


@router.get("/move-options/{trip_id:path}")
@allow(Audience.SCHEDULING)
def list_move_options(day: Day, trip_id: str) -> MoveOptions:
    """The runs that can take a trip, and then for each of the others what is in the way."""
    revision, workday = day.current
    if trip_id not in workday.state.bookings:
        raise NotFound(f"There is no trip {shown(trip_id)} on this day.")
    return MoveOptions(revision=revision, options=move_options(workday, trip_id, day.now()))


@router.put("/places/{trip_id:path}", responses=EDIT_ANSWERS)
@allow(Audience.SCHEDULING)
def place(desk: TheDesk, day: Day, trip_id: str, place: Place, user: TheUser, seen: Seen) -> Changed:
    """Put a trip on a run or in a taxi, and lock it there. Naming the run that it is on only locks it."""
    done = day.submit(events.Move(trip_id, place.run, place.force), user.name, seen=seen)
    desk.improver.leave(day)
    return changed(done)


@router.delete("/places/{trip_id:path}", responses=EDIT_ANSWERS)
@allow(Audience.SCHEDULING)
def unlock(day: Day, trip_id: str, user: TheUser, seen: Seen) -> Changed:
    """The trip stays where it is, until planning finds it a better place."""
    return changed(day.submit(events.Unlock(trip_id), user.name, seen=seen))


@router.post("/undo", responses=EDIT_ANSWERS)
@allow(Audience.BOOKING)
def undo(desk: TheDesk, day: Day, user: TheUser, seen: Seen, which: Undo | None = None) -> Changed:
    """Take back your last change, or the one named. What others have done since is never taken back with it."""
    own_only = user.role not in Audience.SCHEDULING.value
    done = undone(day, desk.store, user.name, seen, which.revision if which else None, own_only=own_only)
    desk.improver.leave(day)
    return changed(done)


@router.get("/history")
@allow(Audience.READING)
def history(
    desk: TheDesk,
    day: Day,
    count: Annotated[int, Query(ge=1, le=1000)] = 100,
    before: Annotated[int, Query(ge=0, lt=2**63, description="A revision")] = NEWEST,
) -> list[HistoryEntry]:
    """The newest first. Times are in UTC."""
    return [HistoryEntry.model_validate(vars(record)) for record in desk.store.history(day.name, count, before)]
