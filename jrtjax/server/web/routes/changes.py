"""Changes by hand, undo, and the history."""

from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from jrtjax.server.scheduling.changes import freed, placed
from jrtjax.server.scheduling.workday import TAXI
from jrtjax.server.web.parameters import EDIT_ANSWERS, Arrived, Body, Day, Seen, TheDesk
from jrtjax.server.web.roles import Audience, allow

router = APIRouter(prefix="/api/days/{day}", tags=["changes"])


class Place(Body):
    run: Annotated[str, Field(description=f"A run's name, or `{TAXI}`")]


class Changed(BaseModel):
    revision: int
    summary: str


class HistoryEntry(Changed):
    at: str
    action: str
    details: list[str]


@router.put("/places/{trip_id:path}", responses=EDIT_ANSWERS)
@allow(Audience.SCHEDULING)
def place(desk: TheDesk, day: Day, trip_id: str, place: Place, seen: Seen, arrived: Arrived) -> Changed:
    """Put a trip on a run or in a taxi, and lock it there. Naming the run that it is on only locks it."""
    with day.turn(seen, arrived) as workday:
        if place.run == TAXI:
            summary = f"Sent {trip_id} to a taxi"
        elif place.run == workday.carriers.get(trip_id):
            summary = f"Locked {trip_id} to run {place.run}"
        else:
            summary = f"Moved {trip_id} to run {place.run}"
        day.commit(placed(workday, trip_id, place.run, day.patience), "place", summary)
        desk.improver.leave(day)
        return Changed(revision=day.current.revision, summary=summary)


@router.delete("/places/{trip_id:path}", responses=EDIT_ANSWERS)
@allow(Audience.SCHEDULING)
def unlock(day: Day, trip_id: str, seen: Seen) -> Changed:
    """The trip stays where it is, until planning finds it a better place."""
    with day.turn(seen) as workday:
        day.commit(freed(workday, trip_id), "unlock", summary := f"Unlocked {trip_id}", checked=False)
        return Changed(revision=day.current.revision, summary=summary)


@router.post("/undo", responses=EDIT_ANSWERS)
@allow(Audience.BOOKING)
def undo(desk: TheDesk, day: Day, seen: Seen) -> Changed:
    """Put the day back as it was before the last change that somebody made."""
    with day.turn(seen):
        summary = day.undo()
        desk.improver.leave(day)
        return Changed(revision=day.current.revision, summary=summary)


@router.get("/history")
@allow(Audience.READING)
def history(
    desk: TheDesk,
    day: Day,
    count: Annotated[int, Query(ge=1, le=1000)] = 100,
    before: Annotated[int, Query(ge=0, lt=2**63, description="A revision")] = 2**62,
) -> list[HistoryEntry]:
    """The newest first. Times are in UTC."""
    return [HistoryEntry.model_validate(vars(entry)) for entry in desk.store.history(day.name, count, before)]
