"""Days as the pages show them, and their files."""

import io
import mimetypes
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from fastapi import APIRouter, Response
from pydantic import BaseModel

from jrtjax.api.result import Progress
from jrtjax.files.folder import output_files
from jrtjax.files.outputs.roster import Roster
from jrtjax.files.report.data import chart_data
from jrtjax.files.report.page import manifests_html
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.errors import NotFound
from jrtjax.server.web.parameters import EDIT_ANSWERS, Day, Seen, TheDesk
from jrtjax.server.web.roles import Audience, allow
from jrtjax.server.web.view import DayView, view_of

router = APIRouter(prefix="/api", tags=["days"])
ALL_FILES = "all.zip"


class Overview(BaseModel):
    days: list[str]
    has_service: bool
    edits_service: bool


class Solve(BaseModel):
    """`outcome` is null while it runs."""

    seconds: float
    progress: Progress | None
    outcome: str | None


class Status(BaseModel):
    revision: int
    improving: bool
    solve: Solve | None


@router.get("/days")
@allow(Audience.READING)
def overview(desk: TheDesk) -> Overview:
    return Overview(days=desk.store.days(), has_service=desk.has_service, edits_service=desk.owns_service)


@router.get("/days/{day}")
@allow(Audience.READING)
def view(desk: TheDesk, day: Day) -> DayView:
    """The trips, the runs and the totals."""
    last = desk.store.last_undoable(day.name)
    return view_of(day.current, (last.revision, last.summary) if last else None)


@router.get("/days/{day}/status")
@allow(Audience.READING)
def status(desk: TheDesk, day: Day) -> Status:
    """Cheap enough to ask every second. `solve` is the desk's latest, if that was of this day."""
    last, solve = desk.solving, None
    if last and last.day is day:
        solve = Solve(seconds=last.seconds, progress=last.progress, outcome=last.outcome)
    return Status(improving=desk.improver.works_on(day), revision=day.current.revision, solve=solve)


@router.delete("/days/{day}", status_code=204, responses=EDIT_ANSWERS)
@allow(Audience.ADMINISTRATION)
def erase(desk: TheDesk, day: Day, seen: Seen) -> None:
    """Erase the day with its history, for good."""
    day.as_seen(seen)
    desk.abandon_solving(day)
    with day.turn(seen):
        day.erase()


@router.get("/days/{day}/drawing")
@allow(Audience.READING)
def drawing(day: Day) -> dict[str, object]:
    """What the report's own code draws: `charts` for its scripts, and `manifests` as HTML. The form may change."""
    revision, roster = _roster(day)
    return {"revision": revision, "charts": chart_data(roster), "manifests": manifests_html(roster)}


@router.get("/days/{day}/files/{name}", response_class=Response)
@allow(Audience.READING)
def download(day: Day, name: str) -> Response:
    """One of the files that `jrtjax solve` writes, such as manifests.csv or report.html; or all.zip."""
    files = output_files(_roster(day)[1])
    if name != ALL_FILES and name not in files:
        raise NotFound(f"this day's files are {', '.join(files)} and {ALL_FILES}")
    return _attachment(_zipped(files) if name == ALL_FILES else files[name], f"{day.name}-{name}")


@router.get("/backup", response_class=Response)
@allow(Audience.ADMINISTRATION)
def backup(desk: TheDesk) -> Response:
    """The whole database, as of one moment."""
    with tempfile.TemporaryDirectory(dir=desk.folder) as folder:
        desk.database.back_up(copy := Path(folder, "desk.sqlite"))
        return _attachment(copy.read_bytes(), "desk.sqlite")


def _roster(day: OpenDay) -> tuple[int, Roster]:
    revision, workday = day.current
    trips = replace(workday.state.trips, date=day.name)
    return revision, Roster(workday.state.schedule, trips, workday.service, workday.travel)


def _zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _attachment(content: bytes, name: str) -> Response:
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return Response(content, media_type=kind, headers={"Content-Disposition": f'attachment; filename="{name}"'})
