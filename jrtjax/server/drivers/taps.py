"""A tap on the driver's page. A phone sends each one again until it is answered, so each is applied at most once."""

import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from jrtjax.operations import events
from jrtjax.operations.workday import Workday
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.schedule import StopKind
from jrtjax.server.days.clock import seconds_into
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.drivers.manifest import is_closed, report_of
from jrtjax.server.drivers.run_log import POINT_PATTERN, Reading, RunLog
from jrtjax.server.drivers.store import RunRecords, TakenTap
from jrtjax.server.errors import BadInput, DeskError, NotFound, Refused
from jrtjax.server.fields import Date, Text
from jrtjax.server.log import log_failure
from jrtjax.server.web.parameters import Body

STOP_ACTIONS = {"arrived": "Arrived", "done": "Done", "no_show": "No-show"}
Odometer = Annotated[float, Field(ge=0, lt=10_000_000, description="As it reads, in the service's unit")]


class NotYourRun(DeskError):
    status = 403


class Tap(Body):
    """The tap's age is sent in place of its time, so that a phone whose clock is wrong still gives true times."""

    id: Text = Field(min_length=1, max_length=64, description="Chosen by the phone, and never used for another tap")
    date: Date
    run: Text
    action: str = Field(pattern=f"^({'|'.join(STOP_ACTIONS)}|{POINT_PATTERN})$")
    seconds_ago: float = Field(0, ge=0, le=366 * 86_400)
    trip_id: str = Field("", description="For arrived, done and no_show")
    kind: StopKind = "pickup"
    odometer: Odometer | None = None


class TapAnswer(BaseModel):
    """Whatever the outcome, the tap need not be sent again."""

    outcome: Literal["applied", "repeated", "refused"]
    reason: str = ""


def take(desk: Desk, records: RunRecords, tap: Tap, driver: str) -> TapAnswer:
    date, tapped = tap.date.isoformat(), desk.clock() - datetime.timedelta(seconds=tap.seconds_ago)
    if not records.taken(date, driver, tap.id) and (date, tap.run) not in records.runs_of(driver, date, date):
        raise NotYourRun(f"Run {tap.run} is not assigned to you on {date}. Call Dispatch.")
    require(tap.trip_id or tap.action not in STOP_ACTIONS, f"{tap.action} needs a trip_id")
    require(tap.action != "no_show" or tap.kind == "pickup", "only a pickup can be a no-show")
    day = desk.day(date)
    time = seconds_into(tap.date, tapped, day.service)
    require(0 <= time <= HORIZON, f"the tap was not made on the service day {date}")
    with day.turn() as workday:
        if earlier := records.taken(date, driver, tap.id):
            return TapAnswer(outcome="refused" if earlier.refusal else "repeated", reason=earlier.refusal)
        log = records.log(date, tap.run)
        if tap.action in STOP_ACTIONS:
            answer = _at_stop(day, workday, tap, time, driver)
            # Dispatch has added a trip since the driver logged what was then the last drop-off.
            readings = {"last_dropoff": Reading()} if answer.outcome == "applied" and "last_dropoff" in log else {}
        else:
            answer = TapAnswer(outcome="applied")
            readings = {tap.action: _reading(log, tap, time, workday.service.travel.distance_unit)}
        records.take(TakenTap(date, driver, tap.id, tap.run, tap.action, time, answer.reason), readings)
        return answer


def _reading(log: RunLog, tap: Tap, time: int, unit: str) -> Reading:
    """A later tap corrects the odometer and leaves the time. A stop's times come from the taps at that stop."""
    known = log.get(tap.action, Reading())
    timed = known.time is None and tap.action not in ("first_pickup", "last_dropoff")
    return Reading(time if timed else known.time, known.odometer if tap.odometer is None else tap.odometer, unit)


def _at_stop(day: OpenDay, workday: Workday, tap: Tap, time: int, driver: str) -> TapAnswer:
    """A time that is known already stays, since it may be the dispatcher's correction. No reason names the rider."""
    booking, carrier = workday.state.bookings.get(tap.trip_id), workday.carriers.get(tap.trip_id)
    if booking and booking.status == "no_show":
        return TapAnswer(outcome="repeated") if tap.action != "done" else _refused("the trip is marked as a no-show")
    if booking is None or carrier != tap.run:
        cancelled = booking and booking.status == "cancelled"
        return _refused("the trip has been cancelled" if cancelled else "the trip is not on this run now")
    report = report_of(booking, tap.kind)
    if {"arrived": report.arrived, "done": report.departed}.get(tap.action) is not None:
        return TapAnswer(outcome="repeated")
    if tap.action == "no_show" and (is_closed(booking, "pickup") or is_closed(booking, "dropoff")):
        return _refused("the rider is reported as picked up")
    event = {
        "arrived": events.Arrived(tap.trip_id, tap.kind, time),
        "done": events.Done(tap.trip_id, tap.kind, time, departed=True),
        "no_show": events.NoShow(tap.trip_id, time),
    }[tap.action]
    try:
        outcome = day.tried(event, driver)
    except (InputError, BadInput, NotFound, Refused):
        return _refused("it contradicts the other reports of this run")
    except Exception as error:
        # A phone sends a tap again after a 500, and every later tap would wait behind it.
        log_failure("a driver's tap", error)
        return _refused("a fault in jrtjax kept it from being applied")
    day.record(outcome, undoable=tap.action == "no_show")
    return TapAnswer(outcome="applied")


def _refused(reason: str) -> TapAnswer:
    return TapAnswer(outcome="refused", reason=reason)
