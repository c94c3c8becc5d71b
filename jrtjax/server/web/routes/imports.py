"""From an export, or the sample, to days of trips."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request
from pydantic import BaseModel, Field

from jrtjax.api.inputs import check_inputs, read_days, read_sample, read_trips
from jrtjax.files.bookings.faults import BookingsError
from jrtjax.operations import events
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.trips import Trips
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import SAMPLE, Committed, OpenDay
from jrtjax.server.errors import BadInput, Refused
from jrtjax.server.intake.exports import MOST_FAULTS, dates_of, dismissing, refusal_of, survey
from jrtjax.server.intake.rows import fault_fields
from jrtjax.server.web.answers import Changed, InputFault, changed
from jrtjax.server.web.guards import UPLOAD_PATH
from jrtjax.server.web.parameters import EDIT_ANSWERS, Body, Day, TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow

router = APIRouter(tags=["imports"])
_ANY_FILE = {"requestBody": {"required": True, "content": {"application/octet-stream": {}}}}


class ExportDay(BaseModel):
    """`date` is given where the `label` can mean only one."""

    label: str
    date: str | None
    trips: int
    skipped: int
    left_out: int


class Survey(BaseModel):
    """No day can be imported until each header in `unmapped_mobility` is mapped or dismissed."""

    days: list[ExportDay]
    faults: list[InputFault]
    fault_count: int
    warnings: list[str]
    unmapped_mobility: list[str]


class WholeImport(Body):
    export: str
    skip_bad_rows: bool = False
    dismissed: list[str] = Field([], description="Headers that look like mobility aids, and hold none")


class Import(WholeImport):
    label: Annotated[str, Field(description="One of the export's days")] = ""


class ImportedDay(ExportDay):
    """`error` says why the day was left as it was."""

    error: str | None


class Imported(BaseModel):
    days: list[ImportedDay]


async def _content(request: Request) -> bytes:
    return await request.body()


@router.post(UPLOAD_PATH, status_code=201, openapi_extra=_ANY_FILE)
@allow(Audience.SCHEDULING)
def upload(desk: TheDesk, content: Annotated[bytes, Depends(_content)]) -> dict[str, str]:
    """Hold a table of bookings in memory for an hour. The answer's `export` names it for the other routes."""
    require(content, "The export is empty.")
    return {"export": desk.exports.hold(content)}


@router.get(UPLOAD_PATH + "/{export}")
@allow(Audience.SCHEDULING)
def read_export(desk: TheDesk, export: str, dismissed: Annotated[list[str] | None, Query()] = None) -> Survey:
    """Its days as the service reads them, and its faults by row."""
    reading = survey(desk.exports[export], dismissing(desk.service, dismissed or ()))
    return Survey(
        days=_described(desk, reading.days),
        faults=[InputFault(**fault_fields(fault)) for fault in reading.faults[:MOST_FAULTS]],
        fault_count=len(reading.faults),
        warnings=reading.warnings,
        unmapped_mobility=reading.unmapped_mobility,
    )


@router.post("/api/days/{day}/imports", responses=EDIT_ANSWERS)
@allow(Audience.SCHEDULING)
def import_day(desk: TheDesk, day: Day, choice: Import, user: TheUser) -> Changed:
    """Add one of an export's days to this day. A row replaces the trip that has its id."""
    export, service = desk.exports[choice.export], dismissing(day.service, choice.dismissed)
    try:
        trips = read_trips(export, service, date=choice.label or None, skip_bad_rows=choice.skip_bad_rows)
    except BookingsError as error:
        raise refusal_of(error) from error
    return changed(_imported(desk, day, trips, user.name))


@router.post("/api/imports", responses=EDIT_ANSWERS)
@allow(Audience.SCHEDULING)
def import_all_days(desk: TheDesk, choice: WholeImport, user: TheUser) -> Imported:
    """Add each of an export's days to the day of its date. A day that refuses its trips does not stop the others."""
    export, service = desk.exports[choice.export], dismissing(desk.service, choice.dismissed)
    try:
        days = read_days(export, service, skip_bad_rows=choice.skip_bad_rows)
    except BookingsError as error:
        raise refusal_of(error) from error

    def error_in(day: ExportDay) -> str | None:
        if day.date is None:
            return "Its label is no date, or could be either of two. Import it into a day that you choose."
        try:
            _imported(desk, desk.day(day.date), days[day.label], user.name)
        except (Refused, BadInput, InputError) as error:
            return str(error)
        return None

    return Imported(days=[ImportedDay(**vars(day), error=error_in(day)) for day in _described(desk, days)])


@router.post("/api/sample", status_code=204)
@allow(Audience.SCHEDULING)
def open_sample(desk: TheDesk, user: TheUser) -> None:
    """Fill the day `sample` with the packaged generated bookings, unless it has begun."""
    day = desk.day(SAMPLE)
    with day.turn() as workday:
        if not workday.state.bookings:
            day.record(day.tried(events.Import(read_sample()[0]), user.name), summary="Opened the sample day")


def _imported(desk: Desk, day: OpenDay, trips: Trips, author: str) -> Committed:
    if day.has_clock:
        day.require_bookable()
    for hook in desk.import_hooks:
        trips = hook(day, trips)
    check_inputs(trips, day.service)
    return day.submit(events.Import(trips), author)


def _described(desk: Desk, days: dict[str, Trips]) -> list[ExportDay]:
    dates = dates_of(list(days), desk.service)
    return [
        ExportDay(
            label=label,
            date=dates[label],
            trips=len(trips) + len(trips.will_call),
            skipped=len(trips.skipped),
            left_out=len(trips.left_out),
        )
        for label, trips in days.items()
    ]
