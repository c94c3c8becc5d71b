"""From an export, or the sample, to a service file and days of trips."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request
from pydantic import BaseModel, Field

from jrtjax.api.inputs import check_inputs, read_sample, read_trips
from jrtjax.files.bookings.proposal import propose
from jrtjax.files.bookings.rows import Upload
from jrtjax.files.service.draft import service_draft
from jrtjax.problem.bookings import COLUMNS, headers_in
from jrtjax.problem.errors import require
from jrtjax.problem.words import counted
from jrtjax.server.days.desk import SAMPLE, Desk
from jrtjax.server.errors import Refused
from jrtjax.server.intake.exports import MOST_FAULTS, ExportDay, survey
from jrtjax.server.intake.service_form import Key, ServiceForm, Setting
from jrtjax.server.scheduling.importing import imported
from jrtjax.server.web.answers import InputFault
from jrtjax.server.web.guards import UPLOAD_PATH
from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, Day, TheDesk
from jrtjax.server.web.roles import Audience, allow
from jrtjax.server.web.routes.changes import Changed

router = APIRouter(tags=["start"])
_ANY_FILE = {"requestBody": {"required": True, "content": {"application/octet-stream": {}}}}


class Source(Body):
    """With an `export`, its columns are guessed. `columns` corrects the guess: ours, to your header or headers."""

    export: str | None = None
    sheet: str | None = None
    columns: dict[str, list[str]] | None = None


class Value(Body):
    key: Key
    value: Annotated[str, Field(max_length=200)]


class FilledForm(Source):
    values: list[Value]


class Form(BaseModel):
    """`missing` are the needed columns that have no header yet."""

    settings: list[Setting]
    headers: list[str] = []
    columns: dict[str, list[str]] = {}
    missing: list[str] = []


class Display(BaseModel):
    clock: int = 24
    distance_unit: str = "km"
    time_zone: str | None = None


class Survey(BaseModel):
    days: list[ExportDay]
    faults: list[InputFault]
    fault_count: int


class Import(Body):
    export: str
    label: Annotated[str, Field(description="One of the export's days")] = ""
    skip_bad_rows: bool = False


async def _content(request: Request) -> bytes:
    return await request.body()


@router.post(UPLOAD_PATH, status_code=201, openapi_extra=_ANY_FILE)
def upload(desk: TheDesk, content: Annotated[bytes, Depends(_content)]) -> dict[str, str]:
    """Hold a table of bookings in memory for an hour. The answer's `export` names it for the other routes."""
    require(content, "the export is empty")
    return {"export": desk.exports.hold(content)}


@router.get(UPLOAD_PATH + "/{export}")
def read_export(desk: TheDesk, export: str) -> Survey:
    """Its days as the service reads them, and its faults by row."""
    days, faults = survey(desk.exports[export], desk.service)
    listed = [InputFault(row=row, field=column, cause=cause) for row, column, cause in faults[:MOST_FAULTS]]
    return Survey(days=days, faults=listed, fault_count=len(faults))


@router.get("/api/display")
@allow(Audience.SIGNED_IN)
def display(desk: TheDesk) -> Display:
    """How the agency writes times and distances."""
    if not desk.has_service:
        return Display()
    return Display(distance_unit=desk.service.travel.distance_unit, time_zone=desk.service.bookings.time_zone)


@router.post("/api/service/form", responses=EDIT_ANSWERS)
def service_form(desk: TheDesk, source: Source) -> Form:
    """What the form shows. Nothing changes."""
    return _form(desk, source)[1]


@router.put("/api/service", status_code=204, responses=EDIT_ANSWERS)
def save_service(desk: TheDesk, filled: FilledForm) -> None:
    """Write service.toml in the data folder. From now on every day is judged by it."""
    with desk.service_lock:
        form, shown = _form(desk, filled)
        require(not shown.missing, f"choose a column of the export for {', '.join(shown.missing)}")
        desk.adopt(form.save((one.key, one.value) for one in filled.values))


@router.post("/api/days/{day}/imports", responses=EDIT_ANSWERS)
def import_day(desk: TheDesk, day: Day, choice: Import) -> Changed:
    """Add one of an export's days to this day. Its trips wait for a solve."""
    export, service = desk.exports[choice.export], day.current.workday.agency
    trips = read_trips(export, service, date=choice.label or None, skip_bad_rows=choice.skip_bad_rows)
    with day.turn() as workday:
        new, summary = imported(workday, trips, day.patience), f"Imported {counted(len(trips), 'trip')}"
        check_inputs(new.state.trips, service)
        day.commit(new, "import", summary)
        return Changed(revision=day.current.revision, summary=summary)


@router.post("/api/sample", status_code=204)
def open_sample(desk: TheDesk) -> None:
    """Fill the day `sample` with the packaged generated bookings, unless it has begun."""
    day = desk.day(SAMPLE)
    with day.turn() as workday:
        if not workday.booked:
            day.commit(imported(workday, read_sample()[0], day.patience), "import", "Opened the sample day")


def _form(desk: Desk, source: Source) -> tuple[ServiceForm, Form]:
    if not desk.owns_service:
        raise Refused("The service is the file that --service names. Edit that, and start the desk again.")
    if source.export is None:
        require(desk.has_service, "the first service is made from an export")
        form = ServiceForm(desk.service_file)
        return form, Form(settings=form.settings())
    return _guessed(desk, desk.exports[source.export], source)


def _guessed(desk: Desk, export: Upload, source: Source) -> tuple[ServiceForm, Form]:
    chosen = {
        column: tuple(headers) if headers[1:] else "".join(headers)
        for column, headers in (source.columns or {}).items()
    }
    require(chosen.keys() <= set(COLUMNS), "columns has a name that is not one of ours")
    proposal = propose(export, source.sheet or None, columns=chosen or None)
    form = ServiceForm(desk.service_file, service_draft(proposal))
    columns = {column: list(headers_in(proposal.columns.get(column, ""))) for column in COLUMNS}
    return form, Form(settings=form.settings(), headers=proposal.headers, columns=columns, missing=proposal.missing)
