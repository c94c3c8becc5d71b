"""The reports' routes. They read stored days without opening them, and so never take a day's turn from a caller."""

from collections.abc import Iterator
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import BaseModel

from jrtjax.files.outputs.spreadsheet import csv_bytes
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.errors import require
from jrtjax.problem.limits import MAX_ROWS
from jrtjax.server.drivers.store import TheRecords
from jrtjax.server.fields import Date
from jrtjax.server.reports.completed_trips import HEADER, completed_trips
from jrtjax.server.reports.report import Figure, Report, Standards, report_of
from jrtjax.server.reports.summariser import Summariser
from jrtjax.server.web.parameters import TheDesk
from jrtjax.server.web.roles import Audience, allow

router = APIRouter(prefix="/api/reports", tags=["reports"])
MOST_GAPS = 200
Minutes = Annotated[int, Query(ge=0, le=24 * 60)]


class Gap(BaseModel):
    date: str
    run: str
    driver: str
    gaps: str


class ReportView(BaseModel):
    """`days` give each figure's actual and planned value. `gaps` lists the first of `runs_with_gaps`."""

    first: str
    last: str
    standards: dict[str, int]
    figures: dict[str, Figure]
    days: dict[str, dict[str, tuple[float | None, float | None]]]
    runs_with_gaps: int
    gaps: list[Gap]


async def _summariser(request: Request) -> Summariser:
    return request.app.state.summariser


async def _dates(first: Date, last: Date) -> tuple[str, str]:
    require(first <= last, f"The range ends ({last}) before it starts ({first}).")
    return str(first), str(last)


async def _standards(
    desk: TheDesk,
    grace_minutes: Minutes = 0,
    late_cancel_minutes: Minutes = 120,
    long_ride_minutes: Annotated[int | None, Query(ge=0, description="By default the service's limit, or 60")] = None,
) -> Standards:
    usual = (desk.service.rules.max_ride or HOUR) // MINUTE
    return Standards(grace_minutes, late_cancel_minutes, usual if long_ride_minutes is None else long_ride_minutes)


TheSummariser = Annotated[Summariser, Depends(_summariser)]
Dates = Annotated[tuple[str, str], Depends(_dates)]
TheStandards = Annotated[Standards, Depends(_standards)]


def _report(
    desk: TheDesk, dates: Dates, standards: TheStandards, summariser: TheSummariser, records: TheRecords
) -> Report:
    return report_of(*dates, summariser.summaries(*dates), records, standards, desk.service.travel.distance_unit)


TheReport = Annotated[Report, Depends(_report)]


@router.get("")
@allow(Audience.READING)
def report_figures(report: TheReport, standards: TheStandards) -> ReportView:
    gaps = [line for line in report.runs if line.gaps]
    days = {
        date: {key: (figure.actual, figure.planned) for key, figure in figures.items()}
        for date, figures in report.days.items()
    }
    return ReportView(
        first=report.first,
        last=report.last,
        standards=standards._asdict(),
        figures=report.totals,
        days=days,
        runs_with_gaps=len(gaps),
        gaps=[Gap(date=one.date, run=one.run, driver=one.driver, gaps=one.gaps) for one in gaps[:MOST_GAPS]],
    )


@router.get("/workbook", response_class=Response)
@allow(Audience.READING)
def report_workbook(report: TheReport) -> Response:
    # openpyxl is slow to import, and most desks never need it.
    from jrtjax.server.reports.workbook import MEDIA_TYPE, workbook_of

    return _download(workbook_of(report), MEDIA_TYPE, f"report-{report.first}-to-{report.last}.xlsx")


@router.get("/completed-trips", response_class=Response)
@allow(Audience.READING)
def report_completed_trips(desk: TheDesk, dates: Dates, summariser: TheSummariser) -> Response:
    """A CSV file that `jrtjax calibrate` reads as it is."""

    def rows() -> Iterator[tuple[object, ...]]:
        count = 0
        for date, _, workday in desk.stored_days(*dates):
            count += len(trips := list(completed_trips(date, workday)))
            require(count < MAX_ROWS, f"Calibration reads at most {MAX_ROWS:,} trips. End the range before {date}.")
            yield from trips
            summariser.give_way()

    return _download(csv_bytes(HEADER, rows()), "text/csv", "completed-{}-to-{}.csv".format(*dates))


def _download(content: bytes, media_type: str, name: str) -> Response:
    return Response(content, media_type=media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})
