"""From an export, or the sample, to a service file and days of trips."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field

from jrtjax.files.bookings.proposal import propose
from jrtjax.files.bookings.rows import Upload
from jrtjax.files.service.draft import service_draft
from jrtjax.problem.bookings import COLUMNS, headers_in
from jrtjax.problem.errors import require
from jrtjax.server.days.desk import Desk
from jrtjax.server.errors import Refused
from jrtjax.server.intake.service_form import Key, ServiceForm, Setting
from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, TheDesk
from jrtjax.server.web.roles import Audience, allow

router = APIRouter(tags=["start"])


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
