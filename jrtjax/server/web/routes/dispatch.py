"""Reports from the road: the desk proposes what to do about them, and the dispatcher accepts."""

from typing import Annotated, Literal

from fastapi import APIRouter
from pydantic import BaseModel, Field

from jrtjax.operations import events
from jrtjax.operations.changes import Change
from jrtjax.problem.clock import MINUTE, parse_clock
from jrtjax.problem.errors import require
from jrtjax.problem.schedule import StopKind
from jrtjax.server.days.proposals import accepted, proposed
from jrtjax.server.errors import BadInput, NotFound
from jrtjax.server.web.answers import Changed, changed
from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, Clock, Day, Seen, TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow
from jrtjax.server.web.views.day import ExceptionView, Stranded, exception_views, stranded_riders
from jrtjax.server.web.views.moment import Moment
from jrtjax.server.web.views.trips import TripView, trip_views

router = APIRouter(prefix="/api/days/{day}", tags=["dispatch"], responses=EDIT_ANSWERS)


class TimedStop(Body):
    trip_id: str
    kind: StopKind
    time: Clock


class StopReport(Body):
    trip_id: str
    kind: StopKind
    state: Literal["arrived", "done"] = "done"
    time: Annotated[Clock | None, Field(description="By default, the desk's clock")] = None


class Report(Body):
    """One that reports nothing asks for a repair of the day as it stands."""

    now: Clock | None = Field(None, description="By default, the desk's clock")
    done: list[TimedStop] = Field([], description="Stops with their real times")
    no_show: list[str] = Field([], description="Trips")
    cancel: list[str] = Field([], description="Trips, such as the return of a no-show")
    late: dict[str, Annotated[int, Field(gt=0, le=24 * 60)]] = Field({}, description="Minutes, by run")
    breakdown: list[str] = Field([], description="Runs that stop where they are")
    out_of_service: list[str] = Field([], description="Runs that set their riders down and then leave the road")
    back_in_service: list[str] = Field([], description="Runs")
    ready: dict[str, Clock] = Field({}, description="When each will-call trip's rider is ready")
    rescue: bool = Field(True, description="Bring home whoever is out, if need be late, in overtime or by taxi")

    def as_events(self) -> list[events.Event]:
        return [
            *(events.Done(stop.trip_id, stop.kind, parse_clock(stop.time)) for stop in self.done),
            *map(events.NoShow, self.no_show),
            *(events.Cancel(name, "no-show earlier" if self.no_show else "") for name in self.cancel),
            *(events.Late(run, minutes * MINUTE) for run, minutes in self.late.items()),
            *map(events.Breakdown, self.breakdown),
            *map(events.OutOfService, self.out_of_service),
            *map(events.BackInService, self.back_in_service),
            *(events.Ready(name, parse_clock(time)) for name, time in self.ready.items()),
        ] or [events.Repair()]


class ProposalView(BaseModel):
    """`exceptions` are the rules that it would break beyond those broken now, and `new_faults` says the same in words.

    `return_trips` are the later trips of the no-shows, which the dispatcher may want to cancel.
    """

    proposal: str
    summary: str
    broken_promises: list[str]
    new_faults: list[str]
    changes: list[Change]
    stranded: list[Stranded]
    exceptions: list[ExceptionView]
    return_trips: list[TripView]


@router.post("/proposals", status_code=201)
@allow(Audience.SCHEDULING)
def propose(desk: TheDesk, day: Day, report: Report, user: TheUser, seen: Seen) -> ProposalView:
    """What re-planning would make of this report. Nothing changes until it is accepted."""
    known, stated = exception_views(Moment.of(desk, day)), parse_clock(report.now) if report.now else None
    try:
        proposal = proposed(day, report.as_events(), user.name, seen, stated, rescue=report.rescue)
    except NotFound as error:
        raise BadInput(str(error)) from error
    outcome = proposal.outcome
    after = Moment(desk, day.name, proposal.revision, outcome.workday, proposal.now)
    exceptions = [one for one in exception_views(after) if one not in known]
    return ProposalView(
        proposal=proposal.name,
        summary=outcome.summary,
        broken_promises=list(outcome.broken_promises),
        new_faults=[one.message for one in exceptions],
        changes=list(outcome.changes),
        stranded=stranded_riders(after),
        exceptions=exceptions,
        return_trips=trip_views(after, [outcome.workday.state.bookings[name] for name in outcome.return_trips]),
    )


@router.post("/proposals/{proposal}/acceptance")
@allow(Audience.SCHEDULING)
def accept(desk: TheDesk, day: Day, proposal: str, user: TheUser) -> Changed:
    """It is refused if somebody has edited the day since it was proposed."""
    done = accepted(day, proposal, user.name)
    desk.abandon_solving(day)
    return changed(done)


@router.post("/stops")
@allow(Audience.SCHEDULING)
def report_stop(day: Day, stop: StopReport, user: TheUser) -> Changed:
    """Record a stop's real time at once. Its run is timed again, and no trip moves. Sending it twice does no harm."""
    time = parse_clock(stop.time) if stop.time else day.now()
    require(time is not None, "Give the time of the stop, since this day is not today.")
    kind = events.Arrived if stop.state == "arrived" else events.Done
    return changed(day.submit(kind(stop.trip_id, stop.kind, time or 0), user.name))
