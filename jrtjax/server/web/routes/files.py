"""A day's charts, manifests and files, and the backup of all days."""

import io
import mimetypes
import zipfile
from dataclasses import replace

from fastapi import APIRouter, Response
from fastapi.responses import StreamingResponse

from jrtjax.files.folder import output_files
from jrtjax.files.outputs.roster import Roster
from jrtjax.files.report.data import chart_data
from jrtjax.files.report.manifest import Edition
from jrtjax.files.report.page import manifests_html
from jrtjax.operations.publishing import revision_of
from jrtjax.problem.simulation.risk import AT_RISK
from jrtjax.server.errors import NotFound
from jrtjax.server.web.parameters import Day, TheDesk
from jrtjax.server.web.roles import Audience, allow
from jrtjax.server.web.views.day import written_schedule
from jrtjax.server.web.views.moment import Moment

router = APIRouter(prefix="/api", tags=["files"])
ALL_FILES = "all.zip"


@router.get("/days/{day}/drawing")
@allow(Audience.READING)
def drawing(desk: TheDesk, day: Day) -> dict[str, object]:
    """What the report's own code draws: `charts` for its scripts, and `manifests` as HTML. The form may change."""
    moment = Moment.of(desk, day)
    roster = _roster(moment)
    manifests = manifests_html(roster, _edition(moment))
    return {
        "revision": moment.revision,
        "published": moment.workday.published,
        "charts": chart_data(roster),
        "manifests": manifests,
    }


@router.get("/days/{day}/files/{name}", response_class=Response)
@allow(Audience.READING)
def download(desk: TheDesk, day: Day, name: str) -> Response:
    """One of the files that `jrtjax solve` writes, such as manifests.csv or report.html; or all.zip."""
    files = output_files(_roster(Moment.of(desk, day)))
    if name != ALL_FILES and name not in files:
        raise NotFound(f"This day's files are {', '.join(files)} and {ALL_FILES}.")
    content = _zipped(files) if name == ALL_FILES else files[name]
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    return Response(content, media_type=kind, headers=_attachment(f"{day.name}-{name}"))


@router.get("/backup", response_class=Response)
@allow(Audience.ADMINISTRATION)
def backup(desk: TheDesk) -> Response:
    """The whole database, as of one moment."""
    size, chunks = desk.database.backup()
    headers = _attachment("desk.sqlite") | {"Content-Length": str(size)}
    return StreamingResponse(chunks, media_type="application/octet-stream", headers=headers)


def _roster(moment: Moment) -> Roster:
    workday = moment.workday
    schedule = replace(written_schedule(workday), revision=moment.revision)
    return Roster(schedule, replace(workday.trips, date=moment.name), workday.fleet_service, workday.travel)


def _edition(moment: Moment) -> Edition:
    workday, contact_of = moment.workday, moment.desk.contact_of
    forecasts = map(moment.forecast, workday.state.runs) if workday.service.delays else ()
    risks = [pair for forecast in forecasts for pair in forecast.stops.items()]
    return Edition(
        riders={name: ", ".join(filter(None, contact_of(one.trip))) for name, one in workday.state.bookings.items()},
        revisions={run: revision_of(workday, run) if workday.published else None for run in workday.state.runs},
        late_chances={stop: risk.chance_late for stop, risk in risks if risk.chance_late >= AT_RISK},
    )


def _zipped(files: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"'}
