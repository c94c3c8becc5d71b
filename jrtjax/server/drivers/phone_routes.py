"""The driver's page, and the two requests that it makes. Each serves only the runs assigned to whoever asks."""

import datetime
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Request, Response
from pydantic import BaseModel

from jrtjax.problem.clock import HOUR
from jrtjax.server.days.clock import seconds_into
from jrtjax.server.days.desk import Desk
from jrtjax.server.drivers.manifest import Manifest, manifest_of
from jrtjax.server.drivers.store import RunRecords, TheRecords
from jrtjax.server.drivers.taps import Tap, TapAnswer, take
from jrtjax.server.errors import NotFound
from jrtjax.server.web.answers import problems
from jrtjax.server.web.parameters import TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow

router = APIRouter(tags=["drivers"])
# Yesterday's run stays on the phone until its pull-in, or so long past its planned end.
OVERRUN = 4 * HOUR
_FOLDER = Path(__file__).parents[1] / "pages" / "driver"
_FILES = {"": ("phone.html", "text/html"), "worker.js": ("worker.js", "text/javascript")}


class OwnRun(BaseModel):
    driver: str
    role: str
    clock_hours: int
    run: Manifest | None


async def _notes_on(request: Request) -> Callable[[str], str]:
    riders = request.app.state.riders
    return lambda rider_id: rider.notes if (rider := riders.get(rider_id)) else ""


RiderNotes = Annotated[Callable[[str], str], Depends(_notes_on)]


@router.get("/driver/{name:path}", include_in_schema=False)
@allow(Audience.PUBLIC)
def phone_page(name: str) -> Response:
    """It has an address of its own, so that its service worker handles no other page."""
    if name not in _FILES:
        raise NotFound("there is no such file")
    file, media_type = _FILES[name]
    return Response((_FOLDER / file).read_bytes(), media_type=media_type)


@router.get("/api/driver/run", response_model=OwnRun, responses={304: {"description": "Nothing has changed"}})
@allow(Audience.DRIVING)
def own_run(
    desk: TheDesk, records: TheRecords, user: TheUser, notes: RiderNotes, if_none_match: Annotated[str, Header()] = ""
) -> Response:
    """The run that the caller is driving now. It never waits for a change of the day to finish."""
    run, hours = _present_run(desk, records, user.name, notes), desk.service.clock_hours if desk.has_service else 24
    body = OwnRun(driver=user.name, role=user.role, clock_hours=hours, run=run).model_dump_json().encode()
    headers = {"ETag": f'"{hashlib.blake2s(body, digest_size=12).hexdigest()}"'}
    # A proxy that compresses the answer marks its tag as weak.
    if headers["ETag"] in if_none_match:
        return Response(status_code=304, headers=headers)
    return Response(body, media_type="application/json", headers=headers)


@router.post("/api/driver/taps", responses=problems(_403="The run is not the caller's"))
@allow(Audience.DRIVING)
def take_tap(desk: TheDesk, records: TheRecords, user: TheUser, tap: Tap) -> TapAnswer:
    return take(desk, records, tap, user.name)


def _present_run(desk: Desk, records: RunRecords, driver: str, notes: Callable[[str], str]) -> Manifest | None:
    """The driver's earliest run that has not pulled in, or else their last of today."""
    today, candidates = desk.today(), []
    for date, name in records.runs_of(driver, str(today - datetime.timedelta(days=1)), str(today)):
        workday, log = desk.day(date).current.workday, records.log(date, name)
        if (run := workday.state.runs.get(name)) is None:
            continue
        now = seconds_into(datetime.date.fromisoformat(date), desk.clock(), workday.service)
        if date == str(today) or ("pull_in" not in log and now < run.route.shift_end + OVERRUN):
            candidates.append((date, workday, run, log))
    candidates.sort(key=lambda one: (one[0], one[2].route.shift_start))
    unfinished = [one for one in candidates if "pull_in" not in one[3]]
    chosen = unfinished[:1] or candidates[-1:]
    return manifest_of(desk, *chosen[0], notes) if chosen else None
