"""Days as the pages show them."""

import datetime
from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import BaseModel

from jrtjax.api.result import Progress
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.messages import shown
from jrtjax.server.errors import NotFound
from jrtjax.server.web.parameters import EDIT_ANSWERS, Day, Seen, TheDesk
from jrtjax.server.web.roles import Audience, allow
from jrtjax.server.web.views.day import DayView, Stranded, day_view, stranded_riders
from jrtjax.server.web.views.moment import Moment, clock_or_none
from jrtjax.server.web.views.runs import RunView, run_view
from jrtjax.server.web.views.search import matching
from jrtjax.server.web.views.trips import TripView, trip_views

router = APIRouter(prefix="/api", tags=["days"])
MOST_FOUND = 50


class Overview(BaseModel):
    """`today` and `now` are the agency's. With no `time_zone`, they are those of the desk's computer."""

    days: list[str]
    has_service: bool
    edits_service: bool
    today: str
    now: str
    time_zone: str | None


class Alerts(BaseModel):
    stranded: list[Stranded]


class Solve(BaseModel):
    """`outcome` is null while it runs."""

    seconds: float
    progress: Progress | None
    outcome: str | None


class Status(BaseModel):
    revision: int
    now: str | None
    improving: bool
    solve: Solve | None


class Found(BaseModel):
    trips: list[TripView]


@router.get("/days")
@allow(Audience.READING)
def overview(desk: TheDesk) -> Overview:
    time = desk.local_time()
    return Overview(
        days=desk.store.days(),
        has_service=desk.has_service,
        edits_service=desk.owns_service,
        today=time.date().isoformat(),
        now=f"{time:%H:%M:%S}",
        time_zone=desk.service.bookings.time_zone if desk.has_service else None,
    )


@router.get("/alerts")
@allow(Audience.READING)
def alerts(desk: TheDesk) -> Alerts:
    """Riders who are out and have no way home: those of today and last night, and of any day being dispatched."""
    today = desk.today()
    recent = desk.store.days(str(today - datetime.timedelta(days=1)), str(today)) if desk.has_service else []
    rehearsed = [day for day in desk.open_days() if day.name not in recent and day.now() is None]
    moments = [Moment.of(desk, day) for day in (*map(desk.day, recent), *rehearsed)]
    return Alerts(stranded=[rider for moment in moments if moment.now is not None for rider in stranded_riders(moment)])


@router.get("/days/{day}", response_model=DayView)
@allow(Audience.READING)
def view(desk: TheDesk, day: Day) -> Response:
    """The trips, the runs and the totals."""
    # Everybody at the desk asks for the same view after each change.
    moment = Moment.of(desk, day)
    minute = day.fingerprint, desk.clock().timestamp() // MINUTE, None if moment.now is None else moment.now // MINUTE
    moment = replace(moment, parts=day.remembered("parts", (minute, moment.under_way), dict))
    text = day.remembered("view", (minute, moment.revision), lambda: day_view(moment, day.is_past).model_dump_json())
    return Response(text, media_type="application/json")


@router.get("/days/{day}/status")
@allow(Audience.READING)
def status(desk: TheDesk, day: Day) -> Status:
    """Cheap enough to ask every second. `solve` is the desk's latest, if that was of this day."""
    last, solve, improving = desk.solving, None, desk.improver.works_on(day)
    if last and last.name == day.name:
        solve = Solve(seconds=last.seconds, progress=last.progress, outcome=last.outcome)
    moment = Moment.of(desk, day)
    return Status(revision=moment.revision, now=clock_or_none(moment.now), improving=improving, solve=solve)


@router.get("/days/{day}/runs/{run:path}")
@allow(Audience.READING)
def one_run(desk: TheDesk, day: Day, run: str) -> RunView:
    moment = Moment.of(desk, day)
    if run not in moment.workday.state.runs:
        raise NotFound(f"There is no run {shown(run)} on this day.")
    return run_view(moment, moment.workday.state.runs[run])


@router.get("/days/{day}/search")
@allow(Audience.READING)
def search(desk: TheDesk, day: Day, q: Annotated[str, Query(max_length=200)]) -> Found:
    """Trips by any part of a rider's name, a phone number, a street or an id, each with where its ride is."""
    moment = Moment.of(desk, day)
    return Found(trips=trip_views(moment, matching(moment, q)[:MOST_FOUND]))


@router.delete("/days/{day}", status_code=204, responses=EDIT_ANSWERS)
@allow(Audience.ADMINISTRATION)
def erase(desk: TheDesk, day: Day, seen: Seen) -> None:
    """Erase the day with its history, for good."""
    day.as_seen(seen)
    desk.abandon_solving(day)
    day.erase(seen)
