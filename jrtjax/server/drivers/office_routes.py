"""The dispatcher's side: assigning drivers, following their logs, and keying in a paper manifest."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field

from jrtjax.operations import events
from jrtjax.operations.state import Run
from jrtjax.operations.workday import Workday
from jrtjax.problem.clock import parse_clock, shown_clock
from jrtjax.problem.errors import require
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.messages import shown
from jrtjax.problem.schedule import StopKind
from jrtjax.server.accounts.parameters import TheAccounts
from jrtjax.server.accounts.store import Account
from jrtjax.server.audit import AuditEntry
from jrtjax.server.drivers.manifest import Manifest, ReadingView, is_closed, log_view, manifest_of, report_of, stops_of
from jrtjax.server.drivers.phone_routes import RiderNotes
from jrtjax.server.drivers.run_log import POINT_PATTERN, Reading, all_faults_in, run_order
from jrtjax.server.drivers.store import TheRecords
from jrtjax.server.drivers.taps import STOP_ACTIONS, Odometer
from jrtjax.server.errors import NotFound, Refused
from jrtjax.server.web.answers import problems
from jrtjax.server.web.parameters import Body, Clock, Day, TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow
from jrtjax.server.web.views.moment import clock_or_none

router = APIRouter(prefix="/api/days/{day}", tags=["drivers"], responses=problems(_404="No such run"))


class RunProgress(BaseModel):
    """`faults` are contradictions in the log, and taps that could not be applied."""

    name: str
    driver: str | None
    start: str | None
    end: str | None
    stops: int
    closed_stops: int
    log: dict[str, ReadingView]
    faults: list[str]


class RunLogs(BaseModel):
    runs: list[RunProgress]
    drivers: list[str]
    history: list[AuditEntry]


class Assignment(Body):
    driver: str | None


class KeyedReading(Body):
    time: Clock | None = None
    odometer: Odometer | None = None


class KeyedStop(Body):
    """A time that is left out stays as it is. For a no-show, `departed` is when the driver gave up."""

    trip_id: str
    kind: StopKind
    arrived: Clock | None = None
    departed: Clock | None = None
    no_show: bool = False


class PaperManifest(Body):
    """Each point in `log` replaces the stored one, and an empty one removes it."""

    log: dict[Annotated[str, Field(pattern=f"^({POINT_PATTERN})$")], KeyedReading] = Field({})
    stops: list[KeyedStop] = Field([])


@router.get("/run-logs")
@allow(Audience.SCHEDULING)
def run_logs(day: Day, records: TheRecords, accounts: TheAccounts) -> RunLogs:
    workday, drivers, logs = day.current.workday, records.drivers(day.name, day.name), records.logs(day.name)
    refused, hours, runs = records.refused_taps(day.name), workday.service.clock_hours, []
    for name, run in sorted(workday.state.runs.items(), key=lambda item: run_order(item[0])):
        stops, log = stops_of(workday, run), logs.get(name, {})
        lost = [
            f"{tap.driver} tapped {STOP_ACTIONS[tap.action]} at {shown_clock(tap.time, hours)}, but {tap.refusal}."
            for tap in refused
            if tap.run == name
        ]
        progress = RunProgress(
            name=name,
            driver=drivers.get((day.name, name)),
            start=clock_or_none(run.route.shift_start if run.scheduled else None),
            end=clock_or_none(run.route.shift_end if run.scheduled else None),
            stops=len(stops),
            closed_stops=sum(is_closed(workday.state.bookings[stop.trip_id], stop.kind) for stop in stops),
            log=log_view(log),
            faults=[*all_faults_in(log), *lost],
        )
        runs.append(progress)
    names = [account.name for account in accounts.users() if _may_drive(account)]
    return RunLogs(runs=runs, drivers=names, history=records.audit.entries(day.name))


@router.put("/drivers/{run:path}", responses=problems(_409="The user may not drive"))
@allow(Audience.SCHEDULING)
def assign_driver(
    day: Day, run: str, assignment: Assignment, records: TheRecords, accounts: TheAccounts, user: TheUser
) -> Assignment:
    """null takes the driver off the run."""
    _run_of(day.current.workday, run)
    account = accounts.user(assignment.driver) if assignment.driver else None
    if account and not _may_drive(account):
        cause = "is disabled" if account.disabled else f"is a {account.role}, and cannot open the driver's page"
        raise Refused(f"{account.name} {cause}.")
    driver = account.name if account else None
    records.assign(day.name, run, driver, user.name)
    return Assignment(driver=driver)


@router.get("/run-logs/{run:path}")
@allow(Audience.SCHEDULING)
def run_log(desk: TheDesk, day: Day, run: str, records: TheRecords, notes: RiderNotes) -> Manifest:
    workday = day.current.workday
    return manifest_of(desk, day.name, workday, _run_of(workday, run), records.log(day.name, run), notes)


@router.patch("/run-logs/{run:path}", status_code=204)
@allow(Audience.SCHEDULING)
def key_in_manifest(day: Day, run: str, paper: PaperManifest, records: TheRecords, user: TheUser) -> None:
    """Nothing is stored if any entry is refused. Sending it twice does no harm."""
    with day.turn() as workday:
        on_run = {(stop.trip_id, stop.kind) for stop in stops_of(workday, _run_of(workday, run))}
        unit = workday.service.travel.distance_unit
        readings = {point: Reading(_seconds(one.time), one.odometer, unit) for point, one in paper.log.items()}
        faults = all_faults_in(records.log(day.name, run) | readings) if readings else []
        require(not faults, " ".join(faults))
        happened = []
        for stop in paper.stops:
            require((stop.trip_id, stop.kind) in on_run, f"Run {run} has no {stop.kind} of trip {shown(stop.trip_id)}.")
            happened += _events_of(stop, workday)
        if happened:
            # A day that was imported after it had ended has no clock of its own.
            day.record(day.tried(happened, user.name, now=day.now() if day.has_clock else HORIZON))
        if readings:
            records.key_in(day.name, run, readings, user.name)


def _events_of(stop: KeyedStop, workday: Workday) -> list[events.Event]:
    booking, rider = workday.state.bookings[stop.trip_id], workday.label(stop.trip_id)
    known = report_of(booking, stop.kind)
    arrived = known.arrived if stop.arrived is None else parse_clock(stop.arrived)
    departed = known.departed if stop.departed is None else parse_clock(stop.departed)
    require(arrived is None or departed is None or arrived <= departed, f"{rider}: the van leaves before it arrives.")
    happened: list[events.Event] = []
    if arrived is not None and arrived != known.arrived:
        happened.append(events.Arrived(stop.trip_id, stop.kind, arrived))
    if stop.no_show or booking.status == "no_show":
        require(stop.kind == "pickup", f"{rider}: only a pickup can be a no-show.")
        time = arrived if departed is None else departed
        require(time is not None, f"{rider}: give the time of the no-show.")
        return [*happened, events.NoShow(stop.trip_id, time)]
    return happened if departed is None else [*happened, events.Done(stop.trip_id, stop.kind, departed, departed=True)]


def _seconds(time: str | None) -> int | None:
    return None if time is None else parse_clock(time)


def _run_of(workday: Workday, name: str) -> Run:
    if name not in workday.state.runs:
        raise NotFound(f"This day has no run {shown(name)}.")
    return workday.state.runs[name]


def _may_drive(account: Account) -> bool:
    return account.role in Audience.DRIVING.value and not account.disabled
