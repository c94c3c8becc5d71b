"""Finding, changing and importing riders' records."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from pydantic import BaseModel, Field, computed_field
from pydantic_core import to_json

from jrtjax.problem.messages import listing
from jrtjax.server.audit import AuditEntry
from jrtjax.server.errors import BadInput
from jrtjax.server.intake.exports import MOST_FAULTS
from jrtjax.server.riders.columns import FIELDS
from jrtjax.server.riders.directory import Directory
from jrtjax.server.riders.record import MOST_LEGS, Label, Rider, RiderDetails
from jrtjax.server.riders.spreadsheet import NO_ID, Reading, read_riders
from jrtjax.server.riders.stored_trips import erase, exported
from jrtjax.server.riders.usual_trip import with_usual_trip
from jrtjax.server.web.answers import InputFault, problems
from jrtjax.server.web.parameters import Body, TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow

router = APIRouter(prefix="/api", tags=["riders"])
_NO_SUCH_RIDER = problems(_404="No such rider")


async def _directory(request: Request) -> Directory:
    return request.app.state.riders


TheRiders = Annotated[Directory, Depends(_directory)]
RiderId = Annotated[Label, Path()]


class RiderView(Rider):
    """`warnings` name what a change to the record could not reach."""

    warnings: list[str] = Field(default_factory=list)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def party(self) -> dict[str, int]:
        chair = int(self.takes_wheelchair_place)
        return {"seats": 1 - chair, "wheelchairs": chair, "companions": int(self.attendant)}


class RiderForm(RiderDetails):
    """A record can be sent back as it was received: these further fields are ignored."""

    rider_id: Any = None
    party: Any = None
    warnings: Any = None

    def record(self, rider_id: str) -> Rider:
        return Rider(**{name: getattr(self, name) for name in RiderDetails.model_fields}, rider_id=rider_id)


class Found(BaseModel):
    riders: list[RiderView]
    total: int


class UsualTrip(Body):
    trips: Annotated[list[dict[str, Any]], Field(max_length=MOST_LEGS, description="Rows, as for a booking")]


class RiderImport(Body):
    export: Annotated[str, Field(description="The table, as held by POST /api/exports")]
    columns: Annotated[dict[str, str], Field(description='Header to field, or to "" to ignore it')] = Field({})
    sheet: str | None = None
    date_order: Literal["month-first", "day-first"] | None = None
    skip_bad_rows: bool = False
    dry_run: bool = False


class ImportResult(BaseModel):
    """`columns` has each header's field, or "" where it is not read. `fields` are those that a column can have."""

    added: int
    changed: int
    unchanged: int
    columns: dict[str, str]
    fields: tuple[str, ...] = FIELDS
    faults: list[InputFault]
    fault_count: int
    warnings: list[str]


@router.get("/riders")
@allow(Audience.BOOKING)
def find_riders(
    riders: TheRiders, q: Annotated[str, Query(max_length=200)] = "", limit: Annotated[int, Query(ge=1, le=200)] = 10
) -> Found:
    """By part of a name, a phone number or an id, the best match first."""
    found, total = riders.search(q, limit)
    return Found(riders=[_view(rider) for rider in found], total=total)


@router.post("/riders", status_code=201)
@allow(Audience.BOOKING)
def add_rider(riders: TheRiders, user: TheUser, form: RiderForm) -> RiderView:
    """The desk gives the id."""
    with riders.lock:
        rider = form.record(*riders.new_ids(1))
        return _view(rider, riders.save([rider], user.name))


@router.get("/riders/{rider_id:path}/history")
@allow(Audience.BOOKING)
def rider_history(riders: TheRiders, rider_id: RiderId) -> list[AuditEntry]:
    return riders.audit.entries(rider_id)


@router.put("/riders/{rider_id:path}/usual-trip", responses=_NO_SUCH_RIDER)
@allow(Audience.BOOKING)
def keep_usual_trip(riders: TheRiders, user: TheUser, rider_id: RiderId, usual: UsualTrip) -> RiderView:
    """Keep these rows as the rider's usual trip, and save their places."""
    with riders.lock:
        rider = with_usual_trip(riders[rider_id], usual.trips)
        return _view(rider, riders.save([rider], user.name))


@router.get("/riders/{rider_id:path}/export", responses=_NO_SUCH_RIDER)
@allow(Audience.SCHEDULING)
def export_rider(desk: TheDesk, riders: TheRiders, rider_id: RiderId) -> Response:
    """Everything that the desk stores about one rider."""
    return Response(to_json(exported(desk, riders, rider_id), indent=1), media_type="application/json")


@router.delete("/riders/{rider_id:path}", status_code=204, responses=_NO_SUCH_RIDER | problems(_409="Travelling today"))
@allow(Audience.ADMINISTRATION)
def erase_rider(desk: TheDesk, riders: TheRiders, user: TheUser, rider_id: RiderId) -> None:
    """Delete the record and the standing orders, cancel the trips to come, and make all stored trips anonymous."""
    erase(desk, riders, rider_id, user.name)


@router.get("/riders/{rider_id:path}", responses=_NO_SUCH_RIDER)
@allow(Audience.BOOKING)
def rider(riders: TheRiders, rider_id: RiderId) -> RiderView:
    return _view(riders[rider_id])


@router.put("/riders/{rider_id:path}", responses={201: {"model": RiderView, "description": "A new record"}})
@allow(Audience.BOOKING)
def save_rider(riders: TheRiders, user: TheUser, rider_id: RiderId, form: RiderForm, response: Response) -> RiderView:
    """Replace the whole record, or add it under the agency's own id."""
    with riders.lock:
        response.status_code = 200 if riders.get(rider_id) else 201
        return _view(form.record(rider_id), riders.save([form.record(rider_id)], user.name))


@router.post("/rider-imports")
@allow(Audience.SCHEDULING)
def import_riders(desk: TheDesk, riders: TheRiders, user: TheUser, choice: RiderImport) -> ImportResult:
    """Add and update records from a table. Any fault stops all of it, unless bad rows are skipped."""
    reading = Reading(choice.columns, date_order=choice.date_order, sheet=choice.sheet)
    if desk.has_service:
        reading = replace(reading, mobility_codes=desk.service.bookings.codes.get("mobility", {}))
    with riders.lock:
        table = read_riders(desk.exports[choice.export], reading, riders.everyone())
        faults = [InputFault(row=one.row, field=one.column, cause=one.cause) for one in table.faults[:MOST_FAULTS]]
        stored = [riders.get(one.rider_id) for one in table.riders]
        unchanged, warnings = sum(old == new for old, new in zip(stored, table.riders, strict=True)), []
        if not choice.dry_run:
            if faults and not (choice.skip_bad_rows and faults[0].row):
                lines = [f"row {one.row}: {one.cause}" if one.row else one.cause for one in faults]
                raise BadInput(listing("The table", lines, len(table.faults)), faults=[dict(one) for one in faults])
            ids = iter(riders.new_ids(sum(one.rider_id == NO_ID for one in table.riders)))
            named = [
                one.model_copy(update={"rider_id": next(ids)}) if one.rider_id == NO_ID else one for one in table.riders
            ]
            warnings = riders.save(named, user.name)
    added = stored.count(None)
    return ImportResult(
        added=added,
        changed=len(stored) - added - unchanged,
        unchanged=unchanged,
        columns=table.columns,
        faults=faults,
        fault_count=len(table.faults),
        warnings=warnings,
    )


def _view(record: Rider, warnings: list[str] | None = None) -> RiderView:
    return RiderView.model_construct(**dict(record), warnings=warnings or [])
