"""News from the road: re-planning proposes, and the dispatcher accepts."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import AfterValidator, BaseModel, Field

from jrtjax.operations.replan.changes import Change
from jrtjax.problem.clock import parse_clock
from jrtjax.problem.errors import require
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.schedule import StopKind
from jrtjax.server.errors import NotFound
from jrtjax.server.scheduling.dispatch import News, proposed
from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, Day, Seen, TheDesk
from jrtjax.server.web.roles import Audience, allow
from jrtjax.server.web.routes.changes import Changed

router = APIRouter(prefix="/api/days/{day}/proposals", tags=["dispatch"], responses=EDIT_ANSWERS)


def _time_of_day(text: str) -> str:
    require(parse_clock(text) <= HORIZON, "it lies outside the service day")
    return text


Clock = Annotated[str, AfterValidator(_time_of_day), Field(examples=["10:30"])]


class TimedStop(Body):
    trip_id: str
    kind: StopKind
    time: Clock


class Report(Body):
    now: Clock
    done: list[TimedStop] = Field([], description="Stops with their real times")
    no_show: list[str] = Field([], description="Trips")
    late: dict[str, Annotated[int, Field(gt=0, le=24 * 60)]] = Field({}, description="Minutes, by run")
    out_of_service: list[str] = Field([], description="Runs")
    ready: dict[str, Clock] = Field({}, description="When each will-call trip's rider is ready")


class ProposalView(BaseModel):
    """`broken_promises` name the riders to ring. `new_faults` may show a slip, such as the wrong stop marked."""

    proposal: str
    summary: str
    broken_promises: list[str]
    new_faults: list[str]
    changes: list[Change]


@router.post("", status_code=201)
@allow(Audience.SCHEDULING)
def propose(day: Day, report: Report, seen: Seen) -> ProposalView:
    """What re-planning would make of this news. Nothing changes until it is accepted."""
    news = News(
        done=[(stop.trip_id, stop.kind, parse_clock(stop.time)) for stop in report.done],
        no_show=report.no_show,
        late=report.late,
        out_of_service=report.out_of_service,
        ready={name: parse_clock(time) for name, time in report.ready.items()},
    )
    day.as_seen(seen)
    workday = day.current.workday
    known, proposal = set(map(str, workday.faults())), proposed(workday, parse_clock(report.now), news)
    return ProposalView(
        proposal=day.offer(seen, proposal),
        summary=proposal.summary,
        broken_promises=list(proposal.broken_promises),
        new_faults=[fault for fault in proposal.faults if fault not in known],
        changes=list(proposal.changes),
    )


@router.post("/{proposal}/acceptance")
@allow(Audience.SCHEDULING)
def accept(desk: TheDesk, day: Day, proposal: str) -> Changed:
    """It is refused if the day has changed since it was proposed."""
    if not (offered := day.proposals.get(proposal)):
        raise NotFound("That proposal is no longer held. Report the news again.")
    seen, made = offered
    with day.turn(seen):
        day.commit(made.workday, "dispatch", made.summary)
        changed = Changed(revision=day.current.revision, summary=made.summary)
    desk.abandon_solving(day)
    return changed
