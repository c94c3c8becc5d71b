"""Publishing a day's manifests, and who must be told of the changes since."""

from fastapi import APIRouter
from pydantic import BaseModel

from jrtjax.operations import events
from jrtjax.operations.publishing import to_reprint, to_ring
from jrtjax.server.web.answers import Changed, changed
from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, Day, PerhapsSeen, TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow
from jrtjax.server.web.views.moment import Moment
from jrtjax.server.web.views.trips import Rider, rider_of

router = APIRouter(prefix="/api/days/{day}", tags=["publishing"])


class Reprint(BaseModel):
    run: str
    changes: list[str]


class Ring(Rider):
    message: str


class Notices(BaseModel):
    revision: int
    reprint: list[Reprint]
    ring: list[Ring]


class Told(Body):
    runs: tuple[str, ...] = ()
    trips: tuple[str, ...] = ()


@router.post("/publish", responses=EDIT_ANSWERS)
@allow(Audience.SCHEDULING)
def publish(desk: TheDesk, day: Day, user: TheUser, seen: PerhapsSeen) -> Changed:
    """The manifests are out. No shift's start moves from now on, and no trip changes run just to improve the day."""
    day.as_seen(seen)
    desk.improver.leave(day)
    desk.abandon_solving(day)
    return changed(day.submit(events.Publish(), user.name, seen=seen))


@router.get("/notices")
@allow(Audience.READING)
def notices(desk: TheDesk, day: Day) -> Notices:
    """The runs whose manifests are out of date, and the riders who were told something that is no longer so."""
    moment = Moment.of(desk, day)
    bookings = moment.workday.state.bookings
    return Notices(
        revision=moment.revision,
        reprint=[Reprint(run=run, changes=list(changes)) for run, changes in to_reprint(moment.workday).items()],
        ring=[Ring(**rider_of(moment, bookings[name].trip), message=m) for name, m in to_ring(moment.workday).items()],
    )


@router.post("/notices/clear", responses=EDIT_ANSWERS)
@allow(Audience.BOOKING)
def clear_notices(day: Day, told: Told, user: TheUser, seen: PerhapsSeen) -> Changed:
    """These runs have been reprinted, and the riders of these trips rung."""
    return changed(day.submit(events.Notified(told.runs, told.trips), user.name, seen=seen))
