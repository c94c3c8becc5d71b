"""From an export, or the sample, to days of trips."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request
from pydantic import BaseModel, Field

from jrtjax.api.inputs import check_inputs, read_sample, read_trips
from jrtjax.problem.errors import require
from jrtjax.problem.words import counted
from jrtjax.server.days.desk import SAMPLE
from jrtjax.server.intake.exports import MOST_FAULTS, ExportDay, survey
from jrtjax.server.scheduling.importing import imported
from jrtjax.server.web.answers import InputFault
from jrtjax.server.web.guards import UPLOAD_PATH
from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, Day, TheDesk
from jrtjax.server.web.roles import Audience, allow
from jrtjax.server.web.routes.changes import Changed

router = APIRouter(tags=["imports"])
_ANY_FILE = {"requestBody": {"required": True, "content": {"application/octet-stream": {}}}}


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
@allow(Audience.SCHEDULING)
def upload(desk: TheDesk, content: Annotated[bytes, Depends(_content)]) -> dict[str, str]:
    """Hold a table of bookings in memory for an hour. The answer's `export` names it for the other routes."""
    require(content, "the export is empty")
    return {"export": desk.exports.hold(content)}


@router.get(UPLOAD_PATH + "/{export}")
@allow(Audience.SCHEDULING)
def read_export(desk: TheDesk, export: str) -> Survey:
    """Its days as the service reads them, and its faults by row."""
    days, faults = survey(desk.exports[export], desk.service)
    listed = [InputFault(row=row, field=column, cause=cause) for row, column, cause in faults[:MOST_FAULTS]]
    return Survey(days=days, faults=listed, fault_count=len(faults))


@router.post("/api/days/{day}/imports", responses=EDIT_ANSWERS)
@allow(Audience.SCHEDULING)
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
@allow(Audience.SCHEDULING)
def open_sample(desk: TheDesk) -> None:
    """Fill the day `sample` with the packaged generated bookings, unless it has begun."""
    day = desk.day(SAMPLE)
    with day.turn() as workday:
        if not workday.booked:
            day.commit(imported(workday, read_sample()[0], day.patience), "import", "Opened the sample day")
