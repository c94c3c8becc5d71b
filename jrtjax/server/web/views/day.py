"""The whole day: totals, runs, trips, and what needs a dispatcher's attention."""

import math

from pydantic import BaseModel

from jrtjax.operations.commitments import stranded
from jrtjax.operations.explain.sentences import breach_in_words
from jrtjax.operations.schedule import with_expected_on_time
from jrtjax.operations.workday import Workday
from jrtjax.problem.checker.exceptions import exceptions_for, may_be_excepted
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.clock import format_clock
from jrtjax.problem.schedule import Schedule
from jrtjax.server.days.undo import last_change
from jrtjax.server.web.views.moment import Moment, clock_or_none
from jrtjax.server.web.views.runs import RunView, run_views
from jrtjax.server.web.views.trips import Rider, TripView, label_of, rider_of, trip_views

_LISTED = ("unplanned", "planned", "promised", "no_show")


class RiderWithReason(Rider):
    reason: str


class Stranded(RiderWithReason):
    """A rider who is out and has no way home. They wait at `place` from the time `since`."""

    day: str
    place: str
    since: str


class ExceptionView(BaseModel):
    """A rule that is broken knowingly."""

    trip_id: str
    run: str
    rule: str
    minutes: int
    message: str


class Change(BaseModel):
    revision: int
    at: str
    author: str
    summary: str


class DayView(BaseModel):
    """`now` is null until the day is under way. `undo` is the summary of `last_change`, if it can still be undone.

    `printed` are the headers of the columns for the manifests, which a booking may have too. `repair_advised` says that
    a promise is expected to break: ask for a proposal with an empty report.
    """

    date: str
    revision: int
    served: int
    upper_bound: int
    operating_cost: float | None
    cost_lower_bound: float | None
    has_taxis: bool
    printed: list[str]
    now: str | None
    is_past: bool
    under_way: bool
    published: bool
    publication: Change | None
    unplanned: int
    undo: str | None
    last_change: Change | None
    repair_advised: bool
    faults: list[str]
    skipped: list[str]
    stranded: list[Stranded]
    exceptions: list[ExceptionView]
    denials: list[RiderWithReason]
    cancellations: list[RiderWithReason]
    waiting_list: list[TripView]
    runs: list[RunView]
    trips: list[TripView]


def day_view(moment: Moment, is_past: bool) -> DayView:
    workday, log = moment.workday, moment.desk.store
    schedule, bookings = workday.schedule, list(workday.state.bookings.values())
    (last, undoable), under_way = last_change(log, moment.name), moment.under_way
    publication = log.last_of(moment.name, "publish") if workday.published else None
    return DayView(
        date=moment.name,
        revision=moment.revision,
        served=schedule.served,
        upper_bound=schedule.upper_bound,
        operating_cost=schedule.operating_cost,
        cost_lower_bound=schedule.cost_lower_bound,
        has_taxis=workday.service.overflow is not None,
        printed=list(workday.service.bookings.printed),
        now=clock_or_none(moment.now) if under_way else None,
        is_past=is_past,
        under_way=under_way,
        published=workday.published,
        publication=Change.model_validate(vars(publication)) if publication else None,
        unplanned=sum(booking.status == "unplanned" for booking in bookings),
        undo=last.summary if last and undoable else None,
        last_change=Change.model_validate(vars(last)) if last else None,
        repair_advised=under_way and any(moment.forecast(run).repair_advised for run in workday.state.runs),
        faults=[breach_in_words(workday, breach) for breach in _breaches(moment) if not may_be_excepted(breach)],
        skipped=[entry.reason for entry in workday.trips.skipped],
        stranded=stranded_riders(moment),
        exceptions=exception_views(moment),
        denials=[
            RiderWithReason(**rider_of(moment, trip), reason=denial.reason)
            for denial in workday.state.denials.values()
            for trip in denial.trips[:1]
        ],
        cancellations=[
            RiderWithReason(**rider_of(moment, booking.trip), reason=booking.reason)
            for booking in bookings
            if booking.status == "cancelled"
        ],
        waiting_list=trip_views(moment, [booking for booking in bookings if booking.status == "waiting_list"]),
        runs=run_views(moment),
        trips=trip_views(moment, [booking for booking in bookings if booking.status in _LISTED]),
    )


def written_schedule(workday: Workday) -> Schedule:
    """As schedule.json has it. The expected share of stops on time needs a simulation, which the view does without."""
    if not workday.service.delays:
        return workday.schedule
    return with_expected_on_time(workday.schedule, workday.trips, workday.fleet_service, workday.travel)


def _breaches(moment: Moment) -> list[Fault]:
    """A drive that was quicker than planned is nobody's concern."""
    return [breach for breach in moment.workday.breaches if breach.rule != "travel"]


def stranded_riders(moment: Moment) -> list[Stranded]:
    bookings = [moment.workday.state.bookings[name] for name in stranded(moment.workday, moment.now)]
    return [
        Stranded(
            **rider_of(moment, booking.trip),
            reason=booking.unserved.reason if booking.unserved else "",
            day=moment.name,
            place=label_of(booking.trip.pickup),
            since=format_clock(booking.trip.pickup_window.earliest),
        )
        for booking in bookings
    ]


def exception_views(moment: Moment) -> list[ExceptionView]:
    workday = moment.workday
    return [
        ExceptionView(
            trip_id=breach.trip_id,
            run=breach.vehicle,
            rule=breach.rule,
            minutes=math.ceil(exception.minutes),
            message=breach_in_words(workday, breach),
        )
        for breach in _breaches(moment)
        for exception in exceptions_for([breach])
    ]
