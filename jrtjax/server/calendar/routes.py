"""Reading and replacing the calendar, and filling it from a GTFS-Flex feed."""

import datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Request
from pydantic import BaseModel, Field

from jrtjax.files.gtfs.flex import FlexFeed
from jrtjax.problem.service import Service
from jrtjax.problem.words import counted
from jrtjax.server.audit import AuditEntry
from jrtjax.server.calendar.feed import with_feed
from jrtjax.server.calendar.limits import refusal_of
from jrtjax.server.calendar.record import Calendar, DayRules
from jrtjax.server.calendar.roster import service_under, uncovered_hours
from jrtjax.server.calendar.store import CalendarStore
from jrtjax.server.days.desk import Desk
from jrtjax.server.errors import BadInput
from jrtjax.server.fields import Date
from jrtjax.server.web.parameters import Body, TheDesk
from jrtjax.server.web.roles import Audience, TheUser, allow

router = APIRouter(prefix="/api/calendar", tags=["calendar"])


async def _store(request: Request) -> CalendarStore:
    return request.app.state.calendar


TheCalendar = Annotated[CalendarStore, Depends(_store)]


class CalendarView(BaseModel):
    """`vehicle_types` are the names that a roster may use."""

    calendar: Calendar
    vehicle_types: list[str]
    warnings: list[str]
    history: list[AuditEntry]


class DateView(DayRules):
    name: str
    holiday: bool


class FeedChoice(Body):
    export: Annotated[str, Field(description="The zip archive, as held by POST /api/exports")]
    routes: Annotated[list[str] | None, Field(description="Route ids. By default, those without fixed stops")] = None
    dry_run: bool = False


class FeedRoute(BaseModel):
    route_id: str
    name: str
    fixed_stops: bool
    chosen: bool


class FeedView(CalendarView):
    routes: list[FeedRoute]


@router.get("")
@allow(Audience.READING)
def calendar(desk: TheDesk, store: TheCalendar) -> CalendarView:
    return _view(desk, store, store.current, [])


@router.put("")
@allow(Audience.SCHEDULING)
def save_calendar(desk: TheDesk, store: TheCalendar, user: TheUser, new: Calendar) -> CalendarView:
    """Replace the calendar, for every day that is not over. Trips that are promised stay, and are warned of."""
    faults = [f"{kind}: {fault}" for kind, rules in new.days.items() for fault in service_under(rules, desk.service)[1]]
    if faults:
        raise BadInput("\n".join(faults))
    return _view(desk, store, new, _saved(desk, store, new, user.name))


@router.get("/{date}")
@allow(Audience.READING)
def date_rules(store: TheCalendar, date: Date) -> DateView:
    """The rules that the present calendar gives one date."""
    current = store.current
    name = special.name if (special := current.special(date)) else ""
    return DateView(**dict(current.rules_on(date)), name=name, holiday=current.is_holiday(date))


@router.post("/feed")
@allow(Audience.SCHEDULING)
def import_feed(desk: TheDesk, store: TheCalendar, user: TheUser, choice: FeedChoice) -> FeedView:
    """Take the service area, hours and holidays from a GTFS-Flex feed. With `dry_run`, only show the result."""
    feed, own_zone = FlexFeed(desk.exports[choice.export].content), desk.service.bookings.time_zone
    chosen = feed.dial_a_ride() if choice.routes is None else choice.routes
    flex = feed.service(chosen, desk.today())
    notes = list(flex.notes)
    if feed.time_zones and own_zone not in feed.time_zones:
        notes.append(f"The feed's times are in {min(feed.time_zones)}, which is not the service's time zone.")
    with store.lock:
        new = with_feed(store.current, flex)
        notes += [] if choice.dry_run else _saved(desk, store, new, user.name)
    routes = [
        FeedRoute(route_id=one.route_id, name=one.name, fixed_stops=one.fixed_stops, chosen=one.route_id in chosen)
        for one in feed.routes
    ]
    return FeedView(**dict(_view(desk, store, new, notes)), routes=routes)


def _saved(desk: Desk, store: CalendarStore, new: Calendar, author: str) -> list[str]:
    """Warns of the stored days whose rules have changed, and that have trips which these no longer allow or fit."""
    with store.lock:
        old, warnings = store.current, store.save(new, author)
    for name in desk.store.days(str(desk.today()), str(datetime.date.max)):
        date = datetime.date.fromisoformat(name)
        if (old.rules_on(date), old.area) == (new.rules_on(date), new.area):
            continue
        workday = desk.day(name).current.workday
        if refusals := [refusal for trip in workday.trips if (refusal := refusal_of(new, date, [trip]))]:
            warnings.append(
                f"{name} keeps {counted(len(refusals), 'trip')} that could not be booked now. {refusals[0]}"
            )
        if old.rules_on(date).roster != new.rules_on(date).roster and (workday.breaches or workday.schedule.unserved):
            warnings.append(f"{name} no longer keeps every rule or promise. Open that day.")
    return warnings


def _view(desk: Desk, store: CalendarStore, shown: Calendar, notes: list[str]) -> CalendarView:
    names = [kind.name for kind in desk.service.vehicle_types]
    warnings = notes + _warnings(shown, desk.service)
    return CalendarView(calendar=shown, vehicle_types=names, warnings=warnings, history=store.audit.entries())


def _warnings(shown: Calendar, base: Service) -> list[str]:
    warnings = []
    for kind, rules in shown.days.items():
        service, faults = service_under(rules, base)
        warnings += [f"{kind.capitalize()}: {text}." for text in (*faults, *uncovered_hours(rules, service))]
    return warnings
